// A job lives in shared memory: threads claim files by number and write their results in place, so no message
// is passed per file and the main thread only reads finished rows. Names that are still being found make several jobs.

import type { FileId } from "../../../fs/stat.ts";
import { DIGEST_BYTES, type Algorithm } from "../algorithms.ts";
import type { NameColumn, SharedNames } from "../columns/name-column.ts";

/** A file's outcome. A negative one is an errno. */
export const OUTCOME = {
  pending: 0,
  hashed: 1,
  skipped: 2,
  changed: 3,
  directory: 4,
  special: 5,
  noDescriptor: 6,
} as const;

/** What all the jobs of one run have in common. */
export interface JobSettings {
  algorithm: Algorithm;
  /** How many files each thread hashes side by side. More than one takes `Md5Lanes`. */
  lanes: number;
  /** Whether V8 is to use AVX2 for the lanes. */
  isWide: boolean;
  skip: FileId | undefined;
  cwd: string | undefined;
  knownRegular: boolean;
  /** For each thread, the MiB left to read in its lanes. */
  backlogs: Int32Array;
}

export interface Job extends JobSettings {
  names: SharedNames;
  /** No job comes after this one. */
  isLast: boolean;
  /** One number: the first file that no thread has taken. */
  nextToHash: Int32Array;
  // For each file:
  outcomes: Int32Array;
  sizes: Float64Array;
  bytesRead: Float64Array;
  digests: Uint8Array;
}

export function sharedInt32Array(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
}

export function createJob(names: NameColumn, settings: JobSettings, { isLast }: { isLast: boolean }): Job {
  const fileCount = names.length;
  const { algorithm, lanes, isWide, skip, cwd, knownRegular, backlogs } = settings;
  const float64Bytes = fileCount * Float64Array.BYTES_PER_ELEMENT;
  // Spelled out, since a spread gives jobs different shapes, and V8 then compiles the code that reads them again.
  return {
    algorithm,
    lanes,
    isWide,
    skip,
    cwd,
    knownRegular,
    backlogs,
    names: names.shared,
    isLast,
    nextToHash: sharedInt32Array(1),
    outcomes: sharedInt32Array(fileCount),
    sizes: new Float64Array(new SharedArrayBuffer(float64Bytes)),
    bytesRead: new Float64Array(new SharedArrayBuffer(float64Bytes)),
    digests: new Uint8Array(new SharedArrayBuffer(fileCount * DIGEST_BYTES[algorithm])),
  };
}

/** How many of a job's files have been taken by a thread. */
export function claimedCount(job: Job): number {
  return Math.min(job.names.length, Atomics.load(job.nextToHash, 0));
}
