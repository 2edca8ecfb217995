import { rethrow, UsageError, type ToolError } from "../../../text/errors.ts";
import { globMatcher, matchesFileOrParent } from "../../../fs/glob.ts";
import { pathFrom } from "../../../fs/names.ts";
import { findInBatches, type PassedOverOptions } from "../../../fs/find-files.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import type { ByteSource } from "../../../text/decode.ts";
import { LineTooLongError, readLines } from "../../../text/lines.ts";
import type { WalkOptions } from "../../../fs/walk.ts";
import { NameColumn } from "../columns/name-column.ts";
import { isOutOfDescriptors, noDescriptorError } from "../hashing/descriptors.ts";
import type { NamePart } from "../hashing/hash-batches.ts";
import { isOwnFile } from "../updating/own-files.ts";

interface FileNameOptions extends WalkOptions, PassedOverOptions {
  /** Told now and then how many names there are so far. */
  onCount?: (count: number) => void;
}

/** The first part is just more than a job that needs no workers, so that they start early. */
const NAMES_IN_FIRST_PART = 512;
const NAMES_PER_PART = 4096;

/** The regular files under each root, in a stable order, each once. A root may itself be a file. */
export async function* findFileParts(roots: readonly string[], options: FileNameOptions): AsyncGenerator<NamePart> {
  function onError(error: ToolError): void {
    if (isOutOfDescriptors(error)) throw noDescriptorError();
    (options.onError ?? rethrow)(error);
  }

  let partLength = NAMES_IN_FIRST_PART;
  let names = NameColumn.withRoomFor(partLength);
  let earlierCount = 0;
  for await (const paths of findInBatches(roots, { ...options, onError })) {
    for (const path of paths) {
      if (isOwnFile(path)) continue;
      if (names.length === partLength) {
        earlierCount += names.length;
        options.onCount?.(earlierCount);
        yield { names, isLast: false };
        partLength = NAMES_PER_PART;
        names = NameColumn.withRoomFor(partLength);
      }
      names.push(path);
    }
    options.onCount?.(earlierCount + names.length);
  }
  yield { names, isLast: true };
}

interface ReadNamesOptions extends FileNameOptions {
  /** The names are separated by NUL, as `find -print0` writes them. */
  nul?: boolean;
}

function wrongSeparator(message: string, nul: boolean | undefined): UsageError {
  const hint = nul ? "Leave out -0 if there is one name per line" : "Add -0 for names from find -print0";
  return new UsageError(message, { hint });
}

/** The name on a line, which is empty for a blank line. */
function nameOnLine(line: string, cwd: string | undefined): string {
  const endsWithCrOrIsBlank = /\r$|^\s+$/.test(line);
  if (!endsWithCrOrIsBlank) return line;
  // A name may really end in CR, as macOS's "Icon\r" does, or be all spaces. Only the disk can tell.
  if (statIfPossible(pathFrom(cwd, line))) return line;
  return line.trim() === "" ? "" : line.slice(0, -1);
}

/** The names in a text of one name per line, or with NULs between them. */
export async function readFileNames(source: ByteSource, options: ReadNamesOptions): Promise<NameColumn> {
  const { nul, cwd } = options;
  const isExcluded = await globMatcher(options.exclude);
  const names = new NameColumn();
  try {
    for await (const { lines } of readLines(source, { nul, keepCr: true })) {
      for (const line of lines) {
        if (line.includes("\0")) throw wrongSeparator("the file names have NUL bytes in them", nul);
        const name = nul ? line : nameOnLine(line, cwd);
        if (name === "" || isOwnFile(name)) continue;
        if (isExcluded && matchesFileOrParent(name, isExcluded)) continue;
        names.push(name);
      }
      options.onCount?.(names.length);
    }
  } catch (error) {
    if (error instanceof LineTooLongError) throw wrongSeparator(`cannot read the file names: ${error.message}`, nul);
    throw error;
  }
  return names;
}
