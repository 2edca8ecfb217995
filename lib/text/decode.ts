import { isUtf8 } from "node:buffer";
import { bytesToText, textToBytes } from "./bytes.ts";

/** Bytes that come in chunks, such as a readable stream or a list of buffers. */
export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** `utf8` covers every ASCII-based encoding, since bytes that are not UTF-8 are kept (see bytes.ts). */
export type Encoding = "utf8" | "utf16le" | "utf16be";

export const BOM = "\ufeff";
const BYTES_TO_DETECT = 4;
const SAMPLE_BYTES = 256;

/** With no BOM, UTF-16 shows as a zero byte beside most characters, and always on the same side. */
function detectByZeroBytes(sample: Buffer): Encoding {
  let evenZeros = 0;
  let oddZeros = 0;
  for (const [index, byte] of sample.entries()) {
    if (byte !== 0) continue;
    if (index % 2 === 0) evenZeros++;
    else oddZeros++;
  }
  const manyOnOneSide = Math.max(evenZeros, oddZeros) > sample.length / 3;
  const fewOnTheOther = Math.min(evenZeros, oddZeros) <= sample.length / 16;
  if (!manyOnOneSide || !fewOnTheOther) return "utf8";
  return oddZeros > evenZeros ? "utf16le" : "utf16be";
}

/** The encoding of a text, from its first bytes. */
export function detectEncoding(head: Buffer): Encoding {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf16be";
  return detectByZeroBytes(head.subarray(0, SAMPLE_BYTES));
}

/** Valid UTF-8 beyond ASCII is rare by chance, so one such character tells damaged UTF-8 from a code page. */
export function hasMultiByteUtf8(bytes: Buffer): boolean {
  return /[\u0080-\ufffc]/.test(bytes.toString());
}

/** A short first line is enough too, or `tail -f` would show nothing until the second. */
function isEnoughToDetect(head: Buffer): boolean {
  return head.length >= BYTES_TO_DETECT || /^[\x01-\xfd]+\n$/.test(head.toString("latin1"));
}

/** How much of `bytes` can be decoded without cutting a character in two. */
function wholeLength(bytes: Buffer, encoding: Encoding): number {
  if (encoding !== "utf8") return bytes.length - (bytes.length % 2);
  // An unfinished UTF-8 character has at most three bytes.
  for (let index = bytes.length - 1; index >= bytes.length - 3; index--) {
    const byte = bytes[index];
    if (byte === undefined || byte < 0x80) break;
    const startsCharacter = byte >= 0xc0;
    if (startsCharacter) return index;
  }
  return bytes.length;
}

export function decodeBytes(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf8") return bytesToText(bytes);
  const whole = bytes.subarray(0, wholeLength(bytes, encoding));
  const littleEndian = encoding === "utf16be" ? Buffer.from(whole).swap16() : whole;
  const text = littleEndian.toString("utf16le");
  return whole.length < bytes.length ? `${text}\ufffd` : text;
}

export function encodeText(text: string, encoding: Encoding): Uint8Array {
  if (encoding === "utf8") return textToBytes(text);
  const bytes = Buffer.from(text, "utf16le");
  return encoding === "utf16be" ? bytes.swap16() : bytes;
}

/** Yields the text of each chunk, and the encoding. With a `known` encoding, a BOM is taken as part of the text. */
export async function* decodeChunks(source: ByteSource, known?: Encoding): AsyncGenerator<[string, Encoding]> {
  let encoding = known;
  let pending = Buffer.alloc(0);
  let expectsBom = known === undefined;

  function withoutBom(text: string): string {
    if (!expectsBom || text === "") return text;
    expectsBom = false;
    return text.startsWith(BOM) ? text.slice(1) : text;
  }

  for await (const chunk of source) {
    pending = Buffer.concat([pending, chunk]);
    if (!encoding && !isEnoughToDetect(pending)) continue;
    encoding ??= detectEncoding(pending);
    const length = wholeLength(pending, encoding);
    const text = decodeBytes(pending.subarray(0, length), encoding);
    yield [withoutBom(text), encoding];
    pending = pending.subarray(length);
  }
  encoding ??= detectEncoding(pending);
  yield [withoutBom(decodeBytes(pending, encoding)), encoding];
}

/** Bytes in a named encoding, such as `windows-1252`. Undefined if there is no such encoding. */
export function decodeAs(label: string, bytes: Uint8Array): string | undefined {
  try {
    // Without `stream`, some Node versions take windows-1252 for Latin-1 and lose the curly quotes.
    return new TextDecoder(label).decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

/**
 * A whole document as readable text. Its bytes count for more than the encodings that it declares, since saving it in
 * another encoding leaves the declaration as it was.
 */
export function decodeDocument(bytes: Buffer, declared: string[]): string {
  const encoding = detectEncoding(bytes);
  if (encoding !== "utf8" || isUtf8(bytes)) return decodeBytes(bytes, encoding).replace(BOM, "");

  for (const label of declared) {
    if (/^utf-?16/i.test(label)) continue;
    // A document that says UTF-8 and has none in it was saved in a code page.
    if (/^utf-?8$/i.test(label) && !hasMultiByteUtf8(bytes)) continue;
    const text = decodeAs(label, bytes);
    if (text !== undefined) return text;
  }
  // A Node that was built without ICU has no windows-1252.
  return decodeAs("windows-1252", bytes) ?? bytes.toString("latin1");
}

/** The text of a stream, in chunks, with no BOM. */
export async function* decodeText(source: ByteSource): AsyncGenerator<string> {
  for await (const [text] of decodeChunks(source)) yield text;
}
