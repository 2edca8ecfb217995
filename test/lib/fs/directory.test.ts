import { expect, test } from "vitest";
import { readDirectory, streamDirectory } from "../../../lib/fs/directory.ts";
import { needs, needsNamespaces, SYSTEM } from "../../helpers/needs.ts";
import { AWKWARD_NAMES, ROOT, sandbox } from "../../helpers/sandbox.ts";

const MANY_NAMES = Array.from({ length: 2500 }, (_, index) => `file${index}`);

const namesOf = (entries) => entries.map(({ name }) => name).sort();

test("a directory gives the same names whole and in batches", () => {
  const names = [...MANY_NAMES, ...AWKWARD_NAMES].sort();
  const box = sandbox(Object.fromEntries(names.map((name) => [name, ""])));
  const batches = [...streamDirectory(box.dir)];
  expect(batches).toHaveLength(3);
  expect(namesOf(batches.flat())).toEqual(names);
  expect(namesOf(readDirectory(box.dir))).toEqual(names);
});

// Read as Latin-1, the byte E9 is "é", so Node's own lstat finds the directory of that name if there is one.
test.for([[["\udce9"]], [["\udce9", "é/", "Ã©"]]])(
  "with no entry types, each of %j is streamed once and with its own type",
  SYSTEM,
  async ([oddNames], context) => {
    needsNamespaces(context);
    needs(context, "mke2fs");
    const names = [...MANY_NAMES, ...oddNames];
    const box = sandbox({
      ...Object.fromEntries(names.map((name) => [`from/d/${name}`, ""])),
      "mnt/": "",
      "list.mjs": `import { streamDirectory } from "${ROOT}/lib/fs/directory.ts";
        const entries = [...streamDirectory("mnt/d")].flat();
        console.log(JSON.stringify(entries.map((entry) => entry.name + (entry.isDirectory() ? "/" : ""))));`,
    });
    const { stdout, stderr } = await box.shell(`mke2fs -q -t ext2 -O ^filetype -N 3000 -d from image 4M >/dev/null &&
      unshare --mount sh -c 'mount -o loop image mnt && node --import ${ROOT}/node_modules/tsx/dist/loader.mjs list.mjs'`);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout).sort()).toEqual(names.sort());
  },
);
