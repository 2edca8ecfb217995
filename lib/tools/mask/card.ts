// Tells a picture whose alpha holds the drawing from one whose alpha is only the outline of a card that it is drawn on.
import { LEVEL_COUNT } from "./mask.ts";

/** A picture's alpha and brightness, one byte of each for a pixel. */
export interface Channels {
  width: number;
  height: number;
  alpha: Uint8Array;
  brightness: Uint8Array;
}

/** A `card` is a rectangle with a drawing on it. A `badge` is another bare outline, such as a disc, with a bold one. */
type AlphaKind = "shape" | "badge" | "card";

/** `right` and `bottom` are just outside. */
interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A pixel is solid if it has this share of the picture's highest alpha. A shadow has less. */
const SOLID_SHARE = 0.9;
/** The share of a card's pixels that may be missing where its corners do not explain it. */
const STRAY_SHARE = 0.01;
/** How much of its box a card fills. With fully round ends and half as wide again as high, 86%. A disc fills 79%. */
const CARD_FILL = 0.83;
/** A step in brightness that is a drawn line, and not shading. */
const LINE_CONTRAST = 32;
/** A step that is lettering or a symbol, and not a detail of a painted icon. */
const BOLD_CONTRAST = 96;
/** How much a badge fills of the symmetrical outline without holes that encloses it. */
const BADGE_FILL = 0.97;
const MAX_RIM = 8;
/** How much of a card is bare, and how many neighbouring levels of brightness that ground may have. */
const GROUND_SHARE = 0.5;
const GROUND_LEVELS = 16;

/** The pixels that are solid, or nearly. */
interface SolidPart {
  has: (x: number, y: number) => boolean;
  box: Box;
  count: number;
  /** How many have each brightness. */
  levelCounts: Uint32Array;
}

function findSolidPart({ width, height, alpha, brightness }: Channels): SolidPart {
  const highestAlpha = alpha.reduce((highest, value) => Math.max(highest, value), 1);
  const has = (x: number, y: number): boolean => alpha[y * width + x]! >= SOLID_SHARE * highestAlpha;
  const box = { left: width, top: height, right: 0, bottom: 0 };
  const levelCounts = new Uint32Array(LEVEL_COUNT);
  let count = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!has(x, y)) continue;
      count++;
      levelCounts[brightness[y * width + x]!]! += 1;
      box.left = Math.min(box.left, x);
      box.top = Math.min(box.top, y);
      box.right = Math.max(box.right, x + 1);
      box.bottom = y + 1;
    }
  }
  return { has, box, count, levelCounts };
}

/** Whether the brightness has a sharp step anywhere but at the solid part's rim, which may be outlined or shaded. */
function hasLines({ width, brightness }: Channels, { has, box }: SolidPart, contrast: number): boolean {
  const shortSide = Math.min(box.right - box.left, box.bottom - box.top);
  const rim = Math.min(MAX_RIM, Math.max(2, Math.round(shortSide / 10)));
  // A line in a large picture may have soft edges, so the step is measured over several pixels.
  const reach = Math.floor(rim / 2);
  for (let y = box.top + rim; y < box.bottom - rim; y++) {
    for (let x = box.left + rim; x < box.right - rim; x++) {
      const index = y * width + x;
      const stepAcross = Math.abs(brightness[index + reach]! - brightness[index - reach]!);
      const stepDown = Math.abs(brightness[index + reach * width]! - brightness[index - reach * width]!);
      if (Math.max(stepAcross, stepDown) < contrast) continue;
      if (has(x - rim, y - rim) && has(x + rim, y - rim) && has(x - rim, y + rim) && has(x + rim, y + rim)) return true;
    }
  }
  return false;
}

/** Whether it is a rectangle, with or without round corners. */
function isRectangle({ has, box, count }: SolidPart): boolean {
  const width = box.right - box.left;
  const height = box.bottom - box.top;
  if (count < CARD_FILL * width * height) return false;

  // A gap is part of a corner if the roundest corner would reach it, and the corner beside it has the same gap.
  const radius = Math.min(width, height) / 2;
  let missing = 0;
  for (let y = box.top; y < box.bottom; y++) {
    const intoCornerY = Math.max(0, radius - Math.min(y - box.top, box.bottom - 1 - y));
    for (let x = box.left; x < box.right; x++) {
      if (has(x, y)) continue;
      const intoCornerX = Math.max(0, radius - Math.min(x - box.left, box.right - 1 - x));
      const isMirrored = !has(box.left + box.right - 1 - x, y);
      const isCorner = isMirrored && Math.hypot(intoCornerX, intoCornerY) > radius;
      if (!isCorner) missing++;
    }
  }
  return missing <= STRAY_SHARE * count;
}

function hasPlainGround({ levelCounts, count }: SolidPart): boolean {
  return levelCounts.some((_, level) => {
    const neighbours = levelCounts.subarray(level, level + GROUND_LEVELS);
    return neighbours.reduce((sum, pixels) => sum + pixels) >= GROUND_SHARE * count;
  });
}

/** Whether the outline says next to nothing by itself, as that of a disc, a shield or a triangle. */
function isBareOutline({ has, box, count }: SolidPart): boolean {
  let enclosed = 0;
  for (let y = box.top; y < box.bottom; y++) {
    let inset = 0;
    const width = box.right - box.left;
    while (2 * inset < width && !has(box.left + inset, y) && !has(box.right - 1 - inset, y)) inset++;
    enclosed += Math.max(0, width - 2 * inset);
  }
  return count >= BADGE_FILL * enclosed;
}

function isCard(channels: Channels, solid: SolidPart): boolean {
  const pixelCount = channels.alpha.length;
  if (solid.count >= (1 - STRAY_SHARE) * pixelCount) return true;
  if (!hasLines(channels, solid, LINE_CONTRAST) || !isRectangle(solid)) return false;

  // With a margin round it, a rectangle that is painted all over is an icon.
  const { left, top, right, bottom } = solid.box;
  const hasMargin = (right - left) * (bottom - top) < pixelCount;
  return !hasMargin || hasPlainGround(solid);
}

export function classifyAlpha(channels: Channels): AlphaKind {
  const solid = findSolidPart(channels);
  const isOneShade = solid.levelCounts.includes(solid.count);
  if (isOneShade) return "shape";
  if (isCard(channels, solid)) return "card";
  return isBareOutline(solid) && hasLines(channels, solid, BOLD_CONTRAST) ? "badge" : "shape";
}
