import { inspect } from "node:util";
import { UsageError } from "../text/errors.ts";
import type { OptionKeys } from "../text/options.ts";
import { parseAge } from "../text/time.ts";
import { tryParseBytes } from "../text/units.ts";
import { globMatcher, refuseEmptyGlobs, type PathMatcher } from "./glob.ts";

/** Which files to take. A file must pass every filter that is given. */
export interface FileFilters {
  /** A glob such as `*.log`, or several, of which one must match. */
  name?: string | readonly string[];
  /** Last changed longer ago than this: seconds, or a time such as `"7d"`. */
  olderThan?: number | string;
  /** Last changed more recently than this: seconds, or a time such as `"12h"`. */
  newerThan?: number | string;
  /** Larger than this: bytes, or a size such as `"5M"`. */
  largerThan?: number | string;
  /** Smaller than this: bytes, or a size such as `"20K"`. */
  smallerThan?: number | string;
}

export const FILTER_KEYS: OptionKeys<FileFilters> = {
  name: true,
  olderThan: true,
  newerThan: true,
  largerThan: true,
  smallerThan: true,
};

/** `FileFilters`, checked and ready to apply. */
export interface FileMatcher {
  /** Undefined if any name will do. */
  matchesName: PathMatcher | undefined;
  matchesSize: (bytes: number) => boolean;
  matchesAge: (mtimeMs: number) => boolean;
  /** False if any size and age will do, which saves a stat for each file. */
  needsStat: boolean;
}

const AGE = { parse: parseAge, expected: 'seconds, or a time with its unit such as "7d"' };
const SIZE = { parse: tryParseBytes, expected: 'bytes, or a size such as "5M"' };

function readAmount(
  filters: FileFilters,
  key: Exclude<keyof FileFilters, "name">,
  kind: typeof AGE,
): number | undefined {
  const given = filters[key];
  if (given === undefined) return undefined;
  const amount = typeof given === "string" ? kind.parse(given) : given;
  if (typeof amount !== "number" || Number.isNaN(amount)) {
    throw new UsageError(`${key} takes ${kind.expected}, not ${inspect(given)}`);
  }
  return amount;
}

function readGlobs({ name = [] }: FileFilters): string[] {
  const globs = [name].flat();
  for (const glob of globs) {
    if (typeof glob !== "string") throw new UsageError(`name takes a glob such as "*.log", not ${inspect(glob)}`);
  }
  refuseEmptyGlobs(globs, "a name to match");
  return globs;
}

/** The times between which a file must have been changed, in epoch milliseconds. */
interface AgeLimits {
  after: number;
  before: number;
}

/** Undefined if any age will do. Ages count from this call, so a long walk treats its first and last file alike. */
function ageLimits(filters: Pick<FileFilters, "olderThan" | "newerThan">): AgeLimits | undefined {
  const olderThan = readAmount(filters, "olderThan", AGE);
  const newerThan = readAmount(filters, "newerThan", AGE);
  if (olderThan === undefined && newerThan === undefined) return undefined;
  const now = Date.now();
  return {
    after: newerThan === undefined ? -Infinity : now - 1000 * newerThan,
    before: olderThan === undefined ? Infinity : now - 1000 * olderThan,
  };
}

/** `FileFilters`, checked, as plain data that a worker can be given. */
export interface FileLimits {
  globs: string[];
  age: AgeLimits | undefined;
  largerThan: number | undefined;
  smallerThan: number | undefined;
}

export function fileLimits(filters: FileFilters): FileLimits {
  return {
    age: ageLimits(filters),
    largerThan: readAmount(filters, "largerThan", SIZE),
    smallerThan: readAmount(filters, "smallerThan", SIZE),
    globs: readGlobs(filters),
  };
}

export async function fileMatcher(filters: FileFilters): Promise<FileMatcher> {
  return matcherFor(fileLimits(filters));
}

export async function matcherFor({ globs, age, largerThan, smallerThan }: FileLimits): Promise<FileMatcher> {
  return {
    matchesName: await globMatcher(globs),
    matchesSize: (bytes) => bytes > (largerThan ?? -1) && bytes < (smallerThan ?? Infinity),
    matchesAge: (mtimeMs) => age === undefined || (mtimeMs > age.after && mtimeMs < age.before),
    needsStat: age !== undefined || largerThan !== undefined || smallerThan !== undefined,
  };
}
