import { availableParallelism } from "node:os";
import { fileLimits, FILTER_KEYS, matcherFor, type FileFilters } from "../../fs/filters.ts";
import { globMatcher } from "../../fs/glob.ts";
import { ToolError, UsageError, type FailureOptions } from "../../text/errors.ts";
import { refuseMisspeltOptions, type OptionKeys } from "../../text/options.ts";
import { Counter } from "./counter.ts";
import { openRoots, type Root } from "./roots.ts";
import { compareText, summarise, type FileCounts, type ScannedRoot, type SORT_KEYS } from "./rows.ts";
import { scan } from "./scan.ts";
import type { ScanSettings } from "./scanner.ts";
import type { ThreadTally } from "./tally.ts";

export const ROW_KINDS = ["dir", "ext", "file"] as const;

/** The options of `countFiles`. */
export interface CountOptions extends FailureOptions, FileFilters {
  /** Levels of directories to list. Default 1. Everything below is counted either way. */
  depth?: number;
  /** A row for each directory (the default), for each extension, or for each of the largest files. */
  by?: (typeof ROW_KINDS)[number];
  /** Also count every entry of any type, each directory included, as `du --inodes -l` does. */
  inodes?: boolean;
  /** Also add up disk use or file lengths, which takes a stat for each file. Default by file: disk use. */
  size?: "disk" | "apparent";
  /** Counts and sizes go from the largest down. Default: directories by name, extensions by count, files by size. */
  sort?: (typeof SORT_KEYS)[number];
  /** Give only this many rows. Default: 20 files, and all rows of the other kinds. */
  top?: number;
  /** Keep the rows in which nothing was counted. */
  all?: boolean;
  /** Globs for the files and directories to leave out. */
  exclude?: readonly string[];
  /** Do not enter other file systems. */
  oneFileSystem?: boolean;
  /** Threads. Default: one per core, up to 8. */
  jobs?: number;
  /** Called now and then with the number of files found so far. */
  onCount?: (files: number) => void;
  /** Stops the count, which then rejects. */
  signal?: AbortSignal;
}

const COUNT_KEYS: OptionKeys<CountOptions> = {
  ...FILTER_KEYS,
  depth: true,
  by: true,
  inodes: true,
  size: true,
  sort: true,
  top: true,
  all: true,
  exclude: true,
  oneFileSystem: true,
  jobs: true,
  onCount: true,
  onError: true,
  signal: true,
};

const MAX_DEFAULT_JOBS = 8;
const DEFAULT_FILE_ROWS = 20;
const DEFAULT_SORT = { dir: "name", ext: "count", file: "size" } as const;

function scanSettings(roots: Root[], options: CountOptions): Omit<ScanSettings, "root"> {
  const { depth = 1, by = "dir", inodes = false, exclude = [], oneFileSystem = false } = options;
  if (!ROW_KINDS.includes(by)) throw new UsageError(`by takes "dir", "ext" or "file", not ${JSON.stringify(by)}`);
  if (inodes && by !== "dir") throw new UsageError("inodes are counted only by directory");
  return {
    depth: by === "dir" ? depth : 0,
    by,
    inodes,
    size: options.size ?? (by === "file" ? "disk" : undefined),
    fileRows: by === "file" ? (options.top ?? DEFAULT_FILE_ROWS) : 0,
    limits: fileLimits(options),
    oneFileSystem,
    exclude,
    rootIds: new Set(roots.length > 1 ? roots.map(({ id }) => id) : []),
  };
}

async function countLoneEntry({ path, stats }: Root, settings: Omit<ScanSettings, "root">): Promise<ThreadTally> {
  const matcher = await matcherFor(settings.limits);
  const isExcluded = await globMatcher(settings.exclude);
  const counter = new Counter(settings, matcher);
  const nameStart = path.lastIndexOf("/") + 1;
  const isWanted = (matcher.matchesName?.(path, false, nameStart) ?? true) && !isExcluded?.(path, false, nameStart);
  if (isWanted) counter.addLoneEntry(path, stats);
  return counter.tally.build();
}

/**
 * Counts the regular files under one directory or several, on every core. Symlinks are not followed, unless a root is
 * one.
 *
 * A root that is a file gets a row of its own. It throws if no root can be reached.
 * Anything else that cannot be read is listed in the result's `errors`, and given
 * to `onError` when the rest has been counted.
 *
 * @example
 * const { rows } = await countFiles(".", { by: "ext", size: "disk", onError: console.error });
 * for (const { name, files, bytes } of rows) console.log(name, files, bytes);
 */
export async function countFiles(
  roots: string | readonly string[] = ".",
  options: CountOptions = {},
): Promise<FileCounts> {
  refuseMisspeltOptions("countFiles", options, COUNT_KEYS);
  const { top, all = false, onCount, onError, signal } = options;
  const threads = options.jobs ?? Math.min(availableParallelism(), MAX_DEFAULT_JOBS);
  const opened = openRoots([roots].flat());
  const settings = scanSettings(opened.roots, options);

  const scanned: ScannedRoot[] = [];
  let filesBefore = 0;
  for (const root of opened.roots) {
    if (!root.stats.isDirectory()) {
      scanned.push({ ...root, tallies: [await countLoneEntry(root, settings)] });
      continue;
    }
    const onRootCount = (files: number): void => onCount?.(filesBefore + files);
    const { tallies, files } = await scan({ ...settings, root: root.path }, { threads, onCount: onRootCount, signal });
    scanned.push({ ...root, tallies });
    filesBefore += files;
  }

  // Threads find them in no fixed order.
  const failures = [
    ...opened.refusals,
    ...scanned.flatMap(({ tallies }) => tallies.flatMap((tally) => tally.failures)),
  ];
  failures.sort((one, other) => compareText(one.message, other.message));
  for (const { message, path, code } of failures) onError?.(new ToolError(message, { path, code }));

  const { total, rows } = summarise(scanned, { ...settings, all, sort: options.sort ?? DEFAULT_SORT[settings.by] });
  return { total, rows: rows.slice(0, top), errors: failures.map(({ message }) => message) };
}
