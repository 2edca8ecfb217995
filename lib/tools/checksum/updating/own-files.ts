// The hidden files that `--update` keeps beside a list.
import { basename, dirname } from "node:path";
import { joinPath } from "../../../fs/names.ts";
import { realPathIfPossible } from "../../../fs/stat.ts";
import { isTemporaryFile } from "../../../fs/temporary.ts";

const HIDDEN_FILE = /(?:^|\/)\.[^/]*\.md5list-(?:records|history)$/;

/** Beside the list itself, if `list` is a symlink. */
export function hiddenFileOf(list: string, kind: "records" | "history"): string {
  const target = realPathIfPossible(list) ?? list;
  return joinPath(dirname(target), `.${basename(target)}.md5list-${kind}`);
}

/** Such a file is never listed or called new, whichever list it belongs to. */
export function isOwnFile(path: string): boolean {
  // This runs for every file, and most fail the first test.
  return (path.includes(".md5list-") && HIDDEN_FILE.test(path)) || isTemporaryFile(path);
}
