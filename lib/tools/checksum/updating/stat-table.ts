import type { Hash } from "node:crypto";
import type { Worker } from "node:worker_threads";
import { TimeSlice, YIELD_EVERY_MS } from "../../../process/time-slice.ts";
import { WorkerPool } from "../../../process/workers.ts";
import { NameColumn } from "../columns/name-column.ts";
import { createStatJob, doneCount, statResult, statSome, type StatJob, type StatResult } from "./stat-job.ts";

interface StatTableOptions {
  cwd: string | undefined;
  /** The most threads to use besides this one. */
  workers: number;
  signal: AbortSignal | undefined;
}

const FILES_PER_JOB = 4096;

/** The stats of a row of files. Workers take them while names are still being added, and this thread joins in after. */
export class StatTable {
  length = 0;
  readonly #options: StatTableOptions;
  readonly #pool = new WorkerPool(new URL("stat-worker.ts", import.meta.url), () => {});
  readonly #workers: Worker[] = [];
  readonly #jobs: StatJob[] = [];
  readonly #names: NameColumn[] = [];
  #unsent = new NameColumn();

  constructor(options: StatTableOptions) {
    this.#options = options;
  }

  add(name: string): void {
    this.length++;
    this.#unsent.push(name);
    if (this.#unsent.length < FILES_PER_JOB) return;
    // Only now, since a smaller tree is done before a thread has started.
    while (this.#workers.length < this.#options.workers) this.#workers.push(this.#pool.start());
    this.#send();
  }

  /** Takes the stats that are left. No name may be added afterwards. */
  async finish(): Promise<void> {
    const { signal } = this.#options;
    this.#send();
    const slice = new TimeSlice();
    // From the far end, so as not to get in the workers' way.
    for (const job of this.#jobs.toReversed()) {
      while (statSome(job)) {
        if (slice.isOver) await slice.yield(signal);
      }
    }
    while (this.#jobs.some((job) => doneCount(job) < job.names.length)) {
      await this.#pool.wait(YIELD_EVERY_MS);
      signal?.throwIfAborted();
    }
  }

  stop(): void {
    this.#pool.stop();
  }

  nameAt(index: number): string {
    return this.#names[Math.floor(index / FILES_PER_JOB)]!.at(index % FILES_PER_JOB);
  }

  at(index: number): StatResult {
    return statResult(this.#jobs[Math.floor(index / FILES_PER_JOB)]!, index % FILES_PER_JOB);
  }

  /** Feeds every name, size, time and inode to `hash`. */
  addTo(hash: Hash): void {
    for (const { names, numbers } of this.#jobs) {
      const ends = new Uint32Array(names.ends, 0, names.length);
      hash.update(new Uint8Array(names.bytes, 0, ends.at(-1) ?? 0));
      hash.update(ends);
      hash.update(numbers);
    }
  }

  #send(): void {
    const job = createStatJob(this.#unsent, this.#options.cwd);
    this.#names.push(this.#unsent);
    this.#unsent = new NameColumn();
    this.#jobs.push(job);
    for (const worker of this.#workers) worker.postMessage(job);
  }
}
