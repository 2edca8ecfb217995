import { buildSync } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeMask, encodeMask } from "../../lib/tools/mask/mod.ts";
import { tsDecoder } from "../../lib/tools/mask/ts-decoder.ts";
import { browserPage } from "../helpers/browser.ts";
import { anyMask, fixture, MASKS } from "../helpers/masks.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { ROOT, sandbox } from "../helpers/sandbox.ts";

const PAGE = `import { paintMask, type MaskColors } from "./decoder.js";
import { classic } from "./classic.js";
import { compact } from "./compact.js";

function paint(mask: "classic" | "compact" | number[], colors: MaskColors) {
  const bytes = typeof mask === "string" ? { classic, compact }[mask] : Uint8Array.from(mask);
  const canvas = document.createElement("canvas");
  paintMask(canvas, bytes, colors);
  return canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height).data.join();
}
Object.assign(window, { paint });
`;

async function webProject() {
  const box = sandbox({ "page.ts": PAGE });
  const { stdout } = await box.shell(`toolshed mask decoder --as ts > decoder.ts
    toolshed mask embed ${MASKS}/serif.msk --as ts --name classic > classic.ts
    toolshed mask embed ${MASKS}/v1.banner.msk --as ts --name compact > compact.ts; pwd`);
  return { box, folder: stdout.trim() };
}

test("the built tool prints the TypeScript decoder that the source makes", async () => {
  expect((await sandbox().run(["mask", "decoder", "--as", "ts"])).stdout).toBe(tsDecoder());
});

test("it passes a strict tsc that has no types of Node's", SYSTEM, async () => {
  const { box } = await webProject();
  const checks = "--strict --noUnusedLocals --noUnusedParameters --noUncheckedIndexedAccess --erasableSyntaxOnly";
  const tsc = `node ${ROOT}/node_modules/typescript/bin/tsc --noEmit --skipLibCheck --target es2017`;
  expect(await box.shell(`${tsc} ${checks} page.ts`)).toEqual({ code: 0, stdout: "", stderr: "" });
});

test("in Chromium it paints both formats, pixel for pixel", SYSTEM, async (context) => {
  const page = await browserPage(context);
  const { folder } = await webProject();
  const { outputFiles } = buildSync({ entryPoints: [`${folder}/page.ts`], bundle: true, write: false });
  await page.addScriptTag({ content: outputFiles[0].text });
  const paint = (mask, colors) => page.evaluate((given) => globalThis.paint(...given), [mask, colors]);

  const cases = [
    ["classic", decodeMask(fixture("serif.msk"))],
    ["compact", decodeMask(fixture("v1.banner.msk"))],
  ];
  for (const mask of fc.sample(anyMask, 8)) {
    for (const format of ["classic", "compact"]) cases.push([[...encodeMask(mask, { format })], mask]);
  }
  for (const [encoded, { pixels }] of cases) {
    const overNothing = [...pixels].flatMap((level) => [0, 0, 0, 255 - level]);
    expect(await paint(encoded, {})).toBe(overNothing.join());
    const redOnBlue = [...pixels].flatMap((level) => [255 - level, 0, level, 255]);
    expect(await paint(encoded, { color: [255, 0, 0], background: [0, 0, 255] })).toBe(redOnBlue.join());
  }
  await expect(paint([...fixture("v1.ring.msk").subarray(0, 99)], {})).rejects.toThrow("its checksum is wrong");
});

const PARAMETERS = "(const unsigned char *, unsigned, unsigned char *)";
const GCC = "gcc -std=c99 -pedantic -Wall -Wextra -Werror";

/** Builds and runs a program that makes these calls, and returns the pixels that each one gave. */
async function runC({ head, calls, build }) {
  const body = calls.map((call) => `if (${call}) return 1;\nfwrite(pixels, 1, sizeof pixels, stdout);`).join("\n");
  const box = sandbox({
    "main.c": `#include <stdio.h>\n#include "masks.c"\n${head}
      int main(void) { unsigned char pixels[63 * 63];\n${body}\nreturn 0; }\n`,
  });
  const { code, stderr } = await box.shell(`set -e
    for format in classic compact; do toolshed mask decoder --format $format > $format.c; done
    toolshed mask embed ${MASKS}/ring.msk --as c --name classic > masks.c
    toolshed mask embed ${MASKS}/v1.ring.msk --as c --name compact >> masks.c
    ${GCC} main.c ${build}; ./a.out > pixels`);
  expect(code, stderr).toBe(0);
  return box.bytes("pixels");
}

const RING = Buffer.from(decodeMask(fixture("ring.msk")).pixels);
const BOTH = `int mask_decode_classic${PARAMETERS};\nint mask_decode_compact${PARAMETERS};`;

test.for([
  ["linked", BOTH, "classic.c compact.c"],
  ["linked without the short names", BOTH, "-DMASK_NO_SHORT_NAMES classic.c compact.c"],
  ["included in one file", '#include "classic.c"\n#include "compact.c"', ""],
])("the two C decoders work %s", SYSTEM, async ([, head, build], context) => {
  needs(context, "gcc");
  const calls = ["classic", "compact"].map((name) => `mask_decode_${name}(${name}, sizeof ${name}, pixels)`);
  expect(await runC({ head, calls, build })).toEqual(Buffer.concat([RING, RING]));
});

test.for([
  ["classic", "compact"],
  ["compact", "classic"],
])(
  "mask_decode, linked from the %s decoder, reads that format and refuses %s",
  SYSTEM,
  async ([format, other], context) => {
    needs(context, "gcc");
    const call = `mask_decode(${format}, sizeof ${format}, pixels) || !mask_decode(${other}, sizeof ${other}, pixels)`;
    expect(await runC({ head: `int mask_decode${PARAMETERS};`, calls: [call], build: `${format}.c` })).toEqual(RING);
  },
);
