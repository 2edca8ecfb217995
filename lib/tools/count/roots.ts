// The directories and files that a count starts from.
import { statSync, type Stats } from "node:fs";
import { joinPath, osPath } from "../../fs/names.ts";
import { fileKey, realPathIfPossible } from "../../fs/stat.ts";
import { fileUsageError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";

export interface Root {
  path: string;
  /** The same for every name of one directory. A file's is its real path, since each hard link counts as a file. */
  id: string;
  stats: Stats;
}

function openRoot(path: string): Root {
  try {
    const stats = statSync(osPath(path));
    return { path, id: stats.isDirectory() ? fileKey(stats) : (realPathIfPossible(path) ?? path), stats };
  } catch (cause) {
    throw fileUsageError("read", path, cause);
  }
}

/** The ids of the files among `roots` that lie in one of the directories, and so are counted with it. */
export function filesInsideOthers(roots: Root[]): string[] {
  const files = roots.filter(({ stats }) => !stats.isDirectory()).map(({ id }) => id);
  const directories = files.length > 0 ? roots.filter(({ stats }) => stats.isDirectory()) : [];
  const prefixes = directories.map(({ path }) => joinPath(realPathIfPossible(path) ?? path, ""));
  return files.filter((file) => prefixes.some((prefix) => file.startsWith(prefix)));
}

/** One that cannot be reached does not stop the others. If none can, the count cannot start. */
export function openRoots(paths: readonly string[]): { roots: Root[]; refusals: UsageError[] } {
  const named = new Set<string>();
  const roots: Root[] = [];
  const refusals: UsageError[] = [];
  for (const path of paths) {
    if (named.has(path)) throw new UsageError(`${quote(path)} is named twice, so give only one of them`);
    named.add(path);
    try {
      roots.push(openRoot(path));
    } catch (error) {
      refusals.push(error as UsageError);
    }
  }
  if (roots.length === 0) throw refusals[0] ?? new UsageError("there is no directory to count");
  return { roots, refusals };
}
