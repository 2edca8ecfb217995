import { closeSync, constants, fstatSync, openSync, readSync, statSync, type Stats } from "node:fs";
import { withShortPath } from "../../../fs/long-path.ts";
import { osPath } from "../../../fs/names.ts";
import { isSameFile, isUnchanged } from "../../../fs/stat.ts";
import type { Message } from "../md5/lanes.ts";
import { isOutOfDescriptors } from "./descriptors.ts";
import { OUTCOME, type Job } from "./job.ts";

/** The outcome for an error that has no errno, as when a name has a NUL in it. */
const EINVAL = -22;

// Should the name turn into a FIFO at the last moment, the open still returns.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK;

const open = (path: string): number => openSync(osPath(path), OPEN_FLAGS);
const stat = (path: string): Stats => statSync(osPath(path));

function outcomeOfError(error: unknown): number {
  if (isOutOfDescriptors(error)) return OUTCOME.noDescriptor;
  return (error as NodeJS.ErrnoException).errno ?? EINVAL;
}

/** `pending` for a file that is to be read. */
function outcomeOfStats(stats: Stats, job: Job): number {
  if (isSameFile(stats, job.skip)) return OUTCOME.skipped;
  if (stats.isFile()) return OUTCOME.pending;
  return stats.isDirectory() ? OUTCOME.directory : OUTCOME.special;
}

/** One file of a job, being read. It records its own outcome, which is a failure if the file changes meanwhile. */
export class JobFile implements Message {
  ended = false;
  readonly #job: Job;
  readonly #index: number;
  readonly #fd: number;
  /** The file as it was when reading began. Undefined until the first read, for a file known to be regular. */
  #before: Stats | undefined;
  #position = 0;
  #outcome: number = OUTCOME.hashed;

  private constructor(job: Job, index: number, fd: number) {
    this.#job = job;
    this.#index = index;
    this.#fd = fd;
  }

  /** Gives the outcome instead, for a file that is not to be read. */
  static open(job: Job, index: number, path: string): JobFile | number {
    try {
      if (job.knownRegular) return new JobFile(job, index, withShortPath(path, open));
      // Opening a device can do things, such as rewind a tape.
      const stats = withShortPath(path, stat);
      const outcome = outcomeOfStats(stats, job);
      if (outcome !== OUTCOME.pending) return outcome;
      const file = new JobFile(job, index, withShortPath(path, open));
      file.#begin(stats);
      return file;
    } catch (error) {
      return outcomeOfError(error);
    }
  }

  get bytesLeft(): number {
    return Math.max(0, (this.#before?.size ?? 0) - this.#position);
  }

  read(target: Uint8Array, offset: number, length: number): number {
    try {
      const before = this.#before ?? this.#begin(fstatSync(this.#fd));
      if (this.ended) return 0;

      const count = readSync(this.#fd, target, offset, length, null);
      this.#advance(count, length, before.size);
      // Files in /proc run past their size. Any other file that does so is growing, and might never end.
      const shouldCompare = this.ended || this.#position > before.size;
      if (shouldCompare && !isUnchanged(before, fstatSync(this.#fd))) this.#fail(OUTCOME.changed);
      return count;
    } catch (error) {
      this.#fail(outcomeOfError(error));
      return 0;
    }
  }

  finish(digest: Uint8Array): void {
    this.close();
    this.#job.digests.set(digest, this.#index * digest.length);
    Atomics.store(this.#job.outcomes, this.#index, this.#outcome);
  }

  close(): void {
    closeSync(this.#fd);
  }

  #begin(stats: Stats): Stats {
    this.#before = stats;
    const outcome = outcomeOfStats(stats, this.#job);
    if (outcome === OUTCOME.pending) this.#job.sizes[this.#index] = stats.size;
    else this.#fail(outcome);
    return stats;
  }

  #advance(count: number, length: number, size: number): void {
    this.#position += count;
    this.#job.bytesRead[this.#index] = this.#position;
    // A short read that lands on the size is the end, which saves a call per file.
    this.ended = count === 0 || (count < length && this.#position === size);
  }

  #fail(outcome: number): void {
    this.#outcome = outcome;
    this.ended = true;
  }
}
