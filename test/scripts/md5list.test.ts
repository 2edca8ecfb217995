import { truncateSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { digestOf, noise, SAVED_AS } from "../helpers/data.ts";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { AWKWARD_NAMES, ROOT, sandbox, UNPRIVILEGED, until } from "../helpers/sandbox.ts";

const line = (name, content) => `${name}\t${digestOf(content)}\n`;
const manyFiles = (count = 600) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`t/${1000 + i}`, noise(i, i)]));
const listOf = (files) =>
  Object.entries(files)
    .map(([name, content]) => line(name, content))
    .join("");

describe("the recipe", () => {
  test("appends name<TAB>md5 in input order, and says nothing under cron", async () => {
    const box = sandbox({ a: "A", b: "B" });
    expect(await box.run(["md5list", "out"], { input: "b\na\n" })).toEqual({ code: 0, stdout: "", stderr: "" });
    await box.run(["md5list", "out"], { input: "a\n" });
    expect(box.read("out")).toBe(line("b", "B") + line("a", "A") + line("a", "A"));
  });

  test("--verbose logs as it did", async () => {
    const { stderr } = await sandbox({ a: noise(1_294_000), b: noise(9_187_566) }).run(["md5list", "--verbose"], {
      input: "a\nb\n",
    });
    expect(stderr.split("\n")).toEqual([
      "Total size: 9.996 MiB in 2 files",
      "Hashing: a (1.234 MiB)",
      "Finished 12.345% (1.234/9.996 MiB)",
      "Hashing: b (8.762 MiB)",
      "Finished 100.000% (9.996/9.996 MiB)",
      "",
    ]);
  });

  test("a terminal gets the total and two bars, and its cursor back after Ctrl-C", async (context) => {
    needs(context, "script");
    const box = sandbox({ "t/a": "A", "t/huge": "" });
    truncateSync(box.path("t/huge"), 2 ** 40);
    const session = box.terminal("exec toolshed md5list -r t out", { env: { NO_COLOR: "1" } });
    await until(() =>
      /t\/huge\r\n.*B\/s.*left.*\r\nTotal: 1 of 2 files\r\n.* of 1\.0 TiB/.test(
        stripVTControlCharacters(session.soFar("stdout")),
      ),
    );
    session.child.stdin.write("\x03");
    const { code, stdout } = await session.done;
    expect(code).toBe(130);
    expect(stdout).toContain("Total size: 1.0 TiB in 2 files");
    expect(stdout).not.toMatch(/\x1b\[\d+m/);
    expect(stdout.split("\x1b[?25h").at(-1)).toBe(
      'Stopped with 1 of 2 files listed in "out"\r\nTo go on: toolshed md5list --resume -r t out\r\n',
    );
    expect(box.read("out")).toBe(line("t/a", "A"));
  });
});

describe("names", () => {
  test.for(Object.keys(SAVED_AS))("from a file saved %s", async (way) => {
    const { stdout } = await sandbox({ "one é": "1", two: "2" }).run(["md5list"], {
      input: SAVED_AS[way]("one é\ntwo\n"),
    });
    expect(stdout).toBe(line("one é", "1") + line("two", "2"));
  });

  test("a name that really ends in CR keeps it", async () => {
    const { stdout } = await sandbox({ "Icon\r": "1", Icon: "2" }).run(["md5list"], { input: "Icon\r\nIcon\n" });
    expect(stdout).toBe(`\\Icon\\r\t${digestOf("1")}\n${line("Icon", "2")}`);
  });

  test("a Latin-1 name on the command line survives", async () => {
    const { stdout } = await sandbox({ "caf\udce9": "1" }).shell("toolshed md5list -r caf*");
    expect(stdout).toBe(line("caf\udce9", "1"));
  });

  test("-r repeats without listing a file twice, --exclude prunes, and -C moves the start", async () => {
    const box = sandbox({ "in/t/a": "A", "in/t/b.tmp": "", "in/t/.git/c": "", "in/007": "7" });
    const args = ["md5list", "-C", "in", "--exclude", "*.tmp", "--exclude", ".git"];
    const expected = line("t/a", "A") + line("007", "7");
    expect((await box.run([...args, "-r", "t", "-r", "007", "-r", "t/a"])).stdout).toBe(expected);
    expect((await box.run(args, { input: "t/a\nt/b.tmp\nt/.git/c\n007\n" })).stdout).toBe(expected);
  });

  test("control characters are spelled out on a terminal", async (context) => {
    needs(context, "script");
    const { stdout } = await sandbox({ "\x1b]0;x\x07": "" }).terminal("toolshed md5list -q -r .").done;
    expect(stdout).toBe(`./\\x1b]0;x\\x07\t${digestOf("")}\r\n`);
  });

  test("with a terminal on stdin, it explains and does not wait", async (context) => {
    needs(context, "script");
    const box = sandbox();
    expect(await box.terminal("toolshed md5list out").done).toMatchObject({
      code: 2,
      stdout: expect.stringContaining("md5list -r ."),
    });
    expect(box.exists("out")).toBe(false);
  });
});

describe.for(["md5", "sha1", "sha256", "sha512"])("beside %ssum", (algorithm) => {
  test.for([
    ["gnu", ""],
    ["bsd", "--tag"],
  ])("%s is byte-identical, and each checks the other's", async ([format, flag], context) => {
    needs(context, `${algorithm}sum`);
    const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [name, name])));
    const input = AWKWARD_NAMES.join("\0");
    await box.run(["md5list", "-0", "--format", format, "--algorithm", algorithm, "ours"], { input });
    await box.shell(`xargs -0 ${algorithm}sum ${flag} -- > theirs`, { input });
    expect(box.read("ours")).toBe(box.read("theirs"));
    expect((await box.shell(`${algorithm}sum --strict -c ours`)).code).toBe(0);
    expect(await box.run(["md5list", "--check", "theirs"])).toMatchObject({
      code: 0,
      stdout: "17 files listed: 17 ok\n",
    });
  });
});

describe("OUTFILE", () => {
  test.for([
    ["a photo", Buffer.concat([Buffer.of(0xff, 0xd8), noise(5000)])],
    ["a long binary with no newline", Buffer.alloc(3 << 20, 1)],
    ["a note with no newline", "hello"],
    ["a file of comments", "#!/bin/sh\n# to do\n"],
  ])("that is %s is refused and left alone", async ([, content]) => {
    const box = sandbox({ "photo.jpg": content, a: "A" });
    for (const flags of [[], ["--resume"]]) {
      expect(await box.run(["md5list", "photo.jpg", ...flags], { input: "a\n" })).toEqual({
        code: 2,
        stdout: "",
        stderr:
          'md5list: "photo.jpg" is not a checksum list, so nothing was added to it\nTo hash that file: toolshed md5list -r photo.jpg\n',
      });
    }
    expect(box.bytes("photo.jpg").equals(Buffer.from(content))).toBe(true);
  });

  test.for(["-r . out", "-r . > out", "out < <(printf './a\\n./out\\n')"])(
    "is never hashed itself: md5list %s",
    async (rest) => {
      const box = sandbox({ a: "A" });
      expect((await box.shell(`toolshed md5list ${rest}`)).code).toBe(0);
      expect(box.read("out")).toBe(line("./a", "A"));
    },
  );

  test("keeps its own format and algorithm, and refuses others", async () => {
    const box = sandbox({ a: "A" });
    await box.run(["md5list", "-r", "a", "--format", "bsd", "-a", "sha1", "out"]);
    await box.run(["md5list", "-r", "a", "out"]);
    for (const flags of [
      ["--format", "tsv"],
      ["-a", "md5"],
    ]) {
      expect((await box.run(["md5list", "-r", "a", ...flags, "out"])).code).toBe(2);
    }
    expect(box.read("out")).toBe(`SHA1 (a) = ${digestOf("A", "sha1")}\n`.repeat(2));
  });

  test("has one writer at a time, and SIGTERM saves what is finished", async () => {
    const box = sandbox({ a: "A", huge: "" });
    truncateSync(box.path("huge"), 2 ** 40);
    const first = box.start(["md5list", "out"], { input: "a\nhuge\n" });
    await until(() => box.exists("out") && box.read("out") !== "");
    expect(await box.run(["md5list", "-r", "a", "out"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("another md5list"),
    });
    first.child.kill("SIGTERM");
    expect((await first.done).code).toBe(143);
    expect(box.read("out")).toBe(line("a", "A"));
  });

  test("resumes after kill -9", async () => {
    const files = manyFiles();
    const box = sandbox({ ...files, "t/1300": "" });
    truncateSync(box.path("t/1300"), 2 ** 40);
    const args = ["md5list", "-r", "t", "--resume", "out"];
    const first = box.start(args);
    await until(() => box.exists("out") && box.read("out") !== "");
    first.child.kill("SIGKILL");
    await first.done;
    box.write("t/1300", files["t/1300"]);
    expect((await box.run(args)).code).toBe(0);
    expect(box.read("out")).toBe(listOf(files));
  });

  test("resumes after a full disk", SYSTEM, async (context) => {
    needsNamespaces(context);
    const files = manyFiles();
    const { stdout, stderr } = await sandbox({ ...files, "disk/": "" }).shell(`unshare --mount sh -c '
      mount -t tmpfs -o size=8k none disk
      toolshed md5list -r t disk/out; echo $?
      toolshed md5list -r t > disk/redirected; echo $?
      mount -o remount,size=1m disk && toolshed md5list -r t --resume disk/out && cat disk/out'`);
    expect(stderr).toMatch(
      /"disk\/out": no space left on device\n.*--resume\n.*the output: no space left on device\n$/,
    );
    expect(stdout).toBe(`1\n1\n${listOf(files)}`);
  });
});

test("bad files are named and left out, the rest go on, and a FIFO does not hang it", async (context) => {
  if (UNPRIVILEGED) needs(context, "setpriv");
  const box = sandbox({ secret: "S", "dir/": "", good: "G" });
  await box.shell("mkfifo fifo; chmod 0 secret");
  expect(
    await box.shell(`${UNPRIVILEGED}toolshed md5list`, { input: "gone\nsecret\nfifo\ndir\n/dev/zero\ngood\n" }),
  ).toEqual({
    code: 1,
    stdout: line("good", "G"),
    stderr: [
      '"gone": no such file or directory',
      '"secret": permission denied',
      '"fifo": it is not a regular file',
      '"dir": it is a directory',
      '"/dev/zero": it is not a regular file',
    ]
      .map((problem) => `md5list: left out ${problem}\n`)
      .join(""),
  });
  expect((await box.run(["md5list", "-r", "fifo"])).code).toBe(1);
  expect((await box.run(["md5list", "-r", "good", "fifo"])).code).toBe(2);
});

test.for([
  [["--frobnicate"], "unknown flag --frobnicate"],
  [["-r"], "-r needs a value"],
  [["--jobs", "0"], '--jobs takes a whole number from 1 to 256, not "0"'],
  [["--format", "xml"], '--format takes tsv, gnu, bsd or json, not "xml"'],
  [["--resume"], "needs the OUTFILE"],
  [["-r", ".", "no/such/out"], 'cannot write "no/such/out": no such file or directory'],
  [[], "Add -0"],
])("%j is a usage error", async ([args, message]) => {
  const result = await sandbox().run(["md5list", ...args], { input: "first\0second\0" });
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a closed pipe ends it quietly", async () => {
  const result = await sandbox({ a: "A" }).shell("toolshed md5list | head -1", { input: "a\n".repeat(20_000) });
  expect(result).toEqual({ code: 0, stdout: line("a", "A"), stderr: "" });
});

test.for([
  ["under tsx", `${ROOT}/node_modules/.bin/tsx ${ROOT}/scripts/md5list.ts`],
  ["without WebAssembly", `node --no-expose-wasm ${ROOT}/dist/toolshed.cjs md5list`],
])("the workers run %s", async ([, command]) => {
  const files = manyFiles();
  expect(await sandbox(files).shell(`${command} -r t`)).toEqual({ code: 0, stdout: listOf(files), stderr: "" });
});
