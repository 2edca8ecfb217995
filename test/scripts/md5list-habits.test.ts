import { expect, test } from "vitest";
import { digestOf } from "../helpers/data.ts";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

const line = (name, content) => `${digestOf(content)}  ${name}\n`;
const FILES = {
  "a.iso": "A",
  "b.iso": "",
  "photos/1": "1",
  "logs/2": "2",
  SUMS: line("a.iso", "A") + line("gone", ""),
};

test.for(["-c --ignore-missing SUMS", "SUMS --warn --ignore-missing -c", "-cw --ignore-missing < SUMS"])(
  "md5sum's flags work as %s",
  async (words) => {
    expect(await sandbox(FILES).shell(`toolshed md5list ${words}`)).toEqual({
      code: 0,
      stdout: "2 files listed: 1 ok, 1 ignored\n",
      stderr: "",
    });
  },
);

test.for([
  ["several operands", "a.iso b.iso photos", "a.iso b.iso photos/1"],
  ["a directory after -r", "-r photos logs", "photos/1 logs/2"],
  ["a file that is no list", "a.iso < /dev/null", "a.iso"],
  ["a glob of two files, the second empty", "-r *.iso", "a.iso b.iso"],
])("%s is hashed to stdout", async ([, words, names]) => {
  const box = sandbox(FILES);
  const { code, stdout } = await box.shell(`toolshed md5list --format gnu ${words}`);
  const lines = names.split(" ").map((name) => line(name, FILES[name]));
  expect({ code, stdout }).toEqual({ code: 0, stdout: lines.join("") });
  expect(box.read("b.iso")).toBe("");
});

test("with stdin a pipe, one file that is no list is refused, and the hint has every root", async () => {
  const { code, stderr } = await sandbox(FILES).shell("echo | toolshed md5list -r photos a.iso");
  expect(code).toBe(2);
  expect(stderr).toContain("-r photos -r a.iso");
});

test("--beside checks each list in its own folder, and names files from here", async () => {
  const box = sandbox({ "a/1": "A", "a/SUMS": line("1", "A"), "b/1": "bad", "b/new": "", "b/SUMS": line("1", "B") });
  expect(await box.shell("toolshed md5list --check --beside */SUMS -r .")).toMatchObject({
    code: 1,
    stdout: "a/SUMS: 1 file listed: 1 ok\nb/1: FAILED\nb/new: NEW\nb/SUMS: 1 file listed: 0 ok, 1 failed, 1 new\n",
  });
});

test("--history shows what an update replaced, in a form that can be put back", async () => {
  const box = sandbox({ "p/a": "A", "p/b": "B" });
  const update = "toolshed md5list -q -r p -u l.md5 > /dev/null";
  const { stdout } = await box.shell(
    `${update}; echo edited | tee p/a > p/b; ${update}; toolshed md5list --history l.md5 ./p/a`,
  );
  expect(stdout).toMatch(new RegExp(`^date\tevent\tdigest\tname\n\\S+Z\tchanged\t${digestOf("A")}\tp/a\n$`));
  const undone = await box.shell(`toolshed md5list --history l.md5 p --format gnu >> l.md5; ${update}`);
  expect(undone.code).toBe(1);
  expect(box.read("l.md5")).toBe(line("p/a", "A") + line("p/b", "B"));
});

test("on a disk that ignores case, a rename of case alone is a move", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "mkfs.exfat", "mount.exfat-fuse", "losetup");
  const box = sandbox({ "disk/": "" });
  const update = "toolshed md5list -q -r disk --update l.md5";
  box.write(
    "steps",
    `truncate -s 8M image; mkfs.exfat image > /dev/null; device=$(losetup -f --show image)
    trap 'umount disk; losetup -d $device' EXIT
    mount.exfat-fuse $device disk > /dev/null 2>&1
    mkdir disk/a; echo 1 > disk/a/1; touch -d 2020-01-01 disk/a/1; ${update}; mv disk/a disk/t; mv disk/t disk/A; ${update}`,
  );
  expect((await box.shell("unshare --mount sh -e steps")).stdout).toBe("disk/a/1: NEW\ndisk/a/1: MOVED to disk/A/1\n");
});
