import { inspect, isDeepStrictEqual } from "node:util";
import { FILTER_KEYS, type FileFilters } from "../../fs/filters.ts";
import { refuseEmptyGlobs } from "../../fs/glob.ts";
import { UsageError, type FailureOptions } from "../../text/errors.ts";
import type { OptionKeys } from "../../text/options.ts";

/** The options that decide what a purge deletes. A file must pass every filter that is given. */
export interface PurgeFilters extends FileFilters {
  /** The same as `name`, except that an empty list matches every file. An empty `name` is refused. */
  names?: readonly string[];
  /** Globs of files to spare. A directory that matches is not entered, and is never removed. */
  exclude?: string | readonly string[];
  /** Spare this many of the newest files that match by name and size, however old they are. */
  keepNewest?: number;
  /** Also remove the directories that end up empty, except the root. One that had no files must pass the age filters. */
  emptyDirs?: boolean;
}

/** The options of `planPurge`. `carryOutPurge` takes the same ones, so one object can go to both. */
export interface PurgeOptions extends PurgeFilters, FailureOptions {
  /** Delete nothing. A plan that was made with this can never delete anything. */
  dryRun?: boolean;
  /**
   * Look at each file again before deleting it, and spare it if it has changed. For a plan that has had to wait. A plan
   * that was made with this keeps it.
   */
  recheck?: boolean;
  /** Called now and then during planning, with the number of files so far that match by name and size. */
  onCount?: (files: number) => void;
  /** Stops the work when it is aborted. */
  signal?: AbortSignal;
}

/** The options of `carryOutPurge`. A filter is accepted only if the plan was made with the same one. */
export type CarryOutOptions = PurgeOptions;

export const PURGE_KEYS: OptionKeys<PurgeOptions> = {
  ...FILTER_KEYS,
  names: true,
  exclude: true,
  keepNewest: true,
  emptyDirs: true,
  dryRun: true,
  recheck: true,
  onCount: true,
  onError: true,
  signal: true,
};

/** The globs from `name` or `names`. Undefined if any name will do. */
function globsOf({ name, names = [] }: PurgeFilters): string[] | undefined {
  const fromNames = [names].flat();
  if (name === undefined) return fromNames.length > 0 ? fromNames : undefined;
  if (fromNames.length > 0) throw new UsageError("both name and names were given, so nothing was deleted");

  const globs = [name].flat();
  if (globs.length === 0) {
    throw new UsageError("name is an empty list, so nothing was deleted", { hint: "To match any name, leave it out" });
  }
  return globs;
}

/** A copy of the filters among `options`, with `names` folded into `name`. */
export function filtersOf(options: PurgeFilters): PurgeFilters {
  const { olderThan, newerThan, largerThan, smallerThan, keepNewest, emptyDirs } = options;
  if (Number.isNaN(Number(keepNewest ?? 0))) {
    throw new UsageError(`keepNewest takes a number, not ${inspect(keepNewest)}`);
  }
  refuseEmptyGlobs(options.exclude, "a glob to exclude");
  const exclude = options.exclude === undefined ? undefined : [options.exclude].flat();
  return { name: globsOf(options), exclude, olderThan, newerThan, largerThan, smallerThan, keepNewest, emptyDirs };
}

/** A filter that came too late to shape the plan would seem to protect files that the plan then deletes. */
export function refuseNewFilters(options: PurgeFilters, planned: PurgeFilters): void {
  for (const [key, value] of Object.entries(filtersOf(options))) {
    const plannedValue = planned[key as keyof PurgeFilters];
    if (value === undefined || isDeepStrictEqual(value, plannedValue)) continue;
    throw new UsageError(`the plan was not made with ${key}: ${inspect(value)}, so nothing was deleted`, {
      hint: "Give the filters to planPurge",
    });
  }
}
