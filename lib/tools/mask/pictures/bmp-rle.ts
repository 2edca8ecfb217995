// BMP's run-length encodings, RLE4 and RLE8. The data is pairs of bytes: a count and a value, or 0 and an escape.

const END_OF_ROW = 0;
const END_OF_PICTURE = 1;
const MOVE = 2;

interface RleLayout {
  width: number;
  height: number;
  /** The bits in a pixel: 4 or 8. */
  depth: number;
}

/** A palette index for each pixel, with the rows in the order stored. Pixels that are skipped get index 0. */
export function decodeRle(data: Buffer, { width, height, depth }: RleLayout): Uint8Array {
  const indexes = new Uint8Array(width * height);
  let x = 0;
  let y = 0;
  let offset = 0;

  /** In RLE4 a byte holds two pixels, and a run takes them by turns. */
  function indexIn(byte: number, placeInRun: number): number {
    if (depth === 8) return byte;
    return placeInRun % 2 === 0 ? byte >> 4 : byte & 0x0f;
  }

  function addPixel(index: number): void {
    if (x < width) indexes[y * width + x] = index;
    x++;
  }

  while (y < height) {
    const count = data.readUInt8(offset);
    const value = data.readUInt8(offset + 1);
    offset += 2;
    if (count > 0) {
      for (let place = 0; place < count; place++) addPixel(indexIn(value, place));
    } else if (value === END_OF_ROW) {
      x = 0;
      y++;
    } else if (value === END_OF_PICTURE) {
      break;
    } else if (value === MOVE) {
      x += data.readUInt8(offset);
      y += data.readUInt8(offset + 1);
      offset += 2;
    } else {
      // Any other escape is a number of pixels that follow as they are, padded to a pair of bytes.
      for (let place = 0; place < value; place++) {
        const byte = data.readUInt8(offset + ((place * depth) >> 3));
        addPixel(indexIn(byte, place));
      }
      offset += 2 * Math.ceil((value * depth) / 16);
    }
  }
  return indexes;
}
