import { closeSync, openSync, readSync } from "node:fs";
import { inspect } from "node:util";
import { FIND_KEYS, findInBatches, type FindOptions } from "../../fs/find-files.ts";
import { withShortPath } from "../../fs/long-path.ts";
import { osPath, pathFrom } from "../../fs/names.ts";
import { TimeSlice } from "../../process/time-slice.ts";
import { asBuffer } from "../../text/bytes.ts";
import { detectEncoding } from "../../text/decode.ts";
import { fileError, rethrow, UsageError } from "../../text/errors.ts";
import { gunzipIfNeeded } from "../../text/gunzip.ts";
import { LONG_LINE_MIB, readLines } from "../../text/lines.ts";
import { refuseMisspeltOptions, type OptionKeys } from "../../text/options.ts";

/** The options of `searchFiles`: those of `findFiles`, and these. */
export interface SearchOptions extends FindOptions {
  /** Match in either letter case. */
  ignoreCase?: boolean;
  /** Also search the binary files in a directory: those with a NUL near their start. */
  binary?: boolean;
}

/** A line that matched. */
export interface SearchMatch {
  /** The file that the line is in. */
  path: string;
  /** From 1. */
  lineNumber: number;
  /** Without its line end. */
  line: string;
}

const SEARCH_KEYS: OptionKeys<SearchOptions> = { ...FIND_KEYS, ignoreCase: true, binary: true };
const CHUNK_BYTES = 64 * 1024;

function lineMatcher(pattern: string | RegExp, ignoreCase: boolean): (line: string) => boolean {
  if (typeof pattern === "string" && pattern !== "") {
    const lowerCase = pattern.toLowerCase();
    return ignoreCase ? (line) => line.toLowerCase().includes(lowerCase) : (line) => line.includes(pattern);
  }
  if (!(pattern instanceof RegExp)) {
    throw new UsageError(`searchFiles takes text or a RegExp to look for, not ${inspect(pattern)}`, {
      hint: 'Try: searchFiles("/etc", "timeout")',
    });
  }
  // With `g`, each test would start where the last match ended.
  const flags = pattern.flags.replace("g", "");
  const regex = new RegExp(pattern, ignoreCase && !pattern.ignoreCase ? `${flags}i` : flags);
  return (line) => regex.test(line);
}

/** Read synchronously, since a stream costs more to set up than a small file does to read. */
// eslint-disable-next-line @typescript-eslint/require-await -- gunzipIfNeeded takes an async source
async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const fd = withShortPath(path, (short) => openSync(osPath(short), "r"));
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(fd, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(fd);
  }
}

/** Passes text on, and yields nothing for a binary file. */
async function* textOnly(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let isFirst = true;
  for await (const chunk of source) {
    const isBinary = isFirst && chunk.includes(0) && detectEncoding(asBuffer(chunk)) === "utf8";
    if (isBinary) return;
    isFirst = false;
    yield chunk;
  }
}

/**
 * Yields each line that contains `pattern`, in the files under one directory or several, as `grep -rn` does. A string
 * is matched as it is. It reads UTF-16 and gzipped files too. Binary files are skipped, unless they are named as roots.
 *
 * Without `onError`, a file that cannot be read throws.
 *
 * @example
 * for await (const { path, lineNumber, line } of searchFiles("/etc", /^PermitRootLogin/, { onError: console.error })) {
 *   console.log(`${path}:${lineNumber}:${line}`);
 * }
 */
export async function* searchFiles(
  roots: string | readonly string[],
  pattern: string | RegExp,
  options: SearchOptions = {},
): AsyncGenerator<SearchMatch> {
  refuseMisspeltOptions("searchFiles", options, SEARCH_KEYS);
  const { ignoreCase = false, binary = false, cwd, onError = rethrow, signal } = options;
  const isMatch = lineMatcher(pattern, ignoreCase);
  const rootList = [roots].flat();
  const slice = new TimeSlice();

  async function* searchFile(path: string): AsyncGenerator<SearchMatch> {
    const skipsBinary = !binary && !rootList.includes(path);
    const chunks = gunzipIfNeeded(fileChunks(pathFrom(cwd, path)));
    const source = skipsBinary ? textOnly(chunks) : chunks;
    for await (const { lines, firstLineNumber } of readLines(source, { maxMiB: LONG_LINE_MIB })) {
      for (const [index, line] of lines.entries()) {
        if (isMatch(line)) yield { path, lineNumber: firstLineNumber + index, line };
      }
      if (slice.isOver) await slice.yield(signal);
    }
  }

  for await (const paths of findInBatches(rootList, options)) {
    for (const path of paths) {
      if (slice.isOver) await slice.yield(signal);
      try {
        yield* searchFile(path);
      } catch (error) {
        signal?.throwIfAborted();
        onError(fileError("search", path, error));
      }
    }
  }
}
