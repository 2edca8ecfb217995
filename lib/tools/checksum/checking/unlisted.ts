import { resolve } from "node:path";
import { joinPath, pathFrom } from "../../../fs/names.ts";
import { isSameFile, statIfPossible, type FileId } from "../../../fs/stat.ts";
import { walk, type WalkOptions } from "../../../fs/walk.ts";
import { PathSet } from "../lists/path-set.ts";
import { isOwnFile } from "../updating/own-files.ts";

/** People write both `-C copy -r .` and `-C copy -r copy`. The second starts from here, not from `cwd`. */
function resolveRoot(root: string, cwd: string | undefined): string {
  if (cwd === undefined || statIfPossible(pathFrom(cwd, root))) return root;
  const fromHere = resolve(root);
  const isInsideCwd = joinPath(fromHere, "").startsWith(joinPath(resolve(cwd), ""));
  return isInsideCwd ? fromHere : root;
}

interface UnlistedOptions extends WalkOptions {
  listedPaths: Iterable<string>[];
  /** Files that are never new, such as the list itself. */
  skip: (FileId | undefined)[];
}

/** The files under `roots` that no listed path means, in the order of the walk. */
export async function unlistedFiles(roots: readonly string[], options: UnlistedOptions): Promise<Set<string>> {
  const { cwd, listedPaths, skip } = options;
  const seen = PathSet.of(listedPaths, cwd);

  const unlisted = new Set<string>();
  for (const root of roots) {
    for await (const { path, type } of walk(resolveRoot(root, cwd), options)) {
      if (type !== "file" || seen.has(path) || isOwnFile(path)) continue;
      seen.add(path);
      const stats = statIfPossible(pathFrom(cwd, path));
      const isSkipped = stats !== undefined && skip.some((id) => isSameFile(stats, id));
      if (!isSkipped) unlisted.add(path);
    }
  }
  return unlisted;
}
