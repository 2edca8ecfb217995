import fc from "fast-check";
import { expect, test } from "vitest";
import { ToolError } from "../../../../lib/text/errors.ts";
import { maskFromImage } from "../../../../lib/tools/mask/image.ts";
import { convert, fixture } from "../../../helpers/masks.ts";
import { needs, SYSTEM } from "../../../helpers/needs.ts";

const END = Buffer.of(0xff, 0xd9);
const photo = (options) => convert(`rose: -resize 75x51! ${options}`);

/** The largest difference from the brightness that ImageMagick reads. */
async function difference(jpeg) {
  const theirs = await maskFromImage(convert("jpeg:- -auto-orient -colorspace sRGB png24:-", jpeg));
  const ours = await maskFromImage(jpeg);
  expect(ours.width).toBe(theirs.width);
  expect(ours.height).toBe(theirs.height);
  return Math.max(...ours.pixels.map((level, index) => Math.abs(level - theirs.pixels[index])));
}

const KINDS = [
  "-sampling-factor 1x1 jpeg:-",
  "-sampling-factor 2x2 jpeg:-",
  "-sampling-factor 2x1 -interlace JPEG jpeg:-",
  "-colorspace Gray jpeg:-",
  "-colorspace Gray -interlace JPEG jpeg:-",
  "-colorspace CMYK jpeg:-",
  "ppm:- | cjpeg -rgb",
  "ppm:- | cjpeg -grayscale -sample 2x2",
  "ppm:- | cjpeg -restart 1",
  "ppm:- | cjpeg -restart 3B",
  "ppm:- | cjpeg -restart 1 -progressive",
];

// Decoders may round, and smooth the chroma, differently.
test.for(KINDS)("a JPEG from convert %s reads as in ImageMagick", SYSTEM, async (options, context) => {
  needs(context, "convert", "cjpeg");
  expect(await difference(photo(options))).toBeLessThanOrEqual(6);
});

function withOrientation(jpeg, orientation, order) {
  const tiff = {
    big: `4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`,
    little: `49492a0008000000 0100 1201 0300 01000000 0${orientation}000000 00000000`,
  };
  const segment = Buffer.from(`ffe1 0022 457869660000 ${tiff[order]}`.replaceAll(" ", ""), "hex");
  return Buffer.concat([jpeg.subarray(0, 2), segment, jpeg.subarray(2)]);
}

test.for([1, 2, 3, 4, 5, 6, 7, 8])("Exif orientation %i is turned upright", SYSTEM, async (orientation, context) => {
  needs(context, "convert");
  for (const order of ["big", "little"]) {
    expect(await difference(withOrientation(fixture("scan.jpg"), orientation, order)), order).toBeLessThanOrEqual(2);
  }
});

test("what a phone adds after the picture is ignored", async () => {
  const jpeg = fixture("scan.jpg");
  expect(await maskFromImage(Buffer.concat([jpeg, jpeg.subarray(0, 999)]))).toEqual(await maskFromImage(jpeg));
});

test.for(KINDS)(
  "one from convert %s is refused if cut off, even with an end marker",
  SYSTEM,
  async (options, context) => {
    needs(context, "convert", "cjpeg");
    const jpeg = photo(options);
    const lengths = [...jpeg.keys()].filter((at) => at < jpeg.length - 4 && (jpeg[at] === 0xff || at % 397 === 0));
    for (const length of lengths) {
      const start = jpeg.subarray(0, length);
      await expect(maskFromImage(start), `${length} bytes`).rejects.toThrow(ToolError);
      await expect(maskFromImage(Buffer.concat([start, END])), `${length} bytes, ended`).rejects.toThrow(ToolError);
    }
  },
);

test("a damaged JPEG is refused or read whole", async () => {
  const jpeg = withOrientation(fixture("scan.jpg"), 6, "big");
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.nat(400), fc.nat(jpeg.length - 1)), fc.nat(255), (at, byte) =>
      maskFromImage(Uint8Array.from(jpeg).with(at, byte)).then(
        ({ width, height, pixels }) => pixels.length === width * height,
        (error) => error instanceof ToolError,
      ),
    ),
  );
});

test.for([
  [20_000, "16,384"],
  [9000, "64 megapixels"],
  [7000, "cut off"],
])("a small JPEG that claims %i pixels a side is refused", async ([side, reason]) => {
  const jpeg = fixture("scan.jpg");
  const frame = jpeg.indexOf("ffc0", "hex");
  jpeg.writeUInt16BE(side, frame + 5);
  jpeg.writeUInt16BE(side, frame + 7);
  await expect(maskFromImage(jpeg)).rejects.toThrow(reason);
});
