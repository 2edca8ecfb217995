import { encodeClassic, TooLargeForClassic } from "./formats/classic-encoder.ts";
import type { RunBits } from "./formats/classic-header.ts";
import { encodeCompact } from "./formats/compact-encoder.ts";
import { decodeMask } from "./formats/decode.ts";
import { checkSize, type Mask } from "./mask.ts";

export const MASK_FORMATS = ["classic", "compact"] as const;

/** `classic` is the original format, which holds up to 255×255 pixels. `compact` is smaller, and holds any mask. */
export type MaskFormat = (typeof MASK_FORMATS)[number];

/** The options of `encodeMask`. */
export interface EncodeOptions {
  /** Default: classic where the mask fits it, and otherwise compact. */
  format?: MaskFormat;
  /** The classic format's run-length widths, which make it the default. Default: those that give the smallest file. */
  bits?: RunBits;
  /** Called with the reason when the compact format is used because the classic one is too small. */
  onFallback?: (reason: string) => void;
}

function encodeUnchecked(mask: Mask, { format, bits, onFallback }: EncodeOptions): Uint8Array {
  if (format === "compact") return encodeCompact(mask);
  if (format === "classic" || bits) return encodeClassic(mask, bits);
  try {
    return encodeClassic(mask);
  } catch (error) {
    if (!(error instanceof TooLargeForClassic)) throw error;
    onFallback?.(error.message);
    return encodeCompact(mask);
  }
}

/**
 * Encodes a mask, and checks the result by decoding it. It throws a `ToolError` if the classic format was asked for
 * and the mask is too large for it.
 *
 * @example
 * const bytes = encodeMask({ width: 3, height: 1, pixels: Uint8Array.of(0, 128, 255) }, { format: "compact" });
 */
export function encodeMask(mask: Mask, options: EncodeOptions = {}): Uint8Array {
  checkSize(mask.width, mask.height);
  if (mask.pixels.length !== mask.width * mask.height) throw new RangeError("a mask has width × height pixels");
  const bytes = encodeUnchecked(mask, options);
  const decoded = decodeMask(bytes);
  if (Buffer.compare(decoded.pixels, mask.pixels) !== 0) {
    throw new Error("the encoded mask does not decode to the picture");
  }
  return bytes;
}
