import { linkSync } from "node:fs";
import { expect, test } from "vitest";
import { replaceInFiles, replaceInStream } from "../../../../lib/tools/edit/replace.ts";
import { collect, sandbox } from "../../../helpers/sandbox.ts";

test("a file with two names is edited once", async () => {
  const box = sandbox({ file: "a" });
  linkSync(box.path("file"), box.path("link"));
  await collect(replaceInFiles(box.dir, [["a", "aa"]]));
  expect(box.read("link")).toBe("aa");
});

test("the backups of earlier runs are left alone", async () => {
  const box = sandbox({ f: "a", "f.bak": "a", "f.bak.1": "a" });
  const edits = await collect(replaceInFiles(box.dir, [["a", "b"]], { backup: ".bak", dryRun: true }));
  expect(edits.map(({ path }) => path)).toEqual([box.path("f")]);
});

test("a stream keeps a last line that has no line end", async () => {
  const blocks = await collect(replaceInStream([Buffer.from("a\na")], [["a", "b"]], {}));
  expect(Buffer.concat(blocks.map(({ bytes }) => bytes)).toString()).toBe("b\nb");
});

test("an empty glob to include is refused", async () => {
  const edits = replaceInFiles(sandbox().dir, [["a", "b"]], { include: [""] });
  await expect(collect(edits)).rejects.toThrow("a glob to include is empty");
});
