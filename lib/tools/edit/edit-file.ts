import { readFileSync, statSync } from "node:fs";
import type { Original } from "../../fs/copies.ts";
import { osPath } from "../../fs/names.ts";
import { rewriteFile } from "../../fs/rewrite-file.ts";
import { fileError, ToolError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { MIB } from "../../text/units.ts";
import { unifiedDiff } from "./diff.ts";
import { documentOf, type Document } from "./document.ts";

export const MAX_EDITABLE_MIB = 256;

/** The options that `replaceInFiles` and `setVariable` share. */
export interface EditOptions {
  /** Change nothing, and give the diff. */
  dryRun?: boolean;
  /** Keep the original under its name plus this suffix, numbered if that is taken. */
  backup?: string;
}

/** What happened to one file. */
export interface Edit {
  /** The file, as it was named or found. */
  path: string;
  /** How many matches or assignments it had. */
  matches: number;
  /** Whether its content changed, or in a dry run would have. */
  changed: boolean;
  /** A unified diff of the change. Only from a dry run. */
  diff?: string;
}

/** Works out a document's new text. It throws a `ToolError` with the reason if it cannot. */
export type Change = (document: Document) => { text: string; matches: number };

function readOriginal(path: string, maxMiB: number): Original & { bytes: Buffer } {
  try {
    const stats = statSync(osPath(path));
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > maxMiB * MIB) throw new Error(`it is larger than the limit of ${maxMiB} MiB`);
    return { path, stats, bytes: readFileSync(osPath(path)) };
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

/** `newBytes` is undefined if the text comes out the same. */
function applyChange(path: string, bytes: Buffer, change: Change): { matches: number; newBytes?: Uint8Array } {
  const document = documentOf(bytes);
  try {
    const { text, matches } = change(document);
    if (text === document.text) return { matches };
    return { matches, newBytes: document.toBytes(text) };
  } catch (cause) {
    if (!(cause instanceof ToolError)) throw cause;
    throw new ToolError(`cannot edit ${quote(path)}: ${cause.message}`, { hint: cause.hint, path, cause });
  }
}

/** Applies a change to a file's text. A file that comes out the same is not touched. */
export async function editFile(
  path: string,
  change: Change,
  options: EditOptions & { maxMiB?: number },
): Promise<Edit> {
  const { dryRun, backup, maxMiB = MAX_EDITABLE_MIB } = options;
  const original = readOriginal(path, maxMiB);
  const { matches, newBytes } = applyChange(path, original.bytes, change);
  if (!newBytes) return { path, matches, changed: false };
  if (dryRun) {
    const diff = await unifiedDiff(path, original.bytes, newBytes);
    return { path, matches, changed: true, diff };
  }
  await rewriteFile(original, [newBytes], { backup });
  return { path, matches, changed: true };
}
