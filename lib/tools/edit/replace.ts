import { setImmediate } from "node:timers/promises";
import { readFileHead } from "../../fs/own-output.ts";
import { statIfPossible } from "../../fs/stat.ts";
import { rethrow, ToolError, type FailureOptions } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { MIB } from "../../text/units.ts";
import { documentOf } from "./document.ts";
import { editFile, type Change, type Edit, type EditOptions } from "./edit-file.ts";
import { editLargeFile } from "./replace/edit-large-file.ts";
import { filesToEdit, type FileToEdit } from "./replace/files-to-edit.ts";
import type { MatchOptions } from "./replace/pattern.ts";
import { changeBlocks, changeWhole, type ChangedBlock } from "./replace/stream.ts";
import { substitution, worksByLines, type Pair } from "./replace/substitute.ts";

/** The options of `replaceInFiles`. */
export interface ReplaceOptions extends MatchOptions, EditOptions, FailureOptions {
  /** In a directory, only the files that match one of these globs. */
  include?: readonly string[];
  /** Globs to leave out. A directory that matches is not entered. */
  exclude?: readonly string[];
  /** Stops the work when it is aborted. The file being edited is left as it was. */
  signal?: AbortSignal;
}

const REPLACE_KEYS: OptionKeys<ReplaceOptions> = {
  regex: true,
  ignoreCase: true,
  include: true,
  exclude: true,
  backup: true,
  dryRun: true,
  onError: true,
  signal: true,
};

/** A file above this size is changed a block at a time, where the pairs allow it. */
const STREAM_ABOVE_BYTES = MIB;
/** A smaller file is read whole as quickly as its start is. */
const PEEK_ABOVE_BYTES = 16_384;

/** Most binary files show it at once, and need not be read whole. */
function startsAsBinary(path: string): boolean {
  const head = Buffer.from(readFileHead(path), "latin1");
  return documentOf(head).isBinary;
}

/** A binary file is left alone: without a word if it was found in a directory, and as a failure if it was named. */
function onlyIfText(change: Change, { isNamed }: FileToEdit): Change {
  return (document) => {
    if (!document.isBinary) return change(document);
    if (isNamed) throw new ToolError("it is a binary file");
    return { text: document.text, matches: 0 };
  };
}

/**
 * Replaces text in files, and in the text files under directories, and yields what happened to each one that matched.
 * Each pair applies to the result of the one before. It does its work only as it is iterated.
 *
 * Without `onError`, the first file that cannot be edited throws. An unknown option is refused.
 *
 * @example
 * for await (const { diff } of replaceInFiles(["sites"], [["old.example.org", "new.example.org"]], { dryRun: true })) {
 *   console.log(diff);
 * }
 */
export async function* replaceInFiles(
  paths: string | readonly string[],
  pairs: readonly Pair[],
  options: ReplaceOptions = {},
): AsyncGenerator<Edit> {
  refuseUnknownOptions("replaceInFiles", options, REPLACE_KEYS);
  const { onError = rethrow, signal } = options;
  const substitute = substitution(pairs, options);
  // A diff needs the whole file.
  const canStream = !options.dryRun && worksByLines(pairs, options);
  const roots = typeof paths === "string" ? [paths] : paths;

  for (const file of await filesToEdit(roots, options)) {
    let edit: Edit | undefined;
    try {
      const { path } = file;
      const stats = statIfPossible(path);
      const size = stats?.isFile() ? stats.size : 0;
      if (!file.isNamed && size > PEEK_ABOVE_BYTES && startsAsBinary(path)) continue;
      if (canStream && stats && size > STREAM_ABOVE_BYTES)
        edit = await editLargeFile({ path, stats }, substitute, options);
      edit ??= await editFile(path, onlyIfText(substitute, file), options);
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof ToolError)) throw error;
      onError(error);
    }
    if (edit && edit.matches > 0) yield edit;
    // The work is synchronous, so signals need a turn.
    await setImmediate();
    signal?.throwIfAborted();
  }
}

/** Replaces text in a stream, as it arrives. If a match may span lines, it is read whole first. */
export async function* replaceInStream(
  source: AsyncIterable<Uint8Array>,
  pairs: readonly Pair[],
  options: MatchOptions,
): AsyncGenerator<ChangedBlock> {
  const substitute = substitution(pairs, options);
  if (worksByLines(pairs, options)) yield* changeBlocks(source, substitute);
  else yield await changeWhole(source, substitute);
}
