import { joinPath } from "../../fs/names.ts";
import { statIfPossible } from "../../fs/stat.ts";
import { walk, type WalkOptions } from "../../fs/walk.ts";

/** This many files tell as much as all of them would. */
const SAMPLE_FILES = 2000;
const NEARLY_ALL = 0.9;
/** A copy to FAT can make a time earlier by this much. */
const ROUNDING_MS = 2000;

/** A copy is newer than its original. So if nearly every time would move forward, `source` is probably the copy. */
export async function looksSwapped(source: string, mirror: string, options: WalkOptions): Promise<boolean> {
  const sourceRoot = joinPath(source, "");
  let compared = 0;
  let forward = 0;
  // The run itself reports what cannot be read.
  for await (const { path, type } of walk(sourceRoot, { ...options, onError: () => {} })) {
    const from = type === "file" ? statIfPossible(path) : undefined;
    const onto = from && statIfPossible(joinPath(mirror, path.slice(sourceRoot.length)));
    if (!from || from.size !== onto?.size) continue;
    compared++;
    if (from.mtimeMs - onto.mtimeMs > ROUNDING_MS) forward++;
    if (compared === SAMPLE_FILES) break;
  }
  return forward > 0 && forward >= NEARLY_ALL * compared;
}
