import * as fs from "node:fs";
import { expect, test } from "vitest";
import { checkChecksumList } from "../../../../../lib/tools/checksum/checking/check.ts";
import { copyExplains } from "../../../../../lib/tools/checksum/updating/file-state.ts";
import { History } from "../../../../../lib/tools/checksum/updating/history.ts";
import { updateChecksumList } from "../../../../../lib/tools/checksum/updating/update-list.ts";
import { digestOf } from "../../../../helpers/data.ts";
import { collect, ROOT, sandbox } from "../../../../helpers/sandbox.ts";

const TIME = 1_600_000_001.5;
const NAMES = ["p/a/1", "p/a/2", "p/b/1", "p/b/2", "p/c/1"];

/** All its files have one size and one time, as after unpacking an archive. */
async function archive() {
  const box = sandbox();
  const put = (name, content, time = TIME) => {
    box.write(name, content);
    fs.utimesSync(box.path(name), time, time);
  };
  const update = (root = "p") => updateChecksumList(box.path("l.md5"), root, { cwd: box.dir });
  const findings = async (root) => (await update(root)).findings.map(({ status, name }) => `${status} ${name}`);
  const history = async () => (await collect(new History(box.path("l.md5")).read())).flat();
  for (const name of NAMES) put(name, `good ${name}`);
  await update();
  return { box, put, update, findings, history };
}

test.for([
  ["tar", 0.5, 0, true],
  ["FAT, which rounds up", 0.5, 2, true],
  ["exFAT", 0.123456, 0.12, true],
  ["India's time zone and rounding", 0.5, -19_800, true],
  ["an edit a moment later", 0.5, 0.6000012, false],
  ["the next step of FAT's clock", 0, 2, false],
  ["a daily job", 0, 86_400, false],
])("a copy explains the time from %s", ([, before, now, isExplained]) => {
  const microseconds = (seconds) => 1_600_000_000e6 + Math.round(1e6 * seconds);
  expect(copyExplains(microseconds(before), microseconds(now))).toBe(isExplained);
});

test.for([
  ["a rounded time", "BAD! p/a/1", Math.floor(TIME)],
  ["a shifted time", "BAD! p/a/1", TIME + 3600],
  ["a new size and the old time", "", TIME],
])("a file with %s is damaged until it is restored or touched", async ([, content, time]) => {
  const { box, put, update, findings } = await archive();
  put("p/a/1", content, time);
  const check = await checkChecksumList(box.path("l.md5"), { cwd: box.dir });
  expect(check.findings).toMatchObject([{ damaged: true, reason: "its time shows no edit" }]);
  for (let night = 0; night < 2; night++) {
    expect(await update()).toMatchObject({ ok: false, findings: [{ status: "failed", name: "p/a/1", damaged: true }] });
  }
  put("p/a/1", "good p/a/1", time);
  expect(await update()).toMatchObject({ ok: true, findings: [] });
  put("p/a/1", content, time + 100);
  expect(await findings()).toEqual(["changed p/a/1"]);
});

test("an intact copy only has its records renewed", async () => {
  const { put, update } = await archive();
  for (const name of NAMES) put(name, `good ${name}`, Math.floor(TIME));
  expect(await update()).toMatchObject({ findings: [], counts: { unchanged: 5, hashed: 5 } });
  expect((await update()).counts.hashed).toBe(0);
});

test("among files of one size and time, only the name pairs a damaged copy with its line", async () => {
  const { box, put, findings } = await archive();
  put("p/trip/1", "BAD! p/a/1");
  put("p/other", "another 10");
  fs.rmSync(box.path("p/a"), { recursive: true });
  expect(await findings()).toEqual(["new p/other", "moved p/a/1", "failed p/trip/1", "removed p/a/2"]);
});

test("every line that is dropped or replaced is in the history, with its record", async () => {
  const { box, put, update, history } = await archive();
  put("p/a/1", "edited", TIME + 100);
  fs.renameSync(box.path("p/a/2"), box.path("p/a/3"));
  fs.rmSync(box.path("p/b/1"));
  fs.appendFileSync(box.path("l.md5"), `${digestOf("good p/c/1")}  p/c/1\n`);
  await update();
  const line = (event, name) => ({ event, name, digest: digestOf(`good ${name}`), date: expect.stringMatching(/Z$/) });
  expect(await history()).toMatchObject([
    line("repeated", "p/c/1"),
    { ...line("changed", "p/a/1"), record: { size: 10, mtime: TIME * 1e6 } },
    line("moved", "p/a/2"),
    line("removed", "p/b/1"),
  ]);
});

test("a folder that is back after a night has its old digests", async () => {
  const { box, put, findings } = await archive();
  fs.renameSync(box.path("p/a"), box.path("away"));
  expect(await findings()).toEqual(["removed p/a/1", "removed p/a/2"]);
  put("away/1", "BAD! p/a/1");
  fs.renameSync(box.path("away"), box.path("p/a"));
  expect(await findings()).toEqual(["returned p/a/1", "failed p/a/1", "returned p/a/2"]);
  expect(box.read("l.md5")).toContain(digestOf("good p/a/1"));
});

test.for([
  ["emptied", () => ""],
  ["cut off inside a name", (list) => list.slice(0, -3)],
])("the records protect a list that was %s", async ([, cut]) => {
  const { box, put, update } = await archive();
  const whole = box.read("l.md5");
  put("p/c/1", "BAD! p/c/1");
  box.write("l.md5", cut(whole));
  expect((await update()).ok).toBe(false);
  expect(box.read("l.md5")).toBe(whole);
});

test("a line that was taken out by hand goes to the history, if its file has gone too", async () => {
  const { box, update, history } = await archive();
  box.write("l.md5", box.read("l.md5").replace(/^.*p\/c\/1\n/m, ""));
  fs.rmSync(box.path("p/c/1"));
  await update();
  expect(await history()).toMatchObject([{ event: "lost", name: "p/c/1", digest: digestOf("good p/c/1") }]);
});

test("another file under a name that was removed is new", async () => {
  const { box, put, update, findings } = await archive();
  fs.rmSync(box.path("p/a/1"));
  await update();
  put("p/a/1", "another 10", TIME + 100);
  expect(await findings()).toEqual(["new p/a/1"]);
  expect(box.read("l.md5")).toMatch(new RegExp(`^${digestOf("another 10")}  p/a/1\n`));
});

test("a folder that is given by its full path gets relative names", async () => {
  const { box, put, findings } = await archive();
  put("p/new/1", "new", TIME + 100);
  expect(await findings(box.path("p/new"))).toEqual(["new p/new/1"]);
});

test("a comment stays when the line below it goes, also if that was the last of all", async () => {
  const { box, update } = await archive();
  box.write("l.md5", box.read("l.md5").replace(/^.*p\/b\/1$/m, "# from a relative\n$&"));
  fs.rmSync(box.path("p/b/1"));
  await update();
  expect(box.read("l.md5")).toMatch(/p\/a\/2\n# from a relative\n.*p\/b\/2\n/);
  for (const folder of ["a", "b", "c"]) fs.rmSync(box.path(`p/${folder}`), { recursive: true });
  await updateChecksumList(box.path("l.md5"), "p", { cwd: box.dir, force: true });
  await update();
  expect(box.read("l.md5")).toBe("# from a relative\n");
});

test("a temporary file is never listed, and one beside the list is removed unless it is being written", async () => {
  const { box, findings } = await archive();
  for (const name of ["p/.toolshed-a1.tmp", ".toolshed-b2.tmp", ".toolshed-c3.tmp"]) box.write(name, "part");
  const fd = fs.openSync(box.path(".toolshed-c3.tmp"), "a");
  expect(await findings()).toEqual([]);
  fs.closeSync(fd);
  expect(fs.readdirSync(box.dir).filter((name) => name.endsWith(".tmp"))).toEqual([".toolshed-c3.tmp"]);
});

test("version 1 of the history is still read, and a later one is refused", async () => {
  const box = sandbox();
  fs.cpSync(`${ROOT}/test/fixtures/checksum-history/v1.history`, box.path(".l.md5list-history"));
  expect((await collect(new History(box.path("l")).read())).flat()).toMatchObject([
    { event: "repeated", name: "p/a", record: undefined },
    {
      event: "changed",
      name: "p/a",
      algorithm: "md5",
      digest: digestOf("A"),
      record: { size: 1, mtime: 1700000000123456 },
    },
    { event: "moved", name: "p/b" },
    { event: "removed", name: "p/caf\udce9\n\\" },
  ]);
  box.write(".l.md5list-history", "md5list history 2\n");
  expect(() => new History(box.path("l"))).toThrow("from a later version");
});
