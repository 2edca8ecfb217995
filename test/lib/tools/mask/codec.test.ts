import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeMask, encodeMask } from "../../../../lib/tools/mask/mod.ts";
import { describeMask } from "../../../../lib/tools/mask/describe.ts";
import { embedBytes } from "../../../../lib/tools/mask/embed.ts";
import { maskFromImage } from "../../../../lib/tools/mask/image.ts";
import { reduceLevels } from "../../../../lib/tools/mask/levels.ts";
import { readResources } from "../../../../lib/tools/mask/resource-script.ts";
import { ToolError } from "../../../../lib/text/errors.ts";
import { anyMask, fixture, hex } from "../../../helpers/masks.ts";
import { sample, SYSTEM } from "../../../helpers/needs.ts";

const shape = ({ width, height, pixels }) => ({ width, height, pixels: hex(pixels) });

test.for(["blank", "one-level", "ring", "script", "serif"])(
  "%s is written and read exactly as the original did",
  async (name) => {
    const mask = await maskFromImage(fixture(`${name}.bmp`));
    expect(hex(encodeMask(mask, { bits: [6, 3] }))).toBe(hex(fixture(`${name}.msk`)));
    expect(shape(decodeMask(fixture(`${name}.msk`)))).toEqual(shape(mask));
  },
);

test("so is the published signature, which the compact format takes below 1,150 bytes", SYSTEM, async (context) => {
  const [original, picture] = ["Dakusan.sig", "decoded.png"].map((name) =>
    readFileSync(sample(context, `mask-signature/${name}`)),
  );
  const mask = await maskFromImage(picture);
  expect(hex(encodeMask(mask, { bits: [6, 3] }))).toBe(hex(original));
  expect(shape(decodeMask(original))).toEqual(shape(mask));
  expect(encodeMask(mask, { format: "compact" }).length).toBeLessThanOrEqual(1150);
});

test.for([
  ["script.bmp", 743],
  ["serif.bmp", 1257],
  ["ring.bmp", 264],
  ["banner.png", 5559],
])("the compact %s is frozen, and smaller than JPEG XL's %i bytes", async ([name, jpegXl]) => {
  const [mask, golden] = [await maskFromImage(fixture(name)), fixture(`v1.${name.slice(0, -4)}.msk`)];
  expect(hex(encodeMask(mask, { format: "compact" }))).toBe(hex(golden));
  expect(shape(decodeMask(golden))).toEqual(shape(mask));
  expect(golden.length).toBeLessThan(jpegXl);
});

test.for(["classic", "compact"])("any mask survives the %s format, and its parts add up", (format) => {
  fc.assert(
    fc.property(anyMask, (mask) => {
      const bytes = encodeMask(mask, { format });
      expect(shape(decodeMask(bytes))).toEqual(shape(mask));
      expect(Object.values(describeMask(bytes, mask).bits).reduce((a, b) => a + b)).toBe(8 * bytes.length);
    }),
    { numRuns: 100 },
  );
});

test("no run widths beat the ones chosen", () => {
  const width = fc.integer({ min: 1, max: 8 });
  fc.assert(
    fc.property(
      anyMask,
      width,
      width,
      (mask, t, l) => encodeMask(mask).length <= encodeMask(mask, { bits: [t, l] }).length,
    ),
  );
});

test("the longest sides work, and the limits are named", () => {
  const blank = (width, height) => ({ width, height, pixels: new Uint8Array(width * height).fill(255) });
  expect(decodeMask(encodeMask(blank(16384, 64))).width).toBe(16384);
  expect(decodeMask(encodeMask(blank(1, 16384))).height).toBe(16384);
  expect(() => encodeMask(blank(16385, 1))).toThrow("16,384");
  expect(() => encodeMask(blank(256, 1), { format: "classic" })).toThrow("255×255");
  expect(() =>
    encodeMask(
      { width: 100, height: 100, pixels: Uint8Array.from({ length: 1e4 }, (_, n) => n % 200) },
      { format: "classic" },
    ),
  ).toThrow("65,535");
});

test("a mask too large for the classic format falls back, unless that format or its bits were asked for", () => {
  const wide = { width: 256, height: 1, pixels: new Uint8Array(256) };
  const reasons = [];
  const bytes = encodeMask(wide, { onFallback: (reason) => reasons.push(reason) });
  expect(describeMask(bytes, wide).format).toBe("compact");
  expect(reasons).toEqual(["it is 256×1, and the classic format stops at 255×255"]);
  for (const options of [{ format: "classic" }, { bits: [6, 3] }]) {
    expect(() => encodeMask(wide, options)).toThrow(expect.objectContaining({ name: "TooLargeForClassic" }));
  }
});

test.for(["classic", "compact"])("a cut-off or overlong %s file is refused", (format) => {
  fc.assert(
    fc.property(anyMask, fc.nat(), fc.uint8Array({ minLength: 1 }), (mask, cut, extra) => {
      const bytes = encodeMask(mask, { format });
      expect(() => decodeMask(bytes.subarray(0, cut % bytes.length))).toThrow(ToolError);
      expect(() => decodeMask(Buffer.concat([bytes, extra]))).toThrow(ToolError);
    }),
    { numRuns: 60 },
  );
});

test("a damaged file gives a clear error or a whole picture, even with its checksum mended", () => {
  fc.assert(
    fc.property(
      fc.constantFrom("ring.msk", "one-level.msk", "v1.ring.msk"),
      fc.oneof(fc.nat(12), fc.nat()),
      fc.integer({ min: 1, max: 255 }),
      (name, at, change) => {
        const bytes = fixture(name);
        bytes[at % bytes.length] ^= change;
        if (name.startsWith("v1")) {
          expect(() => decodeMask(bytes)).toThrow(ToolError);
          bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
        }
        let mask;
        try {
          mask = decodeMask(bytes);
        } catch (error) {
          return error instanceof ToolError;
        }
        return mask.pixels.length === mask.width * mask.height;
      },
    ),
  );
});

test("a tiny file that claims a huge picture is refused before any work", () => {
  const bytes = Buffer.from("4d41534b8100400040ff00000000", "hex");
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), 10);
  expect(() => decodeMask(bytes)).toThrow("ends before its pixels");
});

test("fewer levels: transparent and solid stay so, nothing else becomes transparent, and order is kept", () => {
  expect([...reduceLevels({ pixels: Uint8Array.of(0, 4, 100, 104, 250, 254, 255) }, 3).pixels]).toEqual([
    0, 0, 102, 102, 252, 252, 255,
  ]);
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 1, maxLength: 60, size: "max" }),
      fc.integer({ min: 1, max: 20 }),
      (pixels, most) => {
        const reduced = reduceLevels({ pixels: pixels.sort() }, most).pixels;
        expect(new Set([...reduced, 255]).size).toBe(Math.min(most + 1, new Set([...pixels, 255]).size));
        expect(reduced).toEqual(reduced.toSorted());
        const keepsTransparent = pixels.every((level, at) => (level === 255) === (reduced[at] === 255));
        const keepsSolid = pixels.every((level, at) => level > 0 || reduced[at] === 0);
        expect({ keepsTransparent, keepsSolid }).toEqual({ keepsTransparent: true, keepsSolid: true });
      },
    ),
  );
});

test("any bytes survive a resource block", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, size: "medium" }), (bytes) => {
      expect(readResources(embedBytes(bytes, { as: "rc", name: "X" }))).toEqual([{ name: "X", bytes }]);
    }),
  );
});
