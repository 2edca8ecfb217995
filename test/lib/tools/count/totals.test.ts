import { linkSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { countFiles } from "../../../../lib/tools/count/count-files.ts";
import { LargestFiles } from "../../../../lib/tools/count/largest.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

test("the bytes of a hard-linked file count once in each row that has it", async () => {
  const box = sandbox({ "a/file": "12345", "b/": "" });
  linkSync(box.path("a/file"), box.path("b/link"));
  const { rows } = await countFiles(box.dir, { size: "apparent" });
  expect(rows.map(({ bytes }) => bytes)).toEqual([5, 5, 5]);
});

test("a root inside another counts once in the total", async () => {
  const box = sandbox({ top: "", "a/file": "" });
  const { total } = await countFiles([box.dir, box.path("a")]);
  expect(total).toEqual({ files: 2 });
});

test("an age limit leaves out the other files", async () => {
  const box = sandbox({ old: "1", new: "22" });
  utimesSync(box.path("old"), 1000, 1000);
  const { total } = await countFiles(box.dir, { olderThan: "7d", size: "apparent" });
  expect(total).toEqual({ files: 1, bytes: 1 });
});

test("after thousands of files, the size to beat is that of the smallest one kept", () => {
  const largest = new LargestFiles(3);
  for (let bytes = 5000; bytes > 0; bytes--) largest.add({ name: `${bytes}`, bytes, id: `${bytes}` });
  expect(largest.minBytes).toBe(4998);
});
