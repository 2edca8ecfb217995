import { expect, test } from "vitest";
import { embedBytes } from "../../../../lib/tools/mask/embed.ts";
import { renderMask } from "../../../../lib/tools/mask/mod.ts";
import { readPicture } from "../../../../lib/tools/mask/pictures/read-picture.ts";
import { readResources } from "../../../../lib/tools/mask/resource-script.ts";

test.for(["png", "bmp"])("a %s has the colour that was asked for", async (type) => {
  const mask = { width: 1, height: 1, pixels: Uint8Array.of(0) };
  const { rgba } = await readPicture(await renderMask(mask, { type, color: [10, 20, 30] }));
  expect([...rgba]).toEqual([10, 20, 30, 255]);
});

test("a resource keeps the last of an odd number of bytes", () => {
  const bytes = Uint8Array.of(1, 2, 255);
  expect(readResources(embedBytes(bytes, { as: "rc", name: "A" }))).toEqual([{ name: "A", bytes }]);
});
