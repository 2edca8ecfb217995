import { RECOVERY_SUFFIX } from "../../../fs/copies.ts";
import { globMatcher, refuseEmptyGlobs } from "../../../fs/glob.ts";
import { joinPath } from "../../../fs/names.ts";
import { fileKey, realPathIfPossible, statIfPossible } from "../../../fs/stat.ts";
import { walk, type WalkOptions } from "../../../fs/walk.ts";

interface FileChoice extends Pick<WalkOptions, "exclude" | "onError" | "signal"> {
  include?: readonly string[];
  backup?: string;
}

export interface FileToEdit {
  path: string;
  /** True if it was named outright, and false if it was found in a directory. */
  isNamed: boolean;
}

/** Whether it is a backup or a recovery copy that an earlier run made. */
function isOwnCopy(path: string, backupSuffix: string | undefined): boolean {
  if (path.endsWith(RECOVERY_SUFFIX)) return true;
  if (!backupSuffix) return false;
  const unnumbered = path.replace(/\.\d+$/, "");
  return path.endsWith(backupSuffix) || unnumbered.endsWith(backupSuffix);
}

/** The same for every name of one file. */
function identityOf(path: string): string {
  const stats = statIfPossible(path);
  if (stats) return fileKey(stats);
  return realPathIfPossible(path) ?? path;
}

/** Each file once, whatever names it has, or `a` to `aa` would be done twice. */
export async function filesToEdit(roots: readonly string[], options: FileChoice): Promise<FileToEdit[]> {
  const { include, exclude = [], backup, onError, signal } = options;
  refuseEmptyGlobs(include, "a glob to include");
  const isIncluded = await globMatcher(include);
  const walkOptions = { exclude: [".git", exclude].flat(), onError, signal };
  const files = new Map<string, FileToEdit>();

  for (const root of roots) {
    const rootLength = joinPath(root, "").length;
    for await (const { path, type } of walk(root, walkOptions)) {
      const isNamed = path === root && type !== "directory";
      if (!isNamed) {
        if (type !== "file" || isOwnCopy(path, backup)) continue;
        if (isIncluded && !isIncluded(path, false, rootLength)) continue;
      }
      const identity = identityOf(path);
      if (!files.has(identity)) files.set(identity, { path, isNamed });
    }
  }
  return [...files.values()];
}
