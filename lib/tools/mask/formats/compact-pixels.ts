// The questions that the compact format asks about each pixel: see docs/formats.md.
//
// The same code encodes and decodes. An encoder passes each true answer to the model and gets it back. A decoder's
// levels are all still 0, so the answers that it passes mean nothing, and it gets back those that were read.
import { LEVEL_COUNT, SOLID, TRANSPARENT, type Mask } from "../mask.ts";
import { Model, PLAIN_COUNTER } from "./compact-model.ts";
import type { RangeCoder } from "./range-coder.ts";

const IS_TRANSPARENT = 0;
const IS_SOLID = 1;

/** How far the neighbours reach to each side. The rows have this many transparent pixels at both ends. */
const MARGIN = 2;
const NEIGHBOUR_COUNT = 11;

/** The row that is being coded, and the two above it. */
interface Rows {
  current: Uint8Array;
  above: Uint8Array;
  twoAbove: Uint8Array;
}

/** Codes which greys the picture has, and returns them in rising order. */
function codeGreys(model: Model, levelCounts: Uint32Array): number[] {
  const greys: number[] = [];
  for (let level = SOLID + 1; level < TRANSPARENT; level++) {
    const isUsed = model.codePlain(PLAIN_COUNTER.levelUsed, levelCounts[level] !== 0);
    if (isUsed) greys.push(level);
  }
  return greys;
}

/**
 * Fills in the neighbours of the pixel at `column` of the rows, in this order:
 *
 *       9 5 6
 *     7 2 1 3 8
 *     4 0 ?
 */
function readNeighbours({ current, above, twoAbove }: Rows, column: number, neighbours: Int32Array): void {
  neighbours[0] = current[column - 1]!;
  neighbours[1] = above[column]!;
  neighbours[2] = above[column - 1]!;
  neighbours[3] = above[column + 1]!;
  neighbours[4] = current[column - 2]!;
  neighbours[5] = twoAbove[column]!;
  neighbours[6] = twoAbove[column + 1]!;
  neighbours[7] = above[column - 2]!;
  neighbours[8] = above[column + 2]!;
  neighbours[9] = twoAbove[column - 1]!;
  // The last is the level that the slope of the nearest three leads to.
  const gradient = neighbours[0] + neighbours[1] - neighbours[2];
  neighbours[10] = Math.max(SOLID, Math.min(TRANSPARENT, gradient));
}

/** Whether neighbours 0 to 9 are all equal. It is spelled out, since this is most of the work for most pixels. */
function isFlat({ current, above, twoAbove }: Rows, column: number): boolean {
  const level = current[column - 1];
  return (
    current[column - 2] === level &&
    above[column - 2] === level &&
    above[column - 1] === level &&
    above[column] === level &&
    above[column + 1] === level &&
    above[column + 2] === level &&
    twoAbove[column - 1] === level &&
    twoAbove[column] === level &&
    twoAbove[column + 1] === level
  );
}

/** A binary search among the greys. */
function codeGrey(model: Model, greys: number[], level: number): number {
  let low = 0;
  let high = greys.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    const isAtLeastMiddle = model.codeAnswer(IS_SOLID + middle, level >= greys[middle]!);
    if (isAtLeastMiddle) low = middle;
    else high = middle;
  }
  // Only a corrupt payload has a grey pixel and no greys.
  return greys[low] ?? SOLID;
}

/** Codes the set of greys and then every pixel. An encoder gives `levelCounts`; a decoder gets `pixels` filled in. */
export function codePixels(
  coder: RangeCoder,
  { width, height, pixels }: Mask,
  { levelCounts = new Uint32Array(LEVEL_COUNT) }: { levelCounts?: Uint32Array } = {},
): void {
  const model = new Model(coder);
  const greys = codeGreys(model, levelCounts);
  const neighbours = new Int32Array(NEIGHBOUR_COUNT);

  function codePixel(rows: Rows, column: number, level: number): number {
    // Most pixels are in a flat area, where one cheap bit says that they are like their neighbours.
    if (isFlat(rows, column)) {
      const flatLevel = rows.current[column - 1]!;
      const counter = flatLevel === TRANSPARENT ? PLAIN_COUNTER.flatTransparent : PLAIN_COUNTER.flatOther;
      const isSame = model.codePlain(counter, level === flatLevel);
      if (isSame) return flatLevel;
    }
    readNeighbours(rows, column, neighbours);
    model.setNeighbours(neighbours);
    const isTransparent = model.codeAnswer(IS_TRANSPARENT, level === TRANSPARENT);
    if (isTransparent) return TRANSPARENT;
    const isSolid = model.codeAnswer(IS_SOLID, level === SOLID);
    if (isSolid) return SOLID;
    return codeGrey(model, greys, level);
  }

  const blankRow = (): Uint8Array => new Uint8Array(width + 2 * MARGIN).fill(TRANSPARENT);
  let rows: Rows = { current: blankRow(), above: blankRow(), twoAbove: blankRow() };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const level = codePixel(rows, MARGIN + x, pixels[y * width + x]!);
      pixels[y * width + x] = level;
      rows.current[MARGIN + x] = level;
    }
    // The oldest row is reused for the next.
    rows = { current: rows.twoAbove, above: rows.current, twoAbove: rows.above };
  }
}
