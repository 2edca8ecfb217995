import { statSync, type Stats } from "node:fs";
import { TimeSlice } from "../process/time-slice.ts";
import { fileError, rethrow, type ToolError } from "../text/errors.ts";
import type { DirectoryEntry, EntryType } from "./directory.ts";
import { globMatcher } from "./glob.ts";
import { byteOrderKey, joinPath, osPath, pathFrom } from "./names.ts";
import { visitDirectory, type Ancestry, type VisitOptions } from "./visit.ts";

/** The options of `walk`. */
export interface WalkOptions extends VisitOptions {
  /** Globs to leave out, such as `.git` or `*.tmp`. A directory that matches is not entered. */
  exclude?: readonly string[];
  /** Called for each path that cannot be read, and the walk goes on. Without it, the walk throws. */
  onError?: (error: ToolError) => void;
  /** Stops the walk, which throws before it enters another directory. */
  signal?: AbortSignal;
}

/** One thing that `walk` found. */
export interface WalkEntry {
  /** As `find` would print it. Pass it through `osPath` for `node:fs`. */
  path: string;
  /** `other` is a device, a FIFO or a socket. */
  type: "file" | "directory" | "symlink" | "other";
}

interface OpenDirectory {
  path: string;
  ancestry: Ancestry;
  /** In reverse order, so that `pop` gives the next. */
  unvisited: DirectoryEntry[];
}

function typeOf(entry: EntryType): WalkEntry["type"] {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  if (entry.isSymbolicLink()) return "symlink";
  return "other";
}

function sortKey(entry: DirectoryEntry): string {
  const suffix = entry.isDirectory() ? "/" : "";
  return byteOrderKey(entry.name) + suffix;
}

/** Sorts so that whole paths come out in byte order, whatever the locale and the file system. */
function inPathOrder(batches: Iterable<DirectoryEntry[]>): DirectoryEntry[] {
  // On a wide directory, `concat` and `map` are measurably faster than a loop that pushes.
  const entries = ([] as DirectoryEntry[]).concat(...batches);
  const keyed = entries.map((entry) => ({ entry, key: sortKey(entry) }));
  keyed.sort((one, other) => (one.key < other.key ? -1 : 1));
  return keyed.map(({ entry }) => entry);
}

function statRoot(root: string, { cwd, onError = rethrow }: WalkOptions): Stats | undefined {
  try {
    return statSync(osPath(pathFrom(cwd, root)));
  } catch (cause) {
    onError(fileError("read", root, cause));
    return undefined;
  }
}

/** `walk`, many entries at a time, because an await for each costs as much as reading it. */
export async function* walkInBatches(root: string, options: WalkOptions): AsyncGenerator<WalkEntry[]> {
  const { signal, onError = rethrow } = options;
  const isExcluded = await globMatcher(options.exclude);
  const belowRoot = joinPath(root, "").length;
  const stack: OpenDirectory[] = [];

  function enter(path: string, above: Ancestry): void {
    try {
      const visit = visitDirectory(path, above, options);
      if (!visit) return;
      const unvisited = inPathOrder(visit.read()).reverse();
      stack.push({ path, ancestry: visit.ancestry, unvisited });
    } catch (cause) {
      onError(fileError("read", path, cause));
    }
  }

  const rootStats = statRoot(root, options);
  if (!rootStats) return;
  if (!rootStats.isDirectory() && isExcluded?.(root, false)) return;
  yield [{ path: root, type: typeOf(rootStats) }];
  if (rootStats.isDirectory()) enter(root, []);

  let batch: WalkEntry[] = [];
  const slice = new TimeSlice();
  while (true) {
    const directory = stack.at(-1);
    if (!directory) break;
    const entry = directory.unvisited.pop();
    if (!entry) {
      stack.pop();
      continue;
    }
    const path = joinPath(directory.path, entry.name);
    const type = typeOf(entry);
    if (isExcluded?.(path, type === "directory", belowRoot)) continue;
    batch.push({ path, type });
    if (type !== "directory") continue;
    yield batch;
    batch = [];

    if (slice.isOver) await slice.yield();
    signal?.throwIfAborted();
    enter(path, directory.ancestry);
  }
  yield batch;
}

/**
 * Yields `root` and everything below it, each directory before its contents, and files in the byte order of their
 * paths. Only a symlink given as the root is followed. To choose files by name, age or size, use `findFiles`.
 *
 * @example
 * for await (const { path, type } of walk("/etc", { exclude: [".git"], onError: console.error })) {
 *   if (type === "symlink") console.log(path);
 * }
 */
export async function* walk(root: string, options: WalkOptions = {}): AsyncGenerator<WalkEntry> {
  for await (const entries of walkInBatches(root, options)) yield* entries;
}
