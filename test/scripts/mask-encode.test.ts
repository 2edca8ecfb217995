import { expect, test } from "vitest";
import { decodeMask } from "../../lib/tools/mask/mod.ts";
import { convert, fixture, MASKS } from "../helpers/masks.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

async function encode(picture, ...flags) {
  const box = sandbox({ in: picture });
  const result = await box.run(["mask", "encode", "in", "-o", "out", ...flags]);
  return { ...result, pixels: box.exists("out") ? decodeMask(box.bytes("out")).pixels : undefined };
}

const shareOf = (pixels, level) => pixels.filter((pixel) => pixel === level).length / pixels.length;

test("taking the brightness of a card is said even with -q, and --from alpha overrides it", async () => {
  expect((await encode(fixture("rounded-card.png"), "-q")).stderr).toContain("Using the brightness");
  const forced = await encode(fixture("rounded-card.png"), "-q", "--from", "alpha");
  expect(forced.stderr).toBe("");
  expect(shareOf(forced.pixels, 0)).toBe(1168 / 1200);
});

test("a drawing that the alpha leaves out is mentioned, even with -q", SYSTEM, async (context) => {
  needs(context, "convert");
  const badge = convert("- -fill white -draw 'rectangle 40,40 55,55' png32:-", fixture("disc.png"));
  expect((await encode(badge, "-q")).stderr).toContain("leaves out what is drawn inside (--from brightness");
});

test("a faint detail inside an outline draws no warning", SYSTEM, async (context) => {
  needs(context, "convert");
  const icon = convert(
    "-size 64x64 xc:none -fill gray40 -draw 'circle 32,32 32,2' -fill gray60 -draw 'rectangle 25,25 40,40' png32:-",
  );
  expect((await encode(icon, "-q")).stderr).toBe("");
});

test.for([
  ["straightened, with clear corners", "-background none -rotate 7"],
  ["in dim and uneven light", "( -size 200x70 gradient:gray90-gray55 ) -compose multiply -composite"],
])("a scan that is %s is told a --white that clears its paper", SYSTEM, async ([, change], context) => {
  needs(context, "convert");
  const picture = convert(`- ${change.replace(/[()]/g, "\\$&")} png32:-`, fixture("scan.jpg"));
  const [, white] = /try --white (\d+)/.exec((await encode(picture)).stderr);
  const { pixels } = await encode(picture, "--white", white);
  expect(shareOf(pixels, 255)).toBeGreaterThan(0.75);
  expect(shareOf(pixels, 255)).toBeLessThan(0.97);
});

test.for(["scan.jpg", "disc.png", "blank.bmp"])("info says that %s is a picture", async (name) => {
  const result = await sandbox({ in: fixture(name) }).run(["mask", "info", "in"]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/it is a picture[^]*mask encode/) });
});

test("an empty result is mentioned", async () => {
  expect((await encode(fixture("blank.bmp"))).stderr).toContain("The mask is blank");
});

test("--from alpha refuses an opaque picture, and --white", async () => {
  expect(await encode(fixture("scan.jpg"), "--from", "alpha")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("it has no transparency"),
  });
  expect((await encode(fixture("disc.png"), "--from", "alpha", "--white", "9")).code).toBe(2);
});

test("a much smaller compact mask is mentioned, unless the format was chosen", async () => {
  expect(await encode(fixture("disc.png"))).toMatchObject({
    stdout: expect.stringContaining("became 3,811 (classic)"),
    stderr: expect.stringContaining("--format compact it would be 230 bytes"),
  });
  expect((await encode(fixture("disc.png"), "--format", "classic")).stderr).toBe("");
});

test("the --white that is suggested for a scan clears its paper and keeps its ink", async () => {
  const plain = await encode(fixture("scan.jpg"));
  const [, white] = /try --white (\d+)/.exec(plain.stderr);
  const { pixels } = await encode(fixture("scan.jpg"), "--white", white);
  expect(shareOf(pixels.subarray(0, 200 * 10), 255), "the rows above the lettering").toBe(1);
  expect(Math.max(...pixels.filter((_, index) => plain.pixels[index] < 60)), "the ink").toBeLessThan(75);
});

const SVG = `<?xml version="1.0"?>\n<!-- a -->\n<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="5"/></svg>`;

test.for([
  ["WebP", "convert ring.bmp webp:in"],
  ["TIFF", "convert ring.bmp ring.bmp tiff:in"],
  ["HEIC", "convert ring.bmp -resize 64x64 a.heic; mv a.heic in"],
  ["AVIF", "convert ring.bmp -resize 64x64 a.avif; mv a.avif in"],
  ["ICO", "convert ring.bmp -define icon:auto-resize=48,16 ico:in"],
  ["PSD", "convert ring.bmp psd:in"],
  ["JPEG 2000", "convert ring.bmp jp2:in"],
  ["Netpbm", "convert ring.bmp pgm:in"],
  ["arithmetic", "convert ring.bmp pgm:- | cjpeg -arithmetic > in"],
  ["JPEG XL", "convert ring.bmp a.png; cjxl a.png in"],
  ["PDF", "rsvg-convert -f pdf a.svg > in"],
  ["SVG", "cp a.svg in"],
])("%s is named, with a command that converts it", SYSTEM, async ([name, make], context) => {
  needs(context, "convert", "cjpeg", "cjxl", "djxl", "rsvg-convert", "pdftoppm");
  const box = sandbox({ "a.svg": SVG });
  await box.shell(`cp ${MASKS}/ring.bmp .; ${make}; mv in "it's mine"`);
  const refused = await box.run(["mask", "encode", "it's mine", "-o", "out"]);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining(name) });
  const [, command] = /To make a PNG of it: (.*)/.exec(refused.stderr);
  const { code, stderr } = await box.shell(`${command} && toolshed mask encode "it's mine.png" -o out`);
  expect(code, stderr).toBe(0);
});
