// The flags that find what is using up a disk.
import { expect, test } from "vitest";
import { noise } from "../helpers/data.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

async function inodeEater() {
  const box = sandbox();
  await box.shell(`mkdir -p v/sessions/{1..500} v/log v/links v/empty; touch v/log/{1..3}; mkfifo v/log/fifo
    ln v/log/1 v/links/hard; for i in {1..200}; do ln -s x v/links/$i; done`);
  return box;
}

const rowsOf = (text) => text.trimEnd().split("\n").sort();

test("--inodes equals du --inodes -l, at every level", async () => {
  const box = await inodeEater();
  const du = await box.shell(`du --inodes -l -d2 v | awk '{ print $2 "\\t" $1 }'`);
  const ours = await box.run(["filecount", "v", "--inodes", "--depth", "2"]);
  expect(rowsOf(ours.stdout)).toEqual(rowsOf(du.stdout));
  expect((await box.run(["filecount", "v", "--inodes", "--top", "2"])).stdout).toBe("v\t710\nv/sessions\t501\n");
  expect(JSON.parse((await box.run(["filecount", "v", "--inodes", "--json"])).stdout).total).toEqual({
    files: 4,
    inodes: 710,
  });
});

test("--inodes takes no stat of a file or a symlink", SYSTEM, async (context) => {
  needs(context, "strace");
  const box = await inodeEater();
  await box.shell("strace -f -o calls -e trace=%%stat toolshed filecount v --inodes");
  expect(box.read("calls")).toContain('"v/links"');
  expect(box.read("calls")).not.toMatch(/"v\/(links|log)\/./);
});

// In memory, a directory takes no space.
test("with a size, a row that has bytes and no files is shown", SYSTEM, async () => {
  const box = await inodeEater();
  const du = await box.shell("du -sB1 v/sessions | cut -f1");
  expect((await box.run(["filecount", "v", "--size"])).stdout).toContain(`v/sessions\t0\t${du.stdout}`);
  await box.shell("rm v/links/hard");
  expect((await box.run(["filecount", "v", "--apparent"])).stdout).toContain("v/links\t0\t200\n");
});

async function sized() {
  const box = sandbox({ "a/big": noise(9000), "a/sub/old.log": noise(500), "b/mid.log": noise(700), "b/tiny": "x" });
  await box.shell("ln a/big b/same; touch -d '40 days ago' a/sub/old.log; ln -s a alias");
  return box;
}

test.for([
  ["a b --by file", "a/big\t1\t9000\nb/mid.log\t1\t700\na/sub/old.log\t1\t500\nb/tiny\t1\t1\n(total)\t5\t10201\n"],
  ["b --by file --top 1", "b/same\t1\t9000\n"],
  ["a b --depth 0", "a\t2\t9500\nb\t3\t9701\n(total)\t5\t10201\n"],
  ["a b --by ext", "(none)\t3\t9001\nlog\t2\t1200\n(total)\t5\t10201\n"],
  ["a/sub a", "a\t2\t9500\na/sub\t1\t500\n(total)\t2\t9500\n"],
  ["a a/sub --exclude sub", "a\t1\t9000\na/sub\t1\t500\n(total)\t2\t9500\n"],
  ["a alias --depth 0", "a\t2\t9500\nalias\t2\t9500\n(total)\t2\t9500\n"],
  [". --older-than 30d", ".\t1\t500\n./a\t1\t500\n"],
  ["a --newer-than 1h --by ext", "(none)\t1\t9000\n"],
  ["a --older-than 30d --inodes", "a\t1\t500\na/sub\t1\t500\n"],
  ["a --older-than 50d --by file", ""],
])("--apparent %s", async ([words, stdout]) => {
  expect(await (await sized()).shell(`toolshed filecount --apparent ${words}`)).toEqual({
    code: 0,
    stdout,
    stderr: "",
  });
});

test("the total of several directories is du's", async () => {
  const box = await sized();
  const { total } = JSON.parse((await box.run(["filecount", "a", "b", "--size", "--json"])).stdout);
  expect(total.bytes).toBe(parseInt((await box.shell("du -scB1 a b | tail -1")).stdout));
});

test("one name that is not a directory does not stop the others", async () => {
  expect(await (await sized()).run(["filecount", "gone", "b"])).toEqual({
    code: 1,
    stdout: "b\t3\n(total)\t3\n",
    stderr: 'filecount: cannot read "gone": no such file or directory\n',
  });
});

test("--by file agrees with find on a tree that several threads share", async () => {
  const box = sandbox();
  for (let n = 0; n < 12_000; n++) box.write(`t/${n % 300}/${n}`, "x".repeat((n * 7919) % 4001));
  const find = await box.shell(`find t -type f -printf '%p\\t1\\t%s\\n' | LC_ALL=C sort -k3,3nr -k1,1 | sed -n 1,20p`);
  expect(await box.shell("toolshed filecount t --by file --apparent -j 3")).toEqual(find);
});

test.for([60, 44, 30, 20])("no row wraps at %i columns, and the bar goes before the name", async (columns, context) => {
  needs(context, "script");
  const box = sandbox({ "some/long/directory/name/f": "x" });
  const command = `stty cols ${columns}; toolshed filecount --depth 4 --size`;
  const { stdout } = await box.terminal(command, { env: { NO_COLOR: "1" } }).done;
  expect(Math.max(...stdout.split("\r\n").map((line) => line.length))).toBeLessThanOrEqual(columns);
  expect(stdout).toContain("/name\r\n");
  expect(/█/.test(stdout) && /…/.test(stdout)).toBe(false);
});
