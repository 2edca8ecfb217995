import { expect, test } from "vitest";
import { maskFromImage } from "../../../../lib/tools/mask/image.ts";
import { convert, fixture, hex } from "../../../helpers/masks.ts";
import { needs, SYSTEM } from "../../../helpers/needs.ts";

const drawn = (size, shapes, rest = "") => convert(`-size ${size} xc:none -draw "${shapes}" ${rest} png32:-`);
const INK = "fill none stroke black stroke-width 2 polyline 30,30 40,12 50,30 60,12 70,28";
const CARD = "fill white roundrectangle 0,0 119,39 8,8";
const shadow = (options) => `\\( +clone -background black -shadow ${options} \\) +swap -background none -layers merge`;

test.for([
  ["round corners", "120x40", `${CARD} ${INK}`],
  ["fully round ends", "120x40", `fill white roundrectangle 0,0 119,39 20,20 ${INK}`],
  ["fully round ends, twice as wide as high", "100x50", `fill white roundrectangle 0,0 99,49 25,25 ${INK}`],
  ["fully round ends, half as wide again", "90x60", `fill white roundrectangle 0,0 89,59 30,30 ${INK}`],
  ["a square, with an app icon's corners", "90x90", `fill white roundrectangle 0,0 89,89 22,22 ${INK}`],
  ["a wide margin", "300x200", `translate 50,50 ${CARD} ${INK}`],
  ["a soft shadow", "120x40", `${CARD} ${INK}`, shadow("80x4+4+4")],
  ["a hard shadow", "120x40", `fill white rectangle 0,0 119,39 ${INK}`, shadow("100x0+3+3")],
  ["a border", "120x40", `stroke black ${CARD} ${INK}`],
  ["feathered edges", "140x60", `translate 10,10 ${CARD} ${INK}`, "-channel A -blur 0x2"],
  ["a colour", "120x40", `fill gold roundrectangle 0,0 119,39 8,8 ${INK}`],
  ["a dark ground", "120x40", `fill navy roundrectangle 0,0 119,39 8,8 ${INK.replace("black", "white")}`],
  ["pale ink", "120x40", `${CARD} ${INK.replace("black", "gray85")}`],
  [
    "ink only near its edge",
    "300x200",
    `fill white roundrectangle 0,0 299,199 20,20 translate 0,-4 scale 1,0.7 ${INK}`,
  ],
  [
    "a blurred drawing",
    "300x200",
    "fill white roundrectangle 0,0 299,199 40,40 fill black circle 150,100 150,60",
    "-channel RGB -blur 0x9",
  ],
  ["one transparent column", "120x40", `fill white rectangle 1,0 119,39 ${INK}`],
  ["an even translucence", "120x40", `${CARD} ${INK}`, "-channel A -evaluate multiply 0.8"],
  ["a few holes", "120x40", `${CARD} ${INK} fill none matte 9,9 point matte 99,20 point`],
])("a drawing on a card with %s is taken from its brightness", SYSTEM, async ([, ...picture], context) => {
  needs(context, "convert");
  expect((await maskFromImage(drawn(...picture))).from).toBe("brightness");
});

test.for([
  ["a plain rounded rectangle", "120x40", CARD],
  ["a plain square with a shadow", "40x40", "fill red rectangle 0,0 39,39", shadow("80x3+3+3")],
  ["an outlined rectangle", "120x40", "stroke black stroke-width 2 fill white roundrectangle 2,2 117,37 8,8"],
  ["a shaded rectangle", "120x40", CARD, "-channel RGB -fx j/h"],
  [
    "a card with its drawing cut out",
    "120x40",
    CARD,
    `-size 30x12 xc:black -geometry +20+9 -compose DstOut -composite`,
  ],
  ["a disc of two colours", "60x60", "fill gold circle 30,30 30,0 fill blue rectangle 20,20 40,40"],
  ["a folder with a tab", "60x50", "fill tan rectangle 0,6 59,49 rectangle 0,0 24,6 fill red circle 30,28 30,20"],
  ["white lines", "120x40", INK.replace("black", "white")],
])("%s is taken from its alpha", SYSTEM, async ([, ...picture], context) => {
  needs(context, "convert");
  expect((await maskFromImage(drawn(...picture))).from).toBe("alpha");
});

test.for(["one-soft-pixel.png", "rounded-card.png"])(
  "%s gives what it looks like on white",
  SYSTEM,
  async (name, context) => {
    needs(context, "convert");
    const onWhite = convert("- -background white -flatten -depth 8 gray:-", fixture(name));
    expect(hex((await maskFromImage(fixture(name))).pixels)).toBe(hex(onWhite));
  },
);

test("inverting a card leaves its corners transparent", async () => {
  const { pixels, width } = await maskFromImage(fixture("rounded-card.png"), { invert: true });
  expect(pixels[0], "a corner").toBe(255);
  expect(pixels[10 * width + 1], "the card").toBe(0);
});

test("white clears the paper and spreads out the darker levels", SYSTEM, async (context) => {
  needs(context, "convert");
  const greys = convert("-size 5x1 -depth 8 gray:- png:-", Uint8Array.of(0, 100, 199, 200, 240));
  expect([...(await maskFromImage(greys, { white: 200 })).pixels]).toEqual([0, 128, 254, 255, 255]);
  expect([...(await maskFromImage(greys, { white: 155, invert: true })).pixels]).toEqual([255, 255, 92, 90, 25]);
});

test.for([{ from: "luma" }, { white: 0 }, { white: 200, from: "alpha" }])("%j is refused", async (options) => {
  await expect(maskFromImage(fixture("disc.png"), options)).rejects.toThrow(RangeError);
});
