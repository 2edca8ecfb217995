import { isUtf8 } from "node:buffer";
import { BOM, decodeBytes, detectEncoding, encodeText, hasMultiByteUtf8, type Encoding } from "../../text/decode.ts";
import { ToolError } from "../../text/errors.ts";

/** Text that turns back into exactly the bytes that it came from. */
export interface Document {
  /** Without its BOM. */
  text: string;
  lineEnd: string;
  isBinary: boolean;
  /** What the user typed, as this document would hold it. */
  fromTyped(typed: string): string;
  toBytes(text: string): Uint8Array;
}

type DocumentEncoding = Encoding | "latin1";

function isUtf16Text(bytes: Buffer, encoding: Encoding): boolean {
  if (encoding === "utf8" || bytes.length % 2 !== 0) return false;
  const hasBom = bytes[0] === 0xfe || bytes[0] === 0xff;
  // With no BOM, a binary file of small numbers looks like UTF-16 too, but has no lines.
  const newline = encoding === "utf16le" ? "\n\0" : "\0\n";
  return hasBom || bytes.includes(newline);
}

export function utf8OrLatin1(bytes: Buffer): "utf8" | "latin1" {
  return isUtf8(bytes) || hasMultiByteUtf8(bytes) ? "utf8" : "latin1";
}

function encodingOf(bytes: Buffer): DocumentEncoding {
  const detected = detectEncoding(bytes);
  return isUtf16Text(bytes, detected) ? detected : utf8OrLatin1(bytes);
}

function encode(text: string, encoding: DocumentEncoding): Uint8Array {
  if (encoding !== "latin1") return encodeText(text, encoding);
  if (/[^\0-\xff]/.test(text)) throw new ToolError("it is in Latin-1, which cannot hold the new text");
  return Buffer.from(text, "latin1");
}

/** `bytesToText` keeps each byte that is not UTF-8 as a lone surrogate. This takes those bytes for Latin-1. */
function strayBytesToLatin1(text: string): string {
  return text.replace(/[\udc80-\udcff]/gu, (surrogate) => String.fromCharCode(surrogate.charCodeAt(0) & 0xff));
}

/** What is known of a text that is read a part at a time. */
export interface KnownForm {
  encoding?: DocumentEncoding;
  /** That of its first line. Only the part that has that line can start with a BOM. */
  lineEnd?: string;
}

export function documentOf(bytes: Buffer, known: KnownForm = {}): Document {
  const encoding = known.encoding ?? encodingOf(bytes);
  const whole = encoding === "latin1" ? bytes.toString("latin1") : decodeBytes(bytes, encoding);
  const bom = known.lineEnd === undefined && whole.startsWith(BOM) ? BOM : "";
  return {
    text: whole.slice(bom.length),
    lineEnd: known.lineEnd ?? /\r?\n/.exec(whole)?.[0] ?? "\n",
    isBinary: whole.includes("\0"),
    fromTyped: (typed) => (encoding === "utf8" ? typed : strayBytesToLatin1(typed)),
    toBytes: (text) => encode(bom + text, encoding),
  };
}
