import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { walk } from "../../../lib/fs/walk.ts";
import { needs, needsNamespaces, SYSTEM } from "../../helpers/needs.ts";
import { AWKWARD_NAMES, collect, sandbox } from "../../helpers/sandbox.ts";

const pathsOf = async (...args) => (await collect(walk(...args))).map(({ path }) => path);

test("files come in the order of find | LC_ALL=C sort, with every name intact", async () => {
  const names = [...AWKWARD_NAMES, "a/x", "a.b", "a0", "a-/y", "\udcff/\udcfe", "😀", "\uff21", "\ufffd"];
  const box = sandbox(Object.fromEntries(names.map((name) => [name, ""])));
  const files = (await collect(walk(".", { cwd: box.dir }))).filter(({ type }) => type === "file");
  const { stdout } = await box.shell("find . -type f -print0 | sort -z");
  expect(files.map(({ path }) => path)).toEqual(stdout.split("\0").slice(0, -1));
  expect(files).toHaveLength(names.length);
});

test("only a symlink given as the root is followed", async () => {
  const box = sandbox({ "real/file": "" });
  symlinkSync("..", box.path("real/up"));
  symlinkSync("real", box.path("link"));
  expect(await collect(walk("link", { cwd: box.dir }))).toEqual([
    { path: "link", type: "directory" },
    { path: "link/file", type: "file" },
    { path: "link/up", type: "symlink" },
  ]);
});

test("an excluded directory is not entered, and anchored globs start at the root", async () => {
  const box = sandbox({ "t/skip/a": "", "t/x/skip/b": "", "t/top": "", "t/x/top": "" });
  expect(await pathsOf("t", { cwd: box.dir, exclude: ["skip", "/top"] })).toEqual(["t", "t/x", "t/x/top"]);
});

test("without onError, trouble is thrown and not hidden", async () => {
  await expect(pathsOf("nowhere", { cwd: sandbox().dir })).rejects.toThrow(
    'cannot read "nowhere": no such file or directory',
  );
});

test("a bind-mount loop is named and not entered", SYSTEM, async (context) => {
  needsNamespaces(context);
  const box = sandbox({ "t/file": "", "t/loop/": "" });
  const result = await box.shell("unshare --mount sh -c 'mount --bind t t/loop && toolshed md5list -r t' | cut -f1");
  expect(result).toEqual({
    code: 1,
    stdout: "t/file\n",
    stderr: 'md5list: cannot read "t/loop": it is a file system loop back to "t"\n',
  });
});

test("a file system that gives no entry types is read whole", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "mke2fs");
  const box = sandbox({ "from/caf\udce9/é/a": "", "from/é/b\udcff": "", "from/c": "", "mnt/": "" });
  const { stdout, stderr } = await box.shell(`mke2fs -q -t ext2 -O ^filetype -d from image 1M >/dev/null &&
    unshare --mount sh -c 'mount -o loop image mnt && toolshed md5list -r mnt' | cut -f1`);
  expect(stderr).toBe("");
  expect(stdout).toBe("mnt/c\nmnt/caf\udce9/é/a\nmnt/é/b\udcff\n");
});
