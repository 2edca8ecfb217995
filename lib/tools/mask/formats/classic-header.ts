// The header of the classic format: see docs/formats.md.
import { ToolError } from "../../../text/errors.ts";
import { checkSize, TRANSPARENT } from "../mask.ts";
import { viewOf } from "./bytes.ts";

/** The classic format's T and L: the bits in the length of a transparent run, and of any other. Each is from 0 to 8. */
export type RunBits = readonly [transparent: number, translucent: number];

export interface ClassicHeader {
  payloadBits: number;
  width: number;
  height: number;
  runBits: RunBits;
  /** The levels besides transparent. The payload refers to them by index. */
  levels: number[];
}

/** Where each field is. */
export const CLASSIC_OFFSET = {
  payloadBits: 0,
  width: 2,
  height: 3,
  transparentBits: 4,
  translucentBits: 5,
  levelCount: 6,
  levels: 7,
};

/** The fields before the table of levels, and the zero after it. */
export const HEADER_BYTES = 8;
export const MAX_RUN_BITS = 8;
export const BYTES_TO_RECOGNISE = CLASSIC_OFFSET.translucentBits + 1;

/** The bits that an index into so many levels takes: log₂ of their number, rounded up. */
export function indexBits(levelCount: number): number {
  return levelCount > 1 ? 32 - Math.clz32(levelCount - 1) : 0;
}

function runBitsOf(bytes: Uint8Array): RunBits {
  return [bytes[CLASSIC_OFFSET.transparentBits]!, bytes[CLASSIC_OFFSET.translucentBits]!];
}

/** The format has no signature, but few other files have two such small numbers in these places. */
export function looksClassic(bytes: Uint8Array): boolean {
  return bytes.length >= BYTES_TO_RECOGNISE && runBitsOf(bytes).every((bits) => bits <= MAX_RUN_BITS);
}

/** The length that the header calls for, in a file that `looksClassic`. */
export function classicLength(bytes: Uint8Array): number {
  const levelCount = bytes[CLASSIC_OFFSET.levelCount] ?? 0;
  const payloadBits = viewOf(bytes).getUint16(CLASSIC_OFFSET.payloadBits, true);
  return HEADER_BYTES + levelCount + Math.ceil(payloadBits / 8);
}

/** Reads the header of a file that `looksClassic`, and checks it against the file's length. */
export function readClassicHeader(bytes: Uint8Array): ClassicHeader {
  const length = classicLength(bytes);
  if (bytes.length !== length) {
    const problem = bytes.length < length ? "cut off" : "too long";
    throw new ToolError(`it is ${problem}: its header calls for ${length} bytes, not ${bytes.length}`);
  }

  const file = viewOf(bytes);
  const width = file.getUint8(CLASSIC_OFFSET.width);
  const height = file.getUint8(CLASSIC_OFFSET.height);
  checkSize(width, height);

  const levelsEnd = CLASSIC_OFFSET.levels + file.getUint8(CLASSIC_OFFSET.levelCount);
  const levels = [...bytes.subarray(CLASSIC_OFFSET.levels, levelsEnd)];
  const hasRepeats = new Set(levels).size < levels.length;
  if (hasRepeats || levels.includes(TRANSPARENT) || bytes[levelsEnd] !== 0) {
    throw new ToolError("its table of levels is corrupt");
  }
  const payloadBits = file.getUint16(CLASSIC_OFFSET.payloadBits, true);
  return { payloadBits, width, height, runBits: runBitsOf(bytes), levels };
}

/** The part of a file after its header. It shares the file's memory. */
export function payloadOf(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(HEADER_BYTES + bytes[CLASSIC_OFFSET.levelCount]!);
}
