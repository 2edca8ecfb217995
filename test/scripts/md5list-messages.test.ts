import { symlinkSync, truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { digestOf, noise } from "../helpers/data.ts";
import { needs } from "../helpers/needs.ts";
import { ROOT, sandbox, until } from "../helpers/sandbox.ts";

const line = (name, content) => `${name}\t${digestOf(content)}\n`;

describe("--resume", () => {
  test.for(["./p", "p/", "p//", "p/../p", "link", '"$PWD/p"'])("knows p when it is spelled %s", async (root) => {
    const box = sandbox({ "p/a": "A", "p/sub/b": "B" });
    symlinkSync("p", box.path("link"));
    const result = await box.shell(`toolshed md5list -r p out && toolshed md5list -r ${root} --resume out`);
    expect(result).toEqual({ code: 0, stdout: "", stderr: "" });
    expect(box.read("out")).toBe(line("p/a", "A") + line("p/sub/b", "B"));
  });

  test.for(["p", "p/", "p/su", "p/sub/", "p/sub/fi"])("drops a gnu line cut at %s, however spelled", async (cut) => {
    const first = `${digestOf("A")}  p/a\n`;
    const box = sandbox({ "p/a": "A", "p/sub/file": "B", out: `${first}${digestOf("B")}  ${cut}` });
    await box.run(["md5list", "-r", "./p", "--resume", "out"]);
    expect(box.read("out")).toBe(`${first}${digestOf("B")}  ./p/sub/file\n`);
  });

  test.for(["-a blake2b", ""])("goes on with an untagged BLAKE2b list, given %j", async (flags, context) => {
    needs(context, "b2sum");
    const { code } = await sandbox({ a: "A", b: "B" }).shell(
      `b2sum a > out && toolshed md5list -r a -r b ${flags} --resume out && b2sum a b | cmp - out`,
    );
    expect(code).toBe(0);
  });

  test("does not mix algorithms whose digests look alike", async () => {
    const box = sandbox({ a: "A", b: "B", out: `a\t${digestOf("A", "sha256")}\n` });
    expect(await box.shell("toolshed md5list -r b -a sha3-256 --resume out")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("is a sha256 list"),
    });
  });

  test("opens an MD5 list called SHA256SUMS", async () => {
    const box = sandbox({ a: "A", b: "B", SHA256SUMS: line("a", "A") });
    expect(await box.shell("toolshed md5list -r a -r b --resume SHA256SUMS")).toMatchObject({ code: 0, stderr: "" });
    expect(box.read("SHA256SUMS")).toBe(line("a", "A") + line("b", "B"));
  });
});

test("listing a name again works, and points to --update", async () => {
  const box = sandbox({ "p/a": "A", "p/b": "B", out: line("p/a", "A") });
  const { code, stderr } = await box.shell("toolshed md5list -r ./p out");
  expect(code).toBe(0);
  expect(stderr).toMatch(/"out" already lists 1 of these files.*\n.*md5list -r \.\/p --update out\n$/);
  expect(box.read("out")).toBe(line("p/a", "A") + line("./p/a", "A") + line("./p/b", "B"));
});

test.for([
  ["SHA256SUMS", "-a sha256 --format gnu"],
  ["> SHA256SUMS", "-a sha256 --format gnu"],
  ["x.md5", "--format gnu"],
  ["--json B2SUMS", "-a blake2b --format gnu"],
  ["-a sha1 --format gnu x.md5", "-a md5"],
  ["sha256.tsv", "-a sha256"],
])("a new list made with %j is told to use %s", async ([words, flags]) => {
  const { code, stderr } = await sandbox({ a: "A" }).shell(`toolshed md5list -r a ${words}`);
  expect(code).toBe(0);
  expect(stderr).toContain(`run again with ${flags}\n`);
});

test.for(["sums.tsv", "md5.tsv", "--format bsd x.md5", "-a sha256 --format gnu SHA256SUMS"])(
  "%s needs no warning",
  async (words) => {
    expect((await sandbox({ a: "A" }).shell(`toolshed md5list -r a ${words}`)).stderr).toBe("");
  },
);

test.for([
  ["-r empty out", "no regular files were found"],
  ["out < /dev/null", "no file names came on stdin"],
  ["-r a --exclude a", "--exclude"],
  ["-r empty > empty/out", "the only file is the list itself"],
])("md5list %s says that nothing was listed", async ([words, reason]) => {
  const { code, stderr } = await sandbox({ "empty/": "", a: "A" }).shell(`toolshed md5list ${words}`);
  expect(code).toBe(0);
  expect(stderr).toMatch(new RegExp(`^md5list: nothing was listed: .*${reason}`));
});

test("symlinks and special files that are passed over are counted", async () => {
  const box = sandbox({ "p/a": "A" });
  expect(await box.shell("ln -s a p/l1; ln -s . p/l2; mkfifo p/pipe; toolshed md5list -r p")).toEqual({
    code: 0,
    stdout: line("p/a", "A"),
    stderr: expect.stringMatching(/2 symlinks, such as "p\/l1"\n.*find -L p .*\n.*1 special file: "p\/pipe"\n$/),
  });
});

test.for(["toolshed md5list -r p", "find p -type f | toolshed md5list"])(
  "%s lists no records file",
  async (command) => {
    const { stdout } = await sandbox({ "p/a": "A", "p/.x.md5list-records": "" }).shell(command);
    expect(stdout).toBe(line("p/a", "A"));
  },
);

test("on a terminal, a finished run says what it wrote and where", async (context) => {
  needs(context, "script");
  const box = sandbox({ a: "A", b: "B" });
  const lastLine = async (words) => (await box.terminal(`toolshed md5list ${words}`).done).stdout.split("\r\n").at(-2);
  expect(await lastLine("-r a out")).toContain('Wrote 1 md5 checksum to "out" (tsv, 1 B read)');
  expect(await lastLine("-r a -r b --resume out")).toMatch(/Added 1 md5 checksum to "out" .*; 1 already listed$/);
  expect(await lastLine("-q -r a other")).toBeUndefined();
});

describe("many files", () => {
  function setUp(count) {
    const entries = Array.from({ length: count }, (_, i) => [`t/${10 + (i >> 7)}/${10_000 + i}`, noise(i % 300, i)]);
    const list = entries.map(([name, content]) => line(name, content)).join("");
    return { box: sandbox(Object.fromEntries(entries)), list };
  }

  test("are hashed while they are found, in order, and without the list itself", async () => {
    const { box, list } = setUp(6500);
    expect(await box.shell("toolshed md5list -r t t/30/out")).toEqual({ code: 0, stdout: "", stderr: "" });
    expect(box.read("t/30/out")).toBe(list);
  });

  test("get a total size once a large one turns up, and resume after Ctrl-C", async (context) => {
    needs(context, "script");
    const { box, list } = setUp(6500);
    box.write("t/huge", "");
    truncateSync(box.path("t/huge"), 2 ** 40);
    const session = box.terminal("exec toolshed md5list -r t out");
    await until(() => /Total size: 1\.0 TiB in 6,501 files/.test(session.soFar("stdout")));
    session.child.stdin.write("\x03");
    expect((await session.done).stdout).toContain("Stopped with 6,500 of 6,501 files listed");
    box.write("t/huge", "");
    await box.shell("toolshed md5list --resume -r t out");
    expect(box.read("out")).toBe(list + line("t/huge", ""));
  });

  const ALL_OK = { code: 0, stdout: "700 files listed: 700 ok\n", stderr: "" };

  test.for([
    [24, 2],
    [32, 2],
    [48, 16],
  ])("are listed and checked under ulimit -n %i with %i jobs", async ([limit, jobs]) => {
    const { box, list } = setUp(700);
    const md5list = `toolshed md5list -j ${jobs}`;
    expect(await box.shell(`ulimit -n ${limit}; ${md5list} -r t out && ${md5list} -c out`)).toEqual(ALL_OK);
    expect(box.read("out")).toBe(list);
  });

  test("are listed and checked with 48 open files from source, where a worker needs more of them", async (context) => {
    needs(context, "prlimit");
    const { box, list } = setUp(700);
    // Node opens many modules at once, and more on a busy machine. So the limit is set when they are loaded.
    box.write(
      "limited.mjs",
      `import { execSync } from "node:child_process";
      import "${ROOT}/scripts/md5list/check.ts";
      import "${ROOT}/scripts/md5list/make.ts";
      execSync("prlimit --nofile=" + process.env.LIMIT + " --pid " + process.pid);
      await import("${ROOT}/scripts/md5list.ts");`,
    );
    const md5list = `${ROOT}/node_modules/.bin/tsx limited.mjs -j 2`;
    const run = (LIMIT) => box.shell(`rm -f out; ${md5list} -r t out && ${md5list} -c out`, { env: { LIMIT } });
    // This fills tsx's cache, without which a worker would start a compiler too.
    await run("256");
    expect(await run("48")).toEqual(ALL_OK);
    expect(box.read("out")).toBe(list);
  });
});
