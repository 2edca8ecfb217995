import type { ByteSource } from "../../../text/decode.ts";
import { gunzipIfNeeded } from "../../../text/gunzip.ts";
import { LineTooLongError, readLines, type LineBatch } from "../../../text/lines.ts";
import type { Algorithm } from "../algorithms.ts";
import type { ChecksumEntry } from "./formats.ts";
import { ListParser, type ParsedPart, type ParserOptions } from "./list-parser.ts";

/** The next part of a list that is being read. */
export interface ListPart {
  /** Its checksums, in order. A digest that stands alone, as in a sidecar, has the name `-`. */
  entries: ChecksumEntry[];
  /** The numbers of the lines that are no checksum, header or comment. */
  unreadableLines: number[];
}

/** The options of `readChecksumList`. */
export interface ReadListOptions {
  /** The algorithm of digests that have no tag, where their length allows it. */
  algorithm?: Algorithm;
  /** The list's name, such as `B2SUMS`, which may say the same. */
  path?: string;
}

/** With this many unreadable lines and no checksum yet, the file is something else, and may be huge. */
const GIVE_UP_AFTER = 1000;
const PREVIEW_LINES = 100;

async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  yield* source;
}

/** The first batch has enough lines for a preview, however the bytes arrive. */
async function* batchesOf(source: ByteSource): AsyncGenerator<Pick<LineBatch, "lines" | "firstLineNumber">> {
  let head: string[] = [];
  try {
    for await (const batch of readLines(gunzipIfNeeded(chunksOf(source)))) {
      if (head.length >= PREVIEW_LINES) {
        yield batch;
        continue;
      }
      head = head.concat(batch.lines);
      if (head.length >= PREVIEW_LINES) yield { lines: head, firstLineNumber: 1 };
    }
  } finally {
    // The lines before a failure still count.
    if (head.length > 0 && head.length < PREVIEW_LINES) yield { lines: head, firstLineNumber: 1 };
  }
}

/** `readChecksumList`, with all that a check needs to explain itself. */
export async function* parseList(source: ByteSource, options: ParserOptions): AsyncGenerator<ParsedPart> {
  const parser = new ListParser(options);
  let entryCount = 0;
  let unreadableCount = 0;
  try {
    for await (const { lines, firstLineNumber } of batchesOf(source)) {
      if (firstLineNumber === 1) parser.preview(lines.slice(0, PREVIEW_LINES));
      const part = await parser.parse(lines, firstLineNumber);
      entryCount += part.entries.length;
      unreadableCount += part.unreadableLines.length;
      yield part;
      if (entryCount === 0 && unreadableCount >= GIVE_UP_AFTER) return;
    }
  } catch (error) {
    if (!(error instanceof LineTooLongError)) throw error;
    parser.reject(error.lineNumber);
  }
  const last = parser.end();
  if (last.entries.length > 0 || last.unreadableLines.length > 0) yield last;
}

/**
 * Reads a checksum list from a stream of bytes, a part at a time. It knows the formats of md5list, `md5sum` and its
 * relatives, BSD, OpenSSL, SFV, hashdeep, ExactFile, Debian, `Get-FileHash` and `certutil`. The list may be gzipped or
 * clearsigned, but no signature is checked. A line that it cannot read is given by its number.
 *
 * @example
 * for await (const { entries } of readChecksumList(fs.createReadStream("photos.md5"))) {
 *   for (const { name, digest } of entries) console.log(digest, name);
 * }
 */
export async function* readChecksumList(source: ByteSource, options: ReadListOptions = {}): AsyncGenerator<ListPart> {
  for await (const { entries, unreadableLines } of parseList(source, options)) yield { entries, unreadableLines };
}
