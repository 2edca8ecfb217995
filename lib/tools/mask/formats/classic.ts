// The original format, a run-length code: see docs/formats.md.
import { ToolError } from "../../../text/errors.ts";
import { TRANSPARENT, type Mask } from "../mask.ts";
import { BitReader } from "./bit-reader.ts";
import { indexBits, payloadOf, readClassicHeader } from "./classic-header.ts";

/** Turns top row first into bottom row first, as the format has it, or back. */
export function flipRows({ width, height, pixels }: Mask): Uint8Array {
  const flipped = new Uint8Array(pixels.length);
  for (let y = 0; y < height; y++) {
    const row = pixels.subarray(y * width, (y + 1) * width);
    flipped.set(row, (height - 1 - y) * width);
  }
  return flipped;
}

export function decodeClassic(bytes: Uint8Array): Mask {
  const { payloadBits, width, height, runBits, levels } = readClassicHeader(bytes);
  const [transparentBits, translucentBits] = runBits;
  const bitsPerIndex = indexBits(levels.length);
  const reader = new BitReader(payloadOf(bytes), payloadBits);

  const pixels = new Uint8Array(width * height).fill(TRANSPARENT);
  let position = 0;
  while (position < pixels.length) {
    const transparent = reader.read(transparentBits);
    const translucent = reader.read(translucentBits);
    const end = position + transparent + translucent;
    if (end === position || end > pixels.length) throw new ToolError("its runs do not add up to its size");

    for (let pixel = position + transparent; pixel < end; pixel++) {
      const index = reader.read(bitsPerIndex);
      const level = levels[index];
      if (level === undefined) throw new ToolError("a pixel has a level that is not in its table");
      pixels[pixel] = level;
    }
    position = end;
  }
  reader.finish();
  return { width, height, pixels: flipRows({ width, height, pixels }) };
}
