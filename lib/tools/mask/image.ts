import { ToolError } from "../../text/errors.ts";
import { classifyAlpha, type Channels } from "./card.ts";
import { TRANSPARENT, type Mask } from "./mask.ts";
import { ALPHA, BYTES_PER_PIXEL, OPAQUE, type Picture } from "./pictures/picture.ts";
import { readPicture } from "./pictures/read-picture.ts";

export const MASK_SOURCES = ["alpha", "brightness"] as const;

/** The options of `maskFromImage`. */
export interface MaskFromImageOptions {
  /** Swap transparent and foreground, for light lettering on a dark ground. */
  invert?: boolean;
  /** What to take the levels from. Default: the alpha if it holds the picture, and otherwise the brightness. */
  from?: (typeof MASK_SOURCES)[number];
  /**
   * The brightness, from 1 to 255 and after `invert`, at which the paper starts. That and all above it become
   * transparent, and the darker levels are spread out to fill the range. It implies `from: "brightness"`.
   */
  white?: number;
}

/** A mask, and how it was made from its picture. */
export interface ImageMask extends Mask {
  /** What the levels were taken from. */
  from: (typeof MASK_SOURCES)[number];
  /** Whether the picture had visible pixels that are not grey. */
  droppedColor: boolean;
  /** Set if the picture has a drawing inside an alpha that is only a bare outline, and no option chose between them. */
  guessed?: boolean;
}

/** Luma, with the weights of ITU-R BT.601. */
function luma(red: number, green: number, blue: number): number {
  return Math.round((299 * red + 587 * green + 114 * blue) / 1000);
}

function splitChannels({ width, height, rgba }: Picture): Channels & { hasColor: boolean; isOpaque: boolean } {
  const alpha = new Uint8Array(width * height);
  const brightness = new Uint8Array(width * height);
  let hasColor = false;
  let isOpaque = true;
  for (let index = 0; index < alpha.length; index++) {
    const offset = BYTES_PER_PIXEL * index;
    const red = rgba[offset]!;
    const green = rgba[offset + 1]!;
    const blue = rgba[offset + 2]!;
    const opacity = rgba[offset + ALPHA]!;
    const isGrey = red === green && green === blue;
    if (opacity > 0 && !isGrey) hasColor = true;
    if (opacity !== OPAQUE) isOpaque = false;
    alpha[index] = opacity;
    brightness[index] = luma(red, green, blue);
  }
  return { width, height, alpha, brightness, hasColor, isOpaque };
}

/** What is transparent in the picture stays so, whatever colour it hides. */
function brightnessLevels({ alpha, brightness }: Channels, { invert, white = 255 }: MaskFromImageOptions): Uint8Array {
  const levels = new Uint8Array(alpha.length);
  for (let index = 0; index < levels.length; index++) {
    const ink = invert ? brightness[index]! : 255 - brightness[index]!;
    const level = TRANSPARENT - (ink * alpha[index]!) / OPAQUE;
    levels[index] = Math.min(TRANSPARENT, Math.round((level * TRANSPARENT) / white));
  }
  return levels;
}

function checkOptions({ from, white }: MaskFromImageOptions): void {
  if (from !== undefined && !MASK_SOURCES.includes(from)) throw new RangeError('from is "alpha" or "brightness"');
  if (white === undefined) return;
  if (!Number.isInteger(white) || white < 1 || white > 255) throw new RangeError("white is from 1 to 255");
  if (from === "alpha") throw new RangeError("white is for the brightness, not the alpha");
}

/**
 * Makes a mask from the bytes of a BMP, PNG, GIF or JPEG file. It takes the alpha, unless the picture is opaque or a
 * drawing on an opaque card. Then it takes the brightness, where white is transparent. `invert` swaps the two ends. A
 * picture that cannot be read is a `ToolError`.
 *
 * @example
 * const mask = await maskFromImage(await readFile("logo.png"));
 * await writeFile("logo.msk", encodeMask(mask));
 */
export async function maskFromImage(bytes: Uint8Array, options: MaskFromImageOptions = {}): Promise<ImageMask> {
  checkOptions(options);
  const channels = splitChannels(await readPicture(bytes));
  const { width, height, alpha, hasColor, isOpaque } = channels;
  if (options.from === "alpha" && isOpaque) throw new ToolError("it has no transparency, so its alpha holds nothing");

  let from = options.from;
  if (isOpaque || options.white !== undefined) from = "brightness";
  const kind = from ? undefined : classifyAlpha(channels);
  from ??= kind === "card" ? "brightness" : "alpha";

  const alphaLevels = (): Uint8Array => (options.invert ? alpha : alpha.map((opacity) => OPAQUE - opacity));
  const pixels = from === "alpha" ? alphaLevels() : brightnessLevels(channels, options);
  const mask: ImageMask = { width, height, pixels, from, droppedColor: hasColor };
  if (kind === "card" || kind === "badge") mask.guessed = true;
  return mask;
}
