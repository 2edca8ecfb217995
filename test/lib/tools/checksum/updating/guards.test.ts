import { appendFileSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { updateChecksumList } from "../../../../../lib/tools/checksum/updating/update-list.ts";
import { sandbox } from "../../../../helpers/sandbox.ts";

const TIME = 1_700_000_000.5;

async function listed() {
  const box = sandbox({ "p/a": "A", "p/b": "B" });
  utimesSync(box.path("p/a"), TIME, TIME);
  const update = (options) => updateChecksumList(box.path("l.md5"), "p", { cwd: box.dir, ...options });
  await update();
  return { box, update };
}

test("a file whose size alone has changed is read", async () => {
  const { box, update } = await listed();
  box.write("p/a", "longer");
  utimesSync(box.path("p/a"), TIME, TIME);
  expect(await update()).toMatchObject({ counts: { hashed: 1, unchanged: 1 }, findings: [{ name: "p/a" }] });
});

test("a list that is edited during an update is left as it was edited", async () => {
  const { box, update } = await listed();
  const edited = `${box.read("l.md5")}# mine\n`;
  box.write("p/c", "C");
  const onBatch = () => box.read("l.md5") !== edited && appendFileSync(box.path("l.md5"), "# mine\n");
  await expect(update({ onBatch })).rejects.toThrow("was changed meanwhile");
  expect(box.read("l.md5")).toBe(edited);
});
