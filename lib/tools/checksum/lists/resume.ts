// Works out where an earlier run stopped.
import { byteOrderKey, pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { textToBytes } from "../../../text/bytes.ts";
import { DIGEST_BYTES } from "../algorithms.ts";
import { NameColumn } from "../columns/name-column.ts";
import { isBlankOrComment } from "./escapes.ts";
import { formatLine, isSameStyle, type ListStyle } from "./formats.ts";
import type { OwnList } from "./own-list.ts";
import { PathSet } from "./path-set.ts";
import { Places } from "./places.ts";

function commonStartLength(one: NameColumn, other: NameColumn): number {
  const limit = Math.min(one.length, other.length);
  let length = 0;
  while (length < limit && one.at(length) === other.at(length)) length++;
  return length;
}

/** The names that are not listed yet. A name given twice is listed twice, as one clean run would have it. */
export function namesNotIn(listed: NameColumn, names: NameColumn, cwd: string | undefined): NameColumn {
  if (listed.length === 0) return names;
  // Usually the list is just the start of the names, and a set of a million of them is not needed.
  const start = commonStartLength(listed, names);
  const unmatched = new PathSet(cwd);
  for (let index = start; index < listed.length; index++) unmatched.add(listed.at(index));

  let unmatchedCount = listed.length - start;
  const pending = new NameColumn();
  for (let index = start; index < names.length; index++) {
    const name = names.at(index);
    if (unmatchedCount > 0 && unmatched.take(name)) unmatchedCount--;
    else pending.push(name);
  }
  return pending;
}

function lineWithDigestOf(digit: string, name: string, { format, algorithm }: ListStyle): Uint8Array {
  const digest = digit.repeat(2 * DIGEST_BYTES[algorithm]);
  return textToBytes(formatLine({ name, algorithm, digest }, format));
}

/** Whether `start` is the start, short of all, of the line that `name` would get, whatever its digest. */
function startsLineFor(start: Uint8Array, name: string, style: ListStyle): boolean {
  const withZeros = lineWithDigestOf("0", name, style);
  const withOnes = lineWithDigestOf("1", name, style);
  if (start.length >= withZeros.length) return false;
  return start.every((byte, index) => {
    const isInDigest = withZeros[index] !== withOnes[index];
    return isInDigest ? /[\da-f]/.test(String.fromCharCode(byte)) : byte === withZeros[index];
  });
}

function startsLineForAny(text: string, names: NameColumn, style: ListStyle): boolean {
  const bytes = textToBytes(text);
  for (const name of names) {
    if (startsLineFor(bytes, name, style)) return true;
  }
  return false;
}

/** Whether `start` is the start, short of all, of one of `names` in another spelling. */
function startsRespelledName(start: string, names: NameColumn, cwd: string | undefined): boolean {
  if (statIfPossible(pathFrom(cwd, start))?.isDirectory()) return true;
  if (start.endsWith("/")) return false;
  const places = new Places(cwd);
  // As bytes, since the cut may be inside a character.
  const startKey = byteOrderKey(places.ofFile(start));
  for (const name of names) {
    const key = byteOrderKey(places.ofFile(name));
    if (key.length > startKey.length && key.startsWith(startKey)) return true;
  }
  return false;
}

/** What a last line with no line end is. A crash leaves a torn one, and some editors leave a whole one. */
type Tail = { kind: "checksum"; name: string; style: ListStyle } | { kind: "comment" | "torn" | "not a list" };

interface TailOptions {
  /** The names that this run is to add. */
  pending: NameColumn;
  /** The style that it is to add them in. */
  style: ListStyle;
  resume: boolean | undefined;
  cwd: string | undefined;
}

export function classifyTail(list: OwnList, { pending, style, resume, cwd }: TailOptions): Tail {
  const tail = list.tail.replace(/\r$/, "");
  const startsPendingLine = startsLineForAny(tail, pending, style);
  if (resume && startsPendingLine) return { kind: "torn" };

  const entry = list.parse(tail);
  if (resume && entry?.format === "gnu" && startsRespelledName(entry.name, pending, cwd)) return { kind: "torn" };
  if (!entry && list.style && isBlankOrComment(tail)) return { kind: "comment" };
  if (entry && entry.format !== "other") {
    const { name, format, algorithm } = entry;
    const fitsList = !list.style || isSameStyle(entry, list.style);
    // A gnu line ends with the name, so it still parses when cut. Only the disk can tell whether it was.
    const isWhole = !startsPendingLine || (format === "gnu" && statIfPossible(pathFrom(cwd, name))?.isFile());
    if (fitsList && isWhole) return { kind: "checksum", name, style: { format, algorithm } };
  }
  return { kind: list.style || startsPendingLine ? "torn" : "not a list" };
}
