import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeMask, encodeMask } from "../../lib/tools/mask/mod.ts";
import { noise, SAVED_AS } from "../helpers/data.ts";
import { anyMask, fixture, hex, MASKS } from "../helpers/masks.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

const THREE_LEVELS = encodeMask({ width: 3, height: 1, pixels: Uint8Array.of(0, 100, 255) });

test("encode writes the original's bytes, and prints the sizes", async () => {
  const box = sandbox();
  expect(await box.run(["mask", "encode", `${MASKS}/ring.bmp`, "-o", "out", "--bits", "6,3"])).toEqual({
    code: 0,
    stdout: "63×63, 7 levels: 12,150 bytes became 543 (classic)\n",
    stderr: "",
  });
  expect(hex(box.bytes("out"))).toBe(hex(fixture("ring.msk")));
  expect(JSON.parse((await box.run(["mask", "info", "out", "--json"])).stdout)).toMatchObject({
    format: "classic",
    width: 63,
    runBits: [6, 3],
    payloadBits: 4221,
    levels: 7,
  });
});

test("too large for classic: compact with a note, or if forced, the limit and no file", async () => {
  const box = sandbox();
  const encode = (...args) => box.run(["mask", "encode", `${MASKS}/banner.png`, "-o", "out", ...args]);
  expect(await encode("--format", "classic")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("stops at 255×255"),
  });
  expect(box.exists("out")).toBe(false);
  expect(await encode("--levels", "4")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("4 levels"),
    stderr: expect.stringContaining("Using the compact format"),
  });
});

test.for([
  ["png", [], [0, 0, 0, 255, 100, 100, 100, 255, 255, 255, 255, 255]],
  ["bmp", ["--color", "#067906"], [6, 121, 6, 255, 6, 121, 6, 155, 6, 121, 6, 0]],
  ["png", ["--color", "#067906"], [6, 121, 6, 255, 6, 121, 6, 155, 6, 121, 6, 0]],
  ["bmp", ["--color", "#067906", "--background", "#f80"], [6, 121, 6, 255, 104, 127, 4, 255, 255, 136, 0, 255]],
  ["png", ["--color", "#067906", "--background", "#f80"], [6, 121, 6, 255, 104, 127, 4, 255, 255, 136, 0, 255]],
])("decode to %s with %j, as ImageMagick reads it", SYSTEM, async ([type, args, expected], context) => {
  needs(context, "convert", "identify");
  const box = sandbox({ in: THREE_LEVELS });
  for (let again = 0; again < 2; again++)
    expect((await box.run(["mask", "decode", "in", "-o", `out.${type}`, ...args])).code).toBe(0);
  await box.shell(`convert out.${type} -depth 8 rgba:raw`);
  expect([...box.bytes("raw")]).toEqual(expected);
});

test("in a pipe: alpha is used, dropped colour is mentioned, and --invert inverts", async () => {
  const box = sandbox({ in: THREE_LEVELS });
  const { stderr } = await box.shell(
    "toolshed mask decode - -o - --color f00 < in | toolshed mask encode - --invert -o - > out",
  );
  expect(stderr).toContain("Colour was dropped: the mask is the picture's alpha");
  expect([...decodeMask(box.bytes("out")).pixels]).toEqual([255, 155, 0]);
});

test("someone's picture is not overwritten, and a bad mask leaves no output", async () => {
  const box = sandbox({ "art.bmp": fixture("ring.bmp"), in: THREE_LEVELS, cut: fixture("ring.msk").subarray(0, 99) });
  for (const args of [
    ["decode", "in"],
    ["encode", "art.bmp"],
  ])
    expect((await box.run(["mask", ...args, "-o", "art.bmp"])).code).toBe(2);
  expect(hex(box.bytes("art.bmp"))).toBe(hex(fixture("ring.bmp")));
  expect(await box.run(["mask", "decode", "cut", "-o", "new.png"])).toMatchObject({
    code: 1,
    stderr: 'mask: cannot decode "cut": it is cut off: its header calls for 543 bytes, not 99\n',
  });
  expect(box.exists("new.png")).toBe(false);
});

test("info draws the mask on a terminal", async (context) => {
  needs(context, "script");
  const { stdout } = await sandbox({
    in: encodeMask({ width: 3, height: 2, pixels: Uint8Array.of(0, 128, 255, 0, 128, 255) }),
  }).terminal("toolshed mask info in", { env: { NO_COLOR: "1" } }).done;
  expect(stdout).toMatch(/Pixels +3×2[^]*\r\n█▒ \r\n$/);
});

test.for([1, 40, 41])(
  "windres, gcc and Node all get the same %i bytes back from embed",
  SYSTEM,
  async (length, context) => {
    needs(context, "x86_64-w64-mingw32-windres", "gcc");
    const box = sandbox({
      "1 file": noise(length),
      "main.c":
        '#include <stdio.h>\n#include "data.c"\nint main(void) { fwrite(_1_file_data, 1, sizeof _1_file_data, stdout); }',
    });
    const result = await box.shell(`set -e; embed() { toolshed mask embed '1 file' --as "$@"; }
    embed rc --name D > data.rc; x86_64-w64-mingw32-windres --preprocessor=cat data.rc -O res data.res
    embed c > data.c; gcc main.c; ./a.out | cmp - '1 file'
    (embed ts --name d; echo 'process.stdout.write(d)') > data.mjs; node data.mjs | cmp - '1 file'`);
    expect(result).toEqual({ code: 0, stdout: "", stderr: "" });
    // After an empty first resource come the data's size, the header's size, and then the data.
    const res = box.bytes("data.res").subarray(32);
    expect(hex(res.subarray(res.readUInt32LE(4)).subarray(0, res.readUInt32LE(0)))).toBe(hex(noise(length)));
    expect(box.read("data.rc")).toMatch(/^D RCDATA\nBEGIN\n(.{1,78}\n)+END\n$/);
  },
);

test.for([
  ["ts", "class"],
  ["ts", "Uint8Array"],
  ["c", "int"],
])("embed --as %s refuses the name %s", async ([as, name]) => {
  const result = await sandbox({ in: "x" }).run(["mask", "embed", "in", "--as", as, "--name", name]);
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(`"${name}" is a reserved word`) });
});

test("embed takes a word that only the other language reserves", async () => {
  const { stdout } = await sandbox({ in: "x" }).run(["mask", "embed", "in", "--as", "c", "--name", "class"]);
  expect(stdout).toContain("const unsigned char class[1]");
});

test.for(Object.keys(SAVED_AS))("a mask is found among other resources, padded, in a script saved %s", async (way) => {
  const words = [...new Uint16Array(Uint8Array.of(...fixture("one-level.msk"), 0).buffer)].map(
    (word) => `0x${word.toString(16)}`,
  );
  const script = `#include "resource.h"\n// BEGIN\n1 VERSIONINFO\nBEGIN\n BLOCK "x"\n BEGIN\n VALUE "a", "b"\n END\nEND\nTEXT RCDATA { "hello there" }\nSig SIGTYPE DISCARDABLE\nBEGIN /* END */\n${words.join(",\n")}\nEND\n`;
  expect((await sandbox({ rc: SAVED_AS[way](script) }).run(["mask", "info", "rc"])).stdout).toMatch(/30×9[^]*29 bytes/);
});

test.for([[["info"]], [["decode", "-o", "out.png"]]])("%j reads one --name, and refuses two", async ([words]) => {
  const box = sandbox({ in: THREE_LEVELS });
  await box.shell("for name in A B; do toolshed mask embed in --as rc --name $name; done > two.rc");
  const run = (...flags) => box.run(["mask", ...words, "two.rc", ...flags]);
  expect(await run("--name", "A", "--name", "B")).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("--name was given 2 times"),
  });
  expect(box.exists("out.png")).toBe(false);
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining("Pick one with --name: A, B") });
  expect(await run("--name", "b")).toMatchObject({ code: 0, stderr: "" });
});

const HARNESS = `#include <stdio.h>
#include <stdlib.h>
#include "decoder.c"
int main(int count, char **paths) {
  for (int i = 1; i < count; i++) {
    FILE *file = fopen(paths[i], "rb");
    fseek(file, 0, SEEK_END);
    unsigned size = ftell(file);
    unsigned char *mask = malloc(size);
    rewind(file);
    if (fread(mask, 1, size, file) != size) return 1;
    unsigned area = MASK_WIDTH(mask) * MASK_HEIGHT(mask);
    unsigned char *pixels = malloc(area);
    if (mask_decode(mask, size, pixels)) printf("refused");
    else for (unsigned at = 0; at < area; at++) printf("%02x", pixels[at]);
    puts("");
    free(mask), free(pixels), fclose(file);
  }
}`;

test.for([
  ["classic", "serif.msk"],
  ["compact", "v1.banner.msk"],
])("the %s C decoder agrees with ours, under the sanitizers", SYSTEM, async ([format, golden], context) => {
  needs(context, "gcc");
  const good = [fixture(golden), ...fc.sample(anyMask, 40).map((mask) => encodeMask(mask, { format }))];
  const cut = good[0].subarray(0, 200);
  const damaged = good
    .slice(1)
    .flatMap((bytes, n) => [4, 5, 6, 9].map((at) => Uint8Array.from(bytes).with(at % bytes.length, n % 9)));
  const files = [...good, cut, ...damaged];
  const box = sandbox({ "main.c": HARNESS, ...Object.fromEntries(files.map((bytes, n) => [`in/${1000 + n}`, bytes])) });
  const { code, stdout, stderr } = await box.shell(`set -e; toolshed mask decoder --format ${format} > decoder.c
    gcc -std=c99 -pedantic -Wall -Wextra -Werror -Os -c decoder.c; nm -u decoder.o
    gcc -std=c99 -O1 -fsanitize=address,undefined -fno-sanitize-recover=all main.c; ./a.out in/*`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout.split("\n").slice(0, good.length + 1)).toEqual([
    ...good.map((bytes) => hex(decodeMask(bytes).pixels)),
    "refused",
  ]);
});
