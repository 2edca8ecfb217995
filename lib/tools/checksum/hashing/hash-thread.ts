import { Md5Lanes, narrowKernel } from "../md5/lanes.ts";
import { wideKernel } from "../md5/wide.ts";
import type { FileQueue } from "./file-queue.ts";
import { createHasher, type Hasher } from "./hasher.ts";
import type { JobFile } from "./job-file.ts";
import type { JobSettings } from "./job.ts";

const READ_BYTES = 256 * 1024;
const MIB = 2 ** 20;

/** The backlog of a thread that cannot take a file, because its lanes are full or it is not running. */
const UNAVAILABLE = 2 ** 31 - 1;
/** A thread this much further behind than another leaves the next file to it, so large files spread out. */
const BACKLOG_SLACK_MIB = 32;

const bytesLeftOf = (file: JobFile): number => file.bytesLeft;

/** The MiB left to read of the files in a thread's lanes. */
function backlogOf(lanes: Md5Lanes<JobFile>): number {
  return Math.min(Math.floor(lanes.sum(bytesLeftOf) / MIB), UNAVAILABLE);
}

/** One thread's share of the work, done a short step at a time. */
export class HashThread {
  readonly #settings: JobSettings;
  readonly #threadIndex: number;
  readonly #queue: FileQueue;
  readonly #lanes: Md5Lanes<JobFile> | undefined;
  readonly #buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  /** The file that is being hashed outside the lanes. */
  #single: { file: JobFile; hasher: Hasher } | undefined;
  /** `backlogOf` the lanes. It is not worked out while they hold only small files. */
  #backlog = 0;

  constructor(settings: JobSettings, threadIndex: number, queue: FileQueue) {
    this.#settings = settings;
    this.#threadIndex = threadIndex;
    this.#queue = queue;
    const kernelFor = settings.isWide ? wideKernel : narrowKernel;
    this.#lanes = settings.lanes > 1 ? new Md5Lanes({ laneCount: settings.lanes, kernelFor }) : undefined;
  }

  /** False if there was nothing to do. */
  step(): boolean {
    if (this.#single) {
      this.#advanceSingle(this.#single.file, this.#single.hasher);
      return true;
    }
    if (this.#lanes) return this.#stepLanes(this.#lanes);
    const file = this.#queue.open({ hasOpenFiles: false });
    if (file) this.#startSingle(file);
    return file !== undefined;
  }

  /** For the main thread, which uses no lanes. A worker's files are closed when it ends. */
  abandon(): void {
    this.#single?.file.close();
    this.#single = undefined;
  }

  #startSingle(file: JobFile): void {
    this.#single = { file, hasher: createHasher(this.#settings.algorithm) };
  }

  #advanceSingle(file: JobFile, hasher: Hasher): void {
    const count = file.read(this.#buffer, 0, READ_BYTES);
    hasher.update(this.#buffer.subarray(0, count));
    if (!file.ended) return;
    this.#single = undefined;
    file.finish(hasher.digest());
  }

  #stepLanes(lanes: Md5Lanes<JobFile>): boolean {
    if (this.#backlog > 0) this.#backlog = backlogOf(lanes);
    this.#fillLanes(lanes);
    const canTakeMore = lanes.busyCount > 0 && lanes.busyCount < this.#settings.lanes;
    this.#publishBacklog(canTakeMore ? this.#backlog : UNAVAILABLE);
    if (lanes.busyCount === 0) return this.#single !== undefined;
    lanes.advance();
    return true;
  }

  #fillLanes(lanes: Md5Lanes<JobFile>): void {
    while (lanes.busyCount < this.#settings.lanes) {
      if (!this.#queue.isWaitingForDescriptor && this.#anotherThreadIsLessBusy(this.#backlog)) return;
      const file = this.#queue.open({ hasOpenFiles: lanes.busyCount > 0 });
      if (!file) return;
      // node:crypto is faster than a single lane.
      if (lanes.busyCount === 0 && this.#queue.isExhausted) {
        this.#startSingle(file);
        return;
      }
      lanes.add(file);
      if (file.bytesLeft >= MIB) this.#backlog = backlogOf(lanes);
    }
  }

  #anotherThreadIsLessBusy(ownBacklog: number): boolean {
    const threshold = ownBacklog - BACKLOG_SLACK_MIB;
    if (threshold <= 0) return false;
    return this.#settings.backlogs.some((backlog, thread) => thread !== this.#threadIndex && backlog < threshold);
  }

  #publishBacklog(backlog: number): void {
    const { backlogs } = this.#settings;
    // A needless write would evict this memory from the other cores' caches.
    if (backlogs[this.#threadIndex] !== backlog) backlogs[this.#threadIndex] = backlog;
  }
}
