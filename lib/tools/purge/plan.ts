import { fileMatcher, type FileMatcher } from "../../fs/filters.ts";
import { joinPath } from "../../fs/names.ts";
import { refuseUnknownOptions } from "../../text/options.ts";
import { refuseDangerousRoot } from "./guards.ts";
import { filtersOf, PURGE_KEYS, type PurgeFilters, type PurgeOptions } from "./options.ts";
import { scanTree, type PlannedDirectory, type PlannedFile } from "./scan.ts";

/** How much a purge will delete, or has deleted so far. */
export interface PurgeTotals {
  /** The number of files. */
  files: number;
  /** The sum of their sizes. */
  bytes: number;
  /** The number of directories removed, which is 0 without `emptyDirs`. */
  directories: number;
}

/** What `planPurge` found, for `carryOutPurge` to delete. */
export interface PurgePlan {
  /** Every directory that was looked in, each after those inside it. */
  directories: PlannedDirectory[];
  /** How much will be deleted. */
  totals: PurgeTotals;
  /** The mount points below the root, which were left alone. */
  mounts?: string[];
  /** The options that it was made with, and that `carryOutPurge` keeps to. */
  madeWith?: PurgeFilters & Pick<PurgeOptions, "dryRun" | "recheck">;
}

function newestFirst(one: PlannedFile, other: PlannedFile): number {
  if (one.mtimeMs !== other.mtimeMs) return other.mtimeMs - one.mtimeMs;
  return one.name < other.name ? 1 : -1;
}

function newestFiles(directories: PlannedDirectory[], count: number): Set<PlannedFile> {
  if (count <= 0) return new Set();
  const files = directories.flatMap((directory) => directory.files);
  files.sort(newestFirst);
  return new Set(files.slice(0, count));
}

/** Children come first in `directories`, so one pass also finds those that hold only empty directories. */
function markEmptyDirectories(directories: PlannedDirectory[], matcher: FileMatcher): void {
  const losesFilesBelow = new Set<PlannedDirectory>();
  for (const directory of directories) {
    const { parent, remaining, files, mtimeMs } = directory;
    if (remaining > 0 || !parent) continue;
    // One that had no files in it may just have been made for some that are on their way.
    const isEmptiedNow = files.length > 0 || losesFilesBelow.has(directory);
    if (!isEmptiedNow && !matcher.matchesAge(mtimeMs)) continue;
    if (isEmptiedNow) losesFilesBelow.add(parent);
    directory.remove = true;
    parent.remaining--;
  }
}

export function totalsOf(directories: PlannedDirectory[]): PurgeTotals {
  const totals = { files: 0, bytes: 0, directories: 0 };
  for (const { files, remove } of directories) {
    totals.files += files.length;
    for (const file of files) totals.bytes += file.size;
    if (remove) totals.directories++;
  }
  return totals;
}

/**
 * Works out which regular files under `root` a purge would delete, and deletes nothing. It follows no symlink and
 * crosses no mount. It refuses `/` and your home directory.
 *
 * Without `onError`, a path that cannot be read throws. An unknown option is refused.
 *
 * @example
 * const plan = await planPurge("backups", { name: "*.gz", olderThan: "30d", keepNewest: 3 });
 * console.log(plan.totals);
 */
export async function planPurge(root: string, options: PurgeOptions = {}): Promise<PurgePlan> {
  refuseUnknownOptions("planPurge", options, PURGE_KEYS);
  const { keepNewest = 0, emptyDirs = false, dryRun, recheck } = options;
  const filters = filtersOf(options);
  const matcher = await fileMatcher(filters);
  refuseDangerousRoot(root, { isFiltered: matcher.matchesName !== undefined || matcher.needsStat });

  const { directories, mounts } = await scanTree(root, matcher, options);
  const spared = newestFiles(directories, keepNewest);
  for (const directory of directories) {
    directory.files = directory.files.filter((file) => matcher.matchesAge(file.mtimeMs) && !spared.has(file));
    // On most file systems this is the order on disk, and much the fastest to delete in.
    directory.files.sort((one, other) => one.ino - other.ino);
    directory.remaining -= directory.files.length;
  }
  if (emptyDirs) markEmptyDirectories(directories, matcher);

  const madeWith = { ...filters, keepNewest, emptyDirs, dryRun, recheck };
  return { directories, totals: totalsOf(directories), mounts, madeWith };
}

/** The path of all that a plan would delete. Those of directories end with a slash. */
export function* plannedPaths({ directories }: PurgePlan): Generator<string> {
  for (const { path, files, remove } of directories) {
    const paths = files.map(({ name }) => joinPath(path, name));
    yield* paths.sort();
    if (remove) yield joinPath(path, "");
  }
}
