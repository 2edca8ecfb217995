import { describe, expect, test } from "vitest";
import { digestOf } from "../helpers/data.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { AWKWARD_NAMES, ROOT, sandbox } from "../helpers/sandbox.ts";

const FILES = { "t/same": "1", "t/edited": "2", "t/deleted": "3", "t/renamed": "4", "t/sub/x": "5" };

async function changedTree() {
  const box = sandbox(FILES);
  await box.shell(
    "toolshed md5list -r t t/list; echo more >> t/edited; rm t/deleted; mv t/renamed t/sub/there; echo > t/added",
  );
  return box;
}

test.for(["tsv", "json"])("a %s list of awkward names passes", async (format) => {
  const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [name, name])));
  const result = await box.shell(`toolshed md5list -0 --format ${format} | toolshed md5list --check -`, {
    input: AWKWARD_NAMES.join("\0"),
  });
  expect(result).toEqual({ code: 0, stdout: "17 files listed: 17 ok\n", stderr: "" });
});

test.for(["tsv", "gnu", "bsd", "json"])("a stored %s list still opens whole", async (format) => {
  const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [name, name])));
  expect((await box.run(["md5list", "--check", `${ROOT}/test/fixtures/checksum/v1.${format}`])).stdout).toBe(
    "17 files listed: 17 ok\n",
  );
});

test("failures are printed, then a summary", async () => {
  expect(await (await changedTree()).run(["md5list", "--check", "t/list"])).toEqual({
    code: 1,
    stdout: "t/deleted: MISSING\nt/edited: FAILED\nt/renamed: MISSING\n5 files listed: 2 ok, 1 failed, 2 missing\n",
    stderr: "",
  });
});

test("-r finds new and moved files, however the directory is spelled", async () => {
  const box = await changedTree();
  await box.shell("ln -s t link");
  for (const root of ["t", "./t", "link", box.path("t")]) {
    const { code, stdout } = await box.run(["md5list", "--check", "t/list", "-r", root, "--json"]);
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toEqual({
      ok: false,
      listed: 5,
      counts: { ok: 2, failed: 1, missing: 1, unreadable: 0, moved: 1, new: 1, excluded: 0 },
      findings: [
        { status: "failed", name: "t/edited", expected: digestOf("2"), actual: digestOf("2more\n") },
        { status: "missing", name: "t/deleted", expected: digestOf("3") },
        { status: "moved", name: "t/renamed", to: `${root}/sub/there` },
        { status: "new", name: `${root}/added` },
      ],
      unreadableLines: [],
      errors: [],
    });
  }
});

test("among equal files, the one that kept its name is the one that moved", async () => {
  const box = sandbox({ "t/a": "", "t/b": "" });
  const { stdout } = await box.shell(
    "toolshed md5list -r t list; rm t/a; mkdir t/d; mv t/b t/d; toolshed md5list -c list -r t",
  );
  expect(stdout).toContain("t/a: MISSING\nt/b: MOVED to t/d/b\n");
});

test("-C reads the copy when the names climb out with ../", async () => {
  const box = sandbox({ "orig/a": "1", "copy/a": "rot", "here/": "" });
  const { stdout } = await box.shell("cd here; toolshed md5list -r ../orig list; toolshed md5list -c list -C ../copy");
  expect(stdout).toContain("../orig/a: FAILED");
});

test("-r never wanders from an empty copy to the original", async () => {
  const { stdout } = await sandbox({ "t/a": "1", "copy/": "" }).shell(
    "toolshed md5list -r t list; toolshed md5list -c list -C copy -r t",
  );
  expect(stdout).toContain("t/a: MISSING");
});

test("--exclude starts below the root, as when listing, and the summary owns up to it", async () => {
  const box = sandbox({ "tmp/a": "1", "tmp/tmp/b": "2" });
  const { stdout } = await box.shell(
    "toolshed md5list -r tmp list; echo > tmp/a; toolshed md5list -c list -r tmp --exclude tmp",
  );
  expect(stdout).toBe("tmp/a: FAILED\n2 files listed: 0 ok, 1 failed, 1 excluded\n");
});

test("a damaged line for a name that starts like a comment is not passed over", async () => {
  const box = sandbox({ a: "1", "#b": "2" });
  const result = await box.shell("toolshed md5list -r a -r '#b' | head -c -5 | toolshed md5list -c -");
  expect(result).toMatchObject({ code: 1, stderr: "md5list: line 2 of stdin is not a checksum\n" });
});

test.for(["cd t && toolshed md5list -r .", 'toolshed md5list -r "$PWD/t"'])(
  "-C reads the copy and never the original: %s",
  async (make) => {
    const box = sandbox(FILES);
    await box.shell(`(${make}) > list; cp -r t copy; echo rot > copy/sub/x`);
    for (const root of [".", "copy"]) {
      const { code, stdout } = await box.run(["md5list", "--check", "list", "-C", "copy", "-r", root]);
      expect(code).toBe(1);
      expect(stdout).toMatch(/^\S+sub\/x: FAILED\n5 files listed: 4 ok, 1 failed\n$/);
    }
  },
);

test.for([
  "hashdeep -r t",
  "hashdeep -c md5 -l -r t",
  "md5deep -r t",
  "rhash --bsd --md5 --sha1 -r t",
  "openssl dgst -sha256 t/s*e t/*d t/sub/x",
  "openssl dgst -r -sha512 t/s*e t/*d t/sub/x",
])("reads what %s writes", SYSTEM, async (command, context) => {
  needs(context, command.split(" ")[0]);
  const box = sandbox(FILES);
  expect(await box.shell(`${command} > list && toolshed md5list -q --check list -r t`)).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
  box.write("t/edited", "!");
  expect(await box.run(["md5list", "--check", "list"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("edited: FAILED"),
  });
});

test("Windows paths find their files here: backslashes, drive letters and code page 1252", async () => {
  const box = sandbox({
    "t/sub/caf€": "1",
    "t/b": "2",
    relative: `; comment\r\n${digestOf("1").toUpperCase()} *t\\sub\\caf\udc80\r\n${digestOf("2")} *.\\t\\b\r\n`,
    absolute: `"Algorithm","Hash","Path"\r\n"MD5","${digestOf("1")}","D:\\Data\\t\\sub\\caf€"\r\n"MD5","${digestOf("2")}","D:\\Data\\t\\b"\r\n`,
  });
  for (const args of [["relative", "-r", "t"], ["absolute"], ["absolute", "-C", "t"]]) {
    expect(await box.run(["md5list", "--check", ...args])).toMatchObject({ code: 0, stdout: "2 files listed: 2 ok\n" });
  }
});

test("a listed file does not stand in for a lost one with a backslash in its name", async () => {
  const box = sandbox({ "a/b": "1", list: `a/b\t${digestOf("1")}\na\\b\t${digestOf("1")}\n` });
  expect((await box.run(["md5list", "--check", "list"])).stdout).toContain("a\\b: MISSING");
});

test.for([
  ["a wrong first line after a BOM", `\ufeff${digestOf("no")}  a\n${digestOf("A")}  a\n`, "a: FAILED"],
  ["a cut-off last line", `${digestOf("A")}  a\n${digestOf("A").slice(0, 9)}`, 'line 2 of "list" is not a checksum'],
  ["nothing", "", '"list" has no checksums'],
  ["only comments", "; a\n\n", '"list" has no checksums'],
  ["something else", "\nhello\n", '"list" is not a checksum list: line 2'],
  ["a directory", `${digestOf("")}  .\n`, ".: UNREADABLE (it is a directory)"],
])("a list with %s never passes", async ([, list, message]) => {
  const { code, stdout, stderr } = await sandbox({ a: "A", list }).run(["md5list", "--check", "list"]);
  expect(code).toBe(1);
  expect(stdout + stderr).toContain(message);
});

test("an endless list is refused, and a missing one cannot start", async () => {
  const box = sandbox();
  expect((await box.run(["md5list", "--check", "/dev/zero"])).code).toBe(1);
  expect((await box.shell("toolshed md5list --check <(yes)")).code).toBe(1);
  expect((await box.run(["md5list", "--check", "gone"])).code).toBe(2);
});

describe("several lists", () => {
  const setUp = () => sandbox({ a: "A", good: `a\t${digestOf("A")}\n`, bad: `a\t${digestOf("B")}\n` });
  const GOOD = "good: 1 file listed: 1 ok\n";
  const BAD = "a: FAILED\nbad: 1 file listed: 0 ok, 1 failed\n";

  test.for([
    ["-c bad -c good", 1, BAD + GOOD],
    ["-c good -c bad", 1, GOOD + BAD],
    ["-q -c bad -c good", 1, BAD],
    ["-c good -c - < good", 0, `${GOOD}-: 1 file listed: 1 ok\n`],
    ["-c - -c - < good", 0, "1 file listed: 1 ok\n"],
  ])("are each checked in turn: %s", async ([words, code, stdout]) => {
    expect(await setUp().shell(`toolshed md5list ${words}`)).toEqual({ code, stdout, stderr: "" });
  });

  test("one that cannot be opened is named, and the rest are checked", async () => {
    expect(await setUp().shell("toolshed md5list -c gone -c good")).toEqual({
      code: 1,
      stdout: GOOD,
      stderr: 'md5list: cannot read "gone": no such file or directory\n',
    });
  });

  test("--json gives an object for each, with the list's name", async () => {
    const { code, stdout } = await setUp().shell("toolshed md5list -c bad -c good --json");
    expect(code).toBe(1);
    expect(stdout.split(/\n(?=\{)/).map((text) => JSON.parse(text))).toMatchObject([
      { list: "bad", ok: false },
      { list: "good", ok: true },
    ]);
  });
});

test("two copies to check are refused, since one would go unread", async () => {
  const box = sandbox({ "bad/a": "rot", "good/a": "A", list: `a\t${digestOf("A")}\n` });
  expect(await box.shell("toolshed md5list -c list -C bad -C good")).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("--directory was given 2 times"),
  });
});

test.for(["--resume", "-0", "-a sha1", "--format gnu", "out"])("--check refuses %s", async (words) => {
  const box = sandbox({ a: "A", list: `a\t${digestOf("A")}\n` });
  expect(await box.shell(`toolshed md5list -c list ${words}`)).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("--check"),
  });
});
