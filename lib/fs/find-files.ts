import { statSync } from "node:fs";
import { fileError, rethrow, ToolError } from "../text/errors.ts";
import { refuseMisspeltOptions, type OptionKeys } from "../text/options.ts";
import { quote } from "../text/quote.ts";
import { fileMatcher, FILTER_KEYS, type FileFilters } from "./filters.ts";
import { withShortPath } from "./long-path.ts";
import { joinPath, osPath, pathFrom } from "./names.ts";
import { walkInBatches, type WalkEntry, type WalkOptions } from "./walk.ts";

/** The options of `findFiles`: those of `walk`, and the filters. */
export interface FindOptions extends WalkOptions, FileFilters {}

export const FIND_KEYS: OptionKeys<FindOptions> = {
  ...FILTER_KEYS,
  cwd: true,
  exclude: true,
  oneFileSystem: true,
  onError: true,
  signal: true,
};

export interface PassedOverOptions {
  /** Told of each symlink, device, FIFO and socket below a root. */
  onPassedOver?: (entry: WalkEntry) => void;
}

function contains(outer: string, inner: string): boolean {
  return inner === outer || inner.startsWith(joinPath(outer, ""));
}

function anyOverlap(roots: readonly string[]): boolean {
  return roots.some((outer, index) => roots.some((inner, other) => other !== index && contains(outer, inner)));
}

/** `findFiles`, a batch at a time, for a caller that starts on the first files or cannot hold them all. */
export async function* findInBatches(
  roots: readonly string[],
  options: FindOptions & PassedOverOptions,
): AsyncGenerator<string[]> {
  const { cwd, onError = rethrow } = options;
  const { matchesName, matchesSize, matchesAge, needsStat } = await fileMatcher(options);
  // Remembering every path is costly, and only overlapping roots can give one twice.
  const seen = anyOverlap(roots) ? new Set<string>() : undefined;

  function hasWantedSizeAndAge(path: string): boolean {
    try {
      const stats = withShortPath(pathFrom(cwd, path), (short) => statSync(osPath(short), { throwIfNoEntry: false }));
      return stats !== undefined && matchesSize(stats.size) && matchesAge(stats.mtimeMs);
    } catch (cause) {
      onError(fileError("read", path, cause));
      return false;
    }
  }

  for (const root of roots) {
    const belowRoot = joinPath(root, "").length;
    for await (const entries of walkInBatches(root, options)) {
      const paths: string[] = [];
      for (const { path, type } of entries) {
        if (type === "other" && path === root) {
          onError(new ToolError(`left out ${quote(root)}: it is not a regular file`, { path }));
        } else if (type === "other" || type === "symlink") {
          options.onPassedOver?.({ path, type });
        }
        if (type !== "file" || seen?.has(path)) continue;
        if (matchesName && !matchesName(path, false, belowRoot)) continue;
        if (needsStat && !hasWantedSizeAndAge(path)) continue;
        seen?.add(path);
        paths.push(path);
      }
      yield paths;
    }
  }
}

/**
 * The paths of the regular files under one directory or several, in byte order within each, as `find -type f`
 * prints them. A root may itself be a file. Symlinks below a root are not followed.
 *
 * @example
 * const logs = await findFiles("/var/log", { name: "*.log", olderThan: "7d", largerThan: "5M" });
 */
export async function findFiles(roots: string | readonly string[], options: FindOptions = {}): Promise<string[]> {
  refuseMisspeltOptions("findFiles", options, FIND_KEYS);
  const batches: string[][] = [];
  for await (const paths of findInBatches([roots].flat(), options)) batches.push(paths);
  return batches.flat();
}
