import { availableParallelism } from "node:os";
import { pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { NameColumn } from "../columns/name-column.ts";
import { LANE_COUNT, WIDE_LANE_COUNT } from "../md5/lanes.ts";
import { supportsSimd } from "../md5/wasm.ts";
import { wideKernelsAreAllowed } from "../md5/wide.ts";
import { capacityFor, type Capacity } from "./descriptors.ts";
import { JobReader } from "./job-reader.ts";
import { createJob, sharedInt32Array, type JobSettings } from "./job.ts";
import type { BatchOptions } from "./options.ts";
import type { HashBatch } from "./results.ts";
import { MainThreadRunner, WorkerRunner, type Runner } from "./runners.ts";
import type { SizeSurvey } from "./size-survey.ts";

/** Some of the names of a run, for hashing them while the rest are being found. */
export interface NamePart {
  names: NameColumn;
  isLast: boolean;
}

type Options = Omit<BatchOptions, "onError">;

// Within both of these limits, the job is done sooner than a worker would have started.
const SMALL_JOB_FILES = 500;
const SMALL_JOB_BYTES = 16 * 2 ** 20;

const MAX_DEFAULT_JOBS = 16;
const POLL_MS = 40;

// With `measure: "auto"`, sizes are found for this few files, or once a file this large is caught being read.
const FEW_FILES = 5000;
const LARGE_FILE_BYTES = 2 ** 20;

function isSmallJob(names: NameColumn, cwd: string | undefined): boolean {
  if (names.length > SMALL_JOB_FILES) return false;
  let bytes = 0;
  for (const name of names) {
    bytes += statIfPossible(pathFrom(cwd, name))?.size ?? 0;
    if (bytes > SMALL_JOB_BYTES) return false;
  }
  return true;
}

function chooseCapacity({ names, isLast }: NamePart, options: Options): Capacity & { isWide: boolean } {
  const { algorithm = "md5", cwd, sequential, jobs = Math.min(availableParallelism(), MAX_DEFAULT_JOBS) } = options;
  if (!Number.isInteger(jobs) || jobs < 1) throw new RangeError(`jobs must be a whole number from 1 up, not ${jobs}`);
  if (isLast && isSmallJob(names, cwd)) return { workers: 0, lanes: 1, isWide: false };

  const fileCount = isLast ? names.length : Infinity;
  const { workers, lanes } = capacityFor(sequential ? 1 : Math.min(jobs, fileCount), WIDE_LANE_COUNT);
  // Lanes pay only where a thread has several files to hash side by side.
  const useLanes = algorithm === "md5" && !sequential && fileCount > workers && supportsSimd();
  if (!useLanes) return { workers, lanes: 1, isWide: false };
  const isWide = wideKernelsAreAllowed();
  return { workers, lanes: isWide ? lanes : Math.min(lanes, LANE_COUNT), isWide };
}

/** The hashing of one sequence of names. */
class HashRun {
  readonly #settings: JobSettings;
  readonly #runner: Runner;
  readonly #reader = new JobReader();
  readonly #measure: Options["measure"];
  #survey: SizeSurvey | undefined;

  constructor(first: NamePart, options: Options) {
    const { algorithm = "md5", cwd, knownRegular = false, skip } = options;
    const { workers, lanes, isWide } = chooseCapacity(first, options);
    this.#settings = { algorithm, lanes, isWide, skip, cwd, knownRegular, backlogs: sharedInt32Array(workers) };
    this.#runner = workers === 0 ? new MainThreadRunner(this.#settings) : new WorkerRunner(this.#settings, workers);
    this.#measure = options.measure;
  }

  get finished(): boolean {
    return this.#reader.finished;
  }

  get hasAllNames(): boolean {
    return this.#reader.hasLastJob;
  }

  /** Whether batches are to be held back, because the first must have the total size. */
  get isMeasuringFirst(): boolean {
    return this.#mustMeasure() && !this.#survey?.finished;
  }

  add({ names, isLast }: NamePart): void {
    const job = createJob(names, this.#settings, { isLast });
    this.#reader.add(job);
    this.#runner.add(job);
  }

  /** Lets the work go on for a moment. */
  async advance(): Promise<void> {
    if (this.hasAllNames && this.#wantsSizes()) this.#survey ??= this.#reader.startSurvey();
    this.#survey?.run(POLL_MS);
    const hasOtherWork = !this.hasAllNames || this.#survey?.finished === false;
    await this.#runner.run(hasOtherWork ? 0 : POLL_MS);
  }

  /** All the results that are ready, in at least one batch. */
  *batches(): Generator<HashBatch> {
    while (true) {
      const { results, mayHaveMore } = this.#reader.take();
      const totalBytes = this.#survey?.finished ? this.#survey.totalBytes : undefined;
      yield { results, progress: this.#measure ? this.#reader.progress(totalBytes) : undefined };
      if (!mayHaveMore || this.finished) return;
    }
  }

  stop(): void {
    this.#runner.stop();
  }

  #mustMeasure(): boolean {
    if (this.#measure !== "auto") return this.#measure === true;
    return this.hasAllNames && this.#reader.totalFiles <= FEW_FILES;
  }

  #wantsSizes(): boolean {
    return this.#mustMeasure() || (this.#measure === "auto" && this.#reader.currentFileSize >= LARGE_FILE_BYTES);
  }
}

async function nextPart(parts: AsyncIterator<NamePart>): Promise<NamePart> {
  const next = await parts.next();
  return next.done ? { names: new NameColumn(), isLast: true } : next.value;
}

/** Hashes files, and yields their results in order, a batch at a time. What to say of a failure is up to the caller. */
export async function* hashBatches(
  names: NameColumn | AsyncIterator<NamePart>,
  options: Options = {},
): AsyncGenerator<HashBatch> {
  const { signal } = options;
  const first = names instanceof NameColumn ? { names, isLast: true } : await nextPart(names);
  signal?.throwIfAborted();
  const run = new HashRun(first, options);
  try {
    run.add(first);
    do {
      if (!run.hasAllNames && !(names instanceof NameColumn)) run.add(await nextPart(names));
      await run.advance();
      signal?.throwIfAborted();
      if (!run.isMeasuringFirst) yield* run.batches();
    } while (!run.finished);
  } catch (error) {
    run.stop();
    // After an abort, all finished work is still handed over, so that the caller can save it.
    if (signal?.aborted) yield* run.batches();
    throw error;
  } finally {
    run.stop();
  }
}
