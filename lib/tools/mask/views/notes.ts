// What `mask encode` says about its result, besides the sizes.
import { formatNumber } from "../../../script/mod.ts";
import { encodeCompact } from "../formats/compact-encoder.ts";
import { histogram } from "../histogram.ts";
import type { ImageMask } from "../image.ts";
import { SOLID, TRANSPARENT, type Mask } from "../mask.ts";

const MIN_BYTES_SAVED = 64;
/** Well-lit paper is no darker than this. */
const DARKEST_PAPER = 128;
/** Nor is the shadiest corner of a dim photograph darker than this. */
const DARKEST_PAPER_EDGE = 64;
const MIN_INK_SHARE = 0.005;
const MAX_INK_SHARE = 0.25;
/** How many levels, nearly unused, part the paper from the ink. */
const GAP_LEVELS = 16;
/** A smaller picture is an icon. */
const MIN_SHEET_PIXELS = 100 * 100;

/** Says so if the mask may well not be the picture that was meant. */
export function sourceWarning(mask: ImageMask): string | undefined {
  if (mask.guessed && mask.from === "brightness") {
    return "Using the brightness, since the alpha is only a rectangle (--from alpha keeps that)";
  }
  if (mask.guessed) return "The alpha leaves out what is drawn inside (--from brightness keeps that)";
  if (mask.pixels.every((level) => level === TRANSPARENT)) return "The mask is blank: every pixel is transparent";
  if (mask.pixels.every((level) => level === SOLID)) return "The mask is a solid block";
  return undefined;
}

/** Says so if the picture had colour. */
export function colorNote({ from, droppedColor }: ImageMask): string | undefined {
  return droppedColor ? `Colour was dropped: the mask is the picture's ${from}` : undefined;
}

/** The level that this share of the pixels are no lighter than. */
function percentile(counts: Uint32Array, share: number): number {
  let remaining = share * counts.reduce((sum, count) => sum + count);
  for (const [level, count] of counts.entries()) {
    remaining -= count;
    if (remaining <= 0) return level;
  }
  return TRANSPARENT;
}

function shareBelow(counts: Uint32Array, level: number): number {
  const sum = (part: Uint32Array): number => part.reduce((total, count) => total + count, 0);
  return sum(counts.subarray(0, level)) / sum(counts);
}

/** The level at which the paper ends, if a little ink lies well below it. This holds in dim and uneven light too. */
function levelAboveInk(counts: Uint32Array): number | undefined {
  for (let level = percentile(counts, MAX_INK_SHARE); level >= DARKEST_PAPER_EDGE; level--) {
    const ink = shareBelow(counts, level - GAP_LEVELS);
    const isGap = shareBelow(counts, level) - ink < ink / 4;
    if (isGap) return ink >= MIN_INK_SHARE ? level - GAP_LEVELS / 4 : undefined;
  }
  return undefined;
}

/** Suggests a `--white` if most of a mask that was made from the brightness is a light grey. */
export function paperNote(mask: Mask): string | undefined {
  const counts = histogram(mask);
  const paper = percentile(counts, 0.5);
  if (paper === TRANSPARENT) return undefined;
  // Ink hides how far the paper's grain reaches on the dark side, so it is measured on the light side.
  const grain = percentile(counts, 0.85) - paper;
  const evenWhite = paper - 4 * grain;
  const white = evenWhite >= DARKEST_PAPER ? evenWhite : levelAboveInk(counts);
  return white === undefined ? undefined : `The background is grey, not transparent. To clear it, try --white ${white}`;
}

/** Whether a mask is large and mostly solid, as the alpha of a sheet that was cut out or straightened is. */
export function isSlab(mask: Mask): boolean {
  return mask.pixels.length >= MIN_SHEET_PIXELS && percentile(histogram(mask), 0.5) === SOLID;
}

/** Suggests a `--white` if the solid part of `slab` is paper with ink on it. `drawing` is the picture's brightness. */
export function slabWarning(slab: Mask, drawing: Mask): string | undefined {
  const counts = histogram({ ...drawing, pixels: drawing.pixels.filter((_, index) => slab.pixels[index] === SOLID) });
  const white = levelAboveInk(counts);
  if (white === undefined || white < DARKEST_PAPER) return undefined;
  return `The alpha is only the outline of the paper. To keep what is on it, try --white ${white}`;
}

/** Says so if the compact format would take at most half of the classic one's bytes. */
export function compactNote(mask: Mask, classicBytes: number): string | undefined {
  const compactBytes = encodeCompact(mask).length;
  if (2 * compactBytes > classicBytes || classicBytes - compactBytes < MIN_BYTES_SAVED) return undefined;
  return `With --format compact it would be ${formatNumber(compactBytes)} bytes, not ${formatNumber(classicBytes)}`;
}
