import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ToolError } from "../../../../lib/text/errors.ts";
import { maskFromImage } from "../../../../lib/tools/mask/image.ts";
import { readPicture } from "../../../../lib/tools/mask/pictures/read-picture.ts";
import { renderMask } from "../../../../lib/tools/mask/render.ts";
import { anyMask, hex, MASKS } from "../../../helpers/masks.ts";
import { needs, sample, SYSTEM } from "../../../helpers/needs.ts";

const convert = (args, input) => execFileSync("convert", args, { input });

/** The largest difference from ImageMagick's reading, in any channel that shows. */
async function difference(bytes, reference = bytes) {
  const theirs = convert(["-[0]", "-set", "colorspace", "sRGB", "-depth", "8", "rgba:-"], reference);
  const { rgba } = await readPicture(bytes);
  expect(rgba.length).toBe(theirs.length);
  return rgba.reduce(
    (most, value, at) => (at % 4 < 3 && theirs[at | 3] === 0 ? most : Math.max(most, Math.abs(value - theirs[at]))),
    0,
  );
}

test("every valid file of PngSuite reads rightly", SYSTEM, async (context) => {
  needs(context, "convert", "identify");
  const folder = sample(context, "images/png");
  expect(readdirSync(folder)).toHaveLength(161);
  // Sixteen bits may round either way.
  for (const name of readdirSync(folder))
    expect(await difference(readFileSync(`${folder}/${name}`)), name).toBeLessThanOrEqual(/16\./.test(name) ? 1 : 0);
});

test("every valid file of BMP Suite matches its reference rendering", SYSTEM, async (context) => {
  needs(context, "convert", "identify");
  const folder = sample(context, "images");
  expect(readdirSync(`${folder}/bmp`)).toHaveLength(23);
  for (const name of readdirSync(`${folder}/bmp`)) {
    const reference = name
      .replace(/(wb|rle|-0|topdown|os2|v4|v5|pal)?\.bmp/, ".png")
      .replace(/rgb32(bf)?/, "rgb24")
      .replace("nonsquare", "nonsquare-e");
    const file = readFileSync(`${folder}/bmp/${name}`);
    // The references' own palettes are rounded differently.
    expect(await difference(file, readFileSync(`${folder}/bmp-reference/${reference}`)), name).toBeLessThanOrEqual(1);
  }
});

const SAVED = [
  "gif:-",
  "-interlace GIF gif:-",
  "-transparent white gif:-",
  "-monochrome gif:-",
  "( +clone -flip ) gif:-",
  "-alpha copy bmp:-",
  "-alpha off -colors 9 -compress RLE bmp3:-",
  "-interlace PNG png:-",
];

test.for(SAVED)("as saved by convert %s", SYSTEM, async (options, context) => {
  needs(context, "convert", "identify");
  expect(await difference(convert([`${MASKS}/banner.png`, ...options.split(" ")]))).toBe(0);
});

test(
  "a cut-off picture is refused, and a damaged one is refused or read, but never hangs or crashes",
  SYSTEM,
  async (context) => {
    needs(context, "convert", "identify");
    const files = SAVED.map((options) => convert([`${MASKS}/ring.bmp`, ...options.split(" ")])).toSpliced(4, 1);
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...files),
        fc.oneof(fc.nat(60), fc.nat()),
        fc.nat(255),
        async (file, at, byte) => {
          await expect(readPicture(file.subarray(0, at % (file.length - 8)))).rejects.toThrow(ToolError);
          const read = readPicture(Uint8Array.from(file).with(at % file.length, byte));
          expect(
            await read.then(
              ({ width, height, rgba }) => rgba.length === 4 * width * height,
              (error) => error instanceof ToolError,
            ),
          ).toBe(true);
        },
      ),
    );
  },
);

test.for(["png", "bmp"])("a mask survives being drawn as a %s, in grey or as a colour's alpha", async (type) => {
  await fc.assert(
    fc.asyncProperty(anyMask, async (mask) => {
      expect(hex((await maskFromImage(await renderMask(mask, { type }))).pixels)).toBe(hex(mask.pixels));
      expect(hex((await maskFromImage(await renderMask(mask, { type, color: [0, 0, 0] }))).pixels)).toBe(
        hex(mask.pixels),
      );
    }),
    { numRuns: 40 },
  );
});
