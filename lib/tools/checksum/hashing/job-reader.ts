import { describeErrno } from "../../../text/errors.ts";
import { DIGEST_BYTES } from "../algorithms.ts";
import { NameColumn } from "../columns/name-column.ts";
import { noDescriptorError } from "./descriptors.ts";
import { claimedCount, OUTCOME, type Job } from "./job.ts";
import type { HashFailure, HashProgress, HashResult } from "./results.ts";
import { SizeSurvey } from "./size-survey.ts";

const MAX_BATCH_RESULTS = 2048;

function describeFailure(outcome: number): HashFailure {
  switch (outcome) {
    case OUTCOME.changed:
      return { code: "CHANGED", reason: "it changed while it was being read" };
    case OUTCOME.directory:
      return { code: "NOT_A_FILE", reason: "it is a directory" };
    case OUTCOME.special:
      return { code: "NOT_A_FILE", reason: "it is not a regular file" };
    case OUTCOME.skipped:
      return { code: "SKIPPED", reason: "it is the list itself" };
    default:
      return describeErrno(outcome);
  }
}

/** The main thread's view of a run's jobs: results in input order, and how far they have come. */
export class JobReader {
  totalFiles = 0;
  hasLastJob = false;
  /** The jobs that have results which have not been taken. */
  readonly #jobs: Job[] = [];
  /** In the first of those jobs, the first file whose result has not been taken. */
  #nextIndex = 0;
  #takenFiles = 0;
  #takenBytes = 0;
  #bytesOfEarlierJobs = 0;

  add(job: Job): void {
    this.totalFiles += job.names.length;
    this.hasLastJob = job.isLast;
    if (job.names.length > 0) this.#jobs.push(job);
  }

  /** Whether every result has been taken. */
  get finished(): boolean {
    return this.hasLastJob && this.#jobs.length === 0;
  }

  /** The size of the first file that is not finished, if it has been opened. */
  get currentFileSize(): number {
    return this.#jobs[0]?.sizes[this.#nextIndex] ?? 0;
  }

  startSurvey(): SizeSurvey {
    return new SizeSurvey(this.#jobs, this.#bytesOfEarlierJobs);
  }

  /** Results that are ready, up to the first file that is not. `mayHaveMore` if it stopped for another reason. */
  take(): { results: HashResult[]; mayHaveMore: boolean } {
    const job = this.#jobs[0];
    if (!job) return { results: [], mayHaveMore: false };
    const end = Math.min(job.names.length, this.#nextIndex + MAX_BATCH_RESULTS);
    const results = readyResults(job, this.#nextIndex, end);
    for (let count = 0; count < results.length; count++) this.#takenBytes += job.sizes[this.#nextIndex++]!;
    this.#takenFiles += results.length;

    const mayHaveMore = this.#nextIndex === end;
    if (this.#nextIndex === job.names.length) {
      this.#jobs.shift();
      this.#nextIndex = 0;
      this.#bytesOfEarlierJobs = this.#takenBytes;
    }
    return { results, mayHaveMore };
  }

  /** `totalBytes` is undefined if the files have not been measured. */
  progress(totalBytes: number | undefined): HashProgress {
    let doneFiles = this.#takenFiles;
    let doneBytes = this.#takenBytes;
    let start = this.#nextIndex;
    for (const job of this.#jobs) {
      const end = claimedCount(job);
      for (let index = start; index < end; index++) {
        doneBytes += job.bytesRead[index]!;
        if (job.outcomes[index] !== OUTCOME.pending) doneFiles++;
      }
      start = 0;
    }
    const progress = { totalFiles: this.totalFiles, doneFiles, doneBytes, inHand: this.#firstUnfinishedFile() };
    if (totalBytes !== undefined) return { ...progress, totalBytes };
    return { ...progress, totalBytes: doneBytes, unknown: this.hasLastJob ? "size" : "count" };
  }

  #firstUnfinishedFile(): HashProgress["inHand"] {
    const job = this.#jobs[0];
    if (!job) return undefined;
    const index = this.#nextIndex;
    return { name: new NameColumn(job.names).at(index), size: job.sizes[index]!, doneBytes: job.bytesRead[index]! };
  }
}

/** The first file from `start` on that has no result, or else `limit`. */
function endOfReady(outcomes: Int32Array, start: number, limit: number): number {
  for (let index = start; index < limit; index++) {
    const outcome = Atomics.load(outcomes, index);
    if (outcome === OUTCOME.noDescriptor && index === start) throw noDescriptorError();
    if (outcome === OUTCOME.pending || outcome === OUTCOME.noDescriptor) return index;
  }
  return limit;
}

function readyResults(job: Job, start: number, limit: number): HashResult[] {
  const { outcomes, sizes, bytesRead } = job;
  const end = endOfReady(outcomes, start, limit);
  const digestBytes = DIGEST_BYTES[job.algorithm];
  const digits = 2 * digestBytes;
  const hex = Buffer.from(job.digests.buffer).toString("hex", start * digestBytes, end * digestBytes);
  return new NameColumn(job.names).slice(start, end).map((name, offset) => {
    const index = start + offset;
    const outcome = outcomes[index]!;
    if (outcome !== OUTCOME.hashed) return { name, size: sizes[index]!, error: describeFailure(outcome) };
    return { name, size: bytesRead[index]!, digest: hex.slice(offset * digits, (offset + 1) * digits) };
  });
}
