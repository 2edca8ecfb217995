// Writes the classic format: see docs/formats.md.
import { asBuffer } from "../../../text/bytes.ts";
import { ToolError } from "../../../text/errors.ts";
import { TRANSPARENT, type Mask } from "../mask.ts";
import { BitWriter } from "./bit-writer.ts";
import {
  CLASSIC_OFFSET,
  HEADER_BYTES,
  indexBits,
  MAX_RUN_BITS,
  payloadOf,
  type ClassicHeader,
  type RunBits,
} from "./classic-header.ts";
import { flipRows } from "./classic.ts";

/** The mask needs the compact format. */
export class TooLargeForClassic extends ToolError {
  override name = "TooLargeForClassic";
}

/** So many transparent pixels, and then so many others. */
interface Run {
  transparent: number;
  translucent: number;
}

const MAX_SIDE = 255;
const MAX_PAYLOAD_BITS = 65_535;
/** What the original program always used. */
const ORIGINAL_RUN_BITS: RunBits = [6, 3];

/** `6,3`. Undefined for anything else. */
export function parseRunBits(text: string): RunBits | undefined {
  const match = /^([0-8]),([0-8])$/.exec(text);
  return match ? [Number(match[1]), Number(match[2])] : undefined;
}

/** Each count is as large as it can be. Undefined if a width of 0 bits leaves some pixel out of reach. */
function runsOf(pixels: Uint8Array, [transparentBits, translucentBits]: RunBits): Run[] | undefined {
  const maxTransparent = 2 ** transparentBits - 1;
  const maxTranslucent = 2 ** translucentBits - 1;
  const runs: Run[] = [];
  let position = 0;
  while (position < pixels.length) {
    const start = position;
    const transparentLimit = Math.min(pixels.length, start + maxTransparent);
    while (position < transparentLimit && pixels[position] === TRANSPARENT) position++;

    const middle = position;
    const translucentLimit = Math.min(pixels.length, middle + maxTranslucent);
    while (position < translucentLimit && pixels[position] !== TRANSPARENT) position++;

    if (position === start) return undefined;
    runs.push({ transparent: middle - start, translucent: position - middle });
  }
  return runs;
}

/** The bits that all the run lengths take. */
function sizeOfRuns(runs: Run[], [transparentBits, translucentBits]: RunBits): number {
  return runs.length * (transparentBits + translucentBits);
}

/** Tries every pair of widths. The original pair wins a tie. */
function smallestRunBits(pixels: Uint8Array): RunBits {
  const candidates = [ORIGINAL_RUN_BITS];
  for (let transparent = 0; transparent <= MAX_RUN_BITS; transparent++) {
    for (let translucent = 0; translucent <= MAX_RUN_BITS; translucent++) candidates.push([transparent, translucent]);
  }

  let best = ORIGINAL_RUN_BITS;
  let bestSize = Infinity;
  for (const candidate of candidates) {
    const runs = runsOf(pixels, candidate);
    if (!runs) continue;
    const size = sizeOfRuns(runs, candidate);
    if (size >= bestSize) continue;
    best = candidate;
    bestSize = size;
  }
  return best;
}

function isValidWidth(bits: number): boolean {
  return Number.isInteger(bits) && bits >= 0 && bits <= MAX_RUN_BITS;
}

/** A whole file with this header, in which the payload is still zeros. */
function newClassicFile({ payloadBits, width, height, runBits, levels }: ClassicHeader): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + levels.length + Math.ceil(payloadBits / 8));
  const file = asBuffer(bytes);
  file.writeUInt16LE(payloadBits, CLASSIC_OFFSET.payloadBits);
  file.writeUInt8(width, CLASSIC_OFFSET.width);
  file.writeUInt8(height, CLASSIC_OFFSET.height);
  file.writeUInt8(runBits[0], CLASSIC_OFFSET.transparentBits);
  file.writeUInt8(runBits[1], CLASSIC_OFFSET.translucentBits);
  file.writeUInt8(levels.length, CLASSIC_OFFSET.levelCount);
  file.set(levels, CLASSIC_OFFSET.levels);
  return bytes;
}

/** Without `chosenBits`, it uses the widths that give the smallest file. */
export function encodeClassic(mask: Mask, chosenBits?: RunBits): Uint8Array {
  const { width, height } = mask;
  if (width > MAX_SIDE || height > MAX_SIDE) {
    throw new TooLargeForClassic(`it is ${width}×${height}, and the classic format stops at 255×255`);
  }
  if (chosenBits && !chosenBits.every(isValidWidth)) throw new RangeError("run bits are from 0 to 8");

  const pixels = flipRows(mask);
  const runBits = chosenBits ?? smallestRunBits(pixels);
  const runs = runsOf(pixels, runBits);
  if (!runs) throw new ToolError("a run length of 0 bits cannot hold its pixels");

  const visiblePixels = pixels.filter((level) => level !== TRANSPARENT);
  const levels = [...new Set(visiblePixels)];
  const bitsPerIndex = indexBits(levels.length);
  const payloadBits = sizeOfRuns(runs, runBits) + visiblePixels.length * bitsPerIndex;
  if (payloadBits > MAX_PAYLOAD_BITS) {
    throw new TooLargeForClassic(`it needs ${payloadBits} bits, and the classic format stops at 65,535`);
  }

  const bytes = newClassicFile({ payloadBits, width, height, runBits, levels });
  const writer = new BitWriter(payloadOf(bytes));
  const [transparentBits, translucentBits] = runBits;
  let written = 0;
  for (const { transparent, translucent } of runs) {
    writer.write(transparent, transparentBits);
    writer.write(translucent, translucentBits);
    for (const level of visiblePixels.subarray(written, written + translucent)) {
      writer.write(levels.indexOf(level), bitsPerIndex);
    }
    written += translucent;
  }
  return bytes;
}
