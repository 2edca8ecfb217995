import fc from "fast-check";
import { expect, test } from "vitest";
import { formatBytes, tryParseBytes } from "../../lib/text/units.ts";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { AWKWARD_NAMES, sandbox, until } from "../helpers/sandbox.ts";

async function tree() {
  const box = sandbox({
    "t/new.gz": "1",
    "t/old.gz": "1",
    "t/a/b/older.gz": "x".repeat(2000),
    "t/old.txt": "1",
    "t/empty/": "",
    "outside/keep": "1",
  });
  await box.shell("touch -d '40 days ago' t/old.*; touch -d '50 days ago' t/a/b/*; ln -s ../outside t/link");
  return box;
}

test.for([
  [[], "t/a/b/older.gz t/new.gz t/old.gz t/old.txt"],
  [["--name", "*.gz", "--older-than", "30d"], "t/a/b/older.gz t/old.gz"],
  [["--name", "*.gz", "--older-than", "30d", "--keep-newest", "2"], "t/a/b/older.gz"],
  [["--newer-than", "45d", "--name", "new.*", "--name", "old*.gz"], "t/new.gz t/old.gz"],
  [["--smaller-than", "1K", "--older-than", "30d"], "t/old.gz t/old.txt"],
  [["--larger-than", "1K", "--empty-dirs"], "t/a t/a/b t/a/b/older.gz t/empty"],
])("%j deletes what its dry run lists, and no more", async ([args, doomed]) => {
  const box = await tree();
  const listing = async () => (await box.shell("find t outside | sort")).stdout.split("\n");
  const before = await listing();
  const { stdout } = await box.run(["purge", "t", "--dry-run", ...args]);
  expect(
    stdout
      .trim()
      .split(/\/?\n/)
      .map((path) => path.replace(/\/$/, ""))
      .sort()
      .join(" "),
  ).toBe(doomed);
  expect(await box.run(["purge", "t", ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
  expect(await listing()).toEqual(before);
  expect(await box.run(["purge", "t", "--yes", ...args])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^Deleted \d files? \(/),
  });
  expect(await listing()).toEqual(before.filter((path) => !doomed.split(" ").includes(path)));
});

test("a directory large enough for two threads loses just the right files", async () => {
  const box = sandbox({ "t/": "" });
  await box.shell("cd t; seq 1 2 40000 | xargs truncate -s 2; seq 2 2 40000 | xargs touch");
  expect(JSON.parse((await box.run(["purge", "t", "-y", "--larger-than", "1", "--json"])).stdout)).toMatchObject({
    files: 20_000,
    bytes: 40_000,
  });
  expect((await box.shell("ls t | sort -n | cmp - <(seq 2 2 40000)")).code).toBe(0);
});

test("any name is deleted", async () => {
  const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [`t/${name}/${name}`, "x"])));
  expect(JSON.parse((await box.run(["purge", "t", "-y", "--empty-dirs", "--json"])).stdout)).toEqual({
    files: 17,
    bytes: 17,
    directories: 17,
  });
  expect((await box.shell("find t")).stdout).toBe("t\n");
});

test("it asks; no means no, and what changes meanwhile is spared", async (context) => {
  needs(context, "script");
  const box = await tree();
  box.write("outside/older.gz", "precious");
  async function answer(reply, meanwhile = ":") {
    const session = box.terminal("exec toolshed purge t");
    await until(() => /Found 4 files \(2\.0 KiB\)[^]*\[y\/N\]/.test(session.soFar("stdout")));
    await box.shell(meanwhile);
    session.child.stdin.write(reply);
    return (await session.done).code;
  }
  expect(await answer("\n")).toBe(1);
  expect(await answer("\x03")).toBe(130);
  expect(box.exists("t/old.gz")).toBe(true);
  expect(await answer("y\n", "echo more >> t/new.gz; touch t/later; mv t/a/b moved; ln -s ../../outside t/a/b")).toBe(
    1,
  );
  expect(["t/old.gz", "t/new.gz", "t/later", "outside/older.gz"].map(box.exists)).toEqual([false, true, true, true]);
});

test("it crosses no mount, not even a bind mount of the same file system", SYSTEM, async (context) => {
  needsNamespaces(context);
  const { stdout } = await (
    await tree()
  )
    .shell(`mkdir 't/a b'; unshare --mount sh -c 'mount --bind outside "t/a b"; mount -t tmpfs none t/empty; touch t/empty/f
    toolshed purge t -y --empty-dirs 2>&1; find t -type f | sort'`);
  const warnings = ["t/a b", "t/empty"].map((path) => `purge: left "${path}" alone, since it is a mount point\n`);
  expect(stdout).toBe(warnings.join("") + "Deleted 4 files (2.0 KiB) and 2 directories\nt/a b/keep\nt/empty/f\n");
});

// Each is a dry run, so that a broken guard would delete nothing.
test.for([
  [[""], "empty name"],
  [["/"], "root directory"],
  [["/tmp/.."], "root directory"],
  [[".."], "home directory"],
  [["t/link/"], "symlink"],
  [["t", "--name", ""], "empty"],
  [["t", "--older-than", "30"], "with its unit"],
  [["t", "--newer-than", "30"], "with its unit"],
  [["t", "outside"], "one directory"],
])("%j is refused", async ([args, message]) => {
  expect(await (await tree()).run(["purge", "--dry-run", ...args])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("sizes", () => {
  expect(["500", "20k", "5M", "1.5GiB", "5X", "", "-1"].map(tryParseBytes)).toEqual([
    500,
    20480,
    5242880,
    1610612736,
    undefined,
    undefined,
    undefined,
  ]);
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 2 ** 31 }),
      (bytes) => Math.abs(tryParseBytes(formatBytes(bytes)) / bytes - 1) <= 0.05,
    ),
  );
});

test("the age applies to directories that had no files, and not to those that the purge empties", async () => {
  const box = sandbox({ "d/new/": "", "d/old/": "", "d/new-parent/old/": "", "d/emptied/below/a.gz": "" });
  await box.shell("touch -d 2020-01-01 d/old d/new-parent/old d/emptied/below/a.gz");
  await box.run(["purge", "d", "--older-than", "30d", "--empty-dirs", "--yes"]);
  expect((await box.shell("find d | sort")).stdout).toBe("d\nd/new\nd/new-parent\n");
});

test("an absolute --exclude holds when DIR is relative", async () => {
  const box = sandbox({ "d/keep/a": "", "d/b": "" });
  await box.shell("ln -s d link; cd link; toolshed purge . --exclude $PWD/keep --yes");
  expect((await box.shell("find d -type f")).stdout).toBe("d/keep/a\n");
});

test("--exclude spares files, and directories with all that is in them", async () => {
  const box = sandbox({ "d/a": "", "d/a.keep": "", "d/sub/.git/b": "", "d/empty/.git/": "", "d/gone/c": "" });
  await box.run(["purge", "d", "--exclude", "*.keep", "--exclude", ".git", "--empty-dirs", "--yes"]);
  const left = ["d", "d/a.keep", "d/empty", "d/empty/.git", "d/sub", "d/sub/.git", "d/sub/.git/b"];
  expect((await box.shell("find d | sort")).stdout).toBe(`${left.join("\n")}\n`);
  expect((await box.run(["purge", "d", "--exclude", "", "--yes"])).code).toBe(2);
});

test("the dry run shows the cut-off date", async () => {
  const box = sandbox({ "t/old": "", "t/recent": "" });
  const { stdout, stderr } = await box.shell("touch -d '13 months ago' t/old; toolshed purge t --older-than 1y -n");
  expect(stdout).toBe("t/old\n");
  expect(stderr).toContain(`Would delete 1 file (0 B), last changed before ${new Date().getFullYear() - 1}-`);
});
