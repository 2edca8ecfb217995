import { cpSync, readdirSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { updateChecksumList } from "../../lib/mod.ts";
import { digestOf } from "../helpers/data.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { AWKWARD_NAMES, ROOT, sandbox, UNPRIVILEGED, until } from "../helpers/sandbox.ts";

const FILES = { "p/a": "A", "p/b": "B", "p/c": "C", "p/sub/d": "D", "p/sub/e": "E" };
const UPDATE = "toolshed md5list -q -r p --update l.md5";
const FRESH = "find p -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum";
const RECORDS = ".l.md5.md5list-records";

/** Changes a file's content and leaves its size, time and inode as they were, as a bad disk would. */
const damage = (name) =>
  `touch -r ${name} time; printf X | dd of=${name} conv=notrunc status=none; touch -r time ${name}`;

async function listed(files = FILES) {
  const box = sandbox(files);
  expect((await box.shell(UPDATE)).code).toBe(0);
  return box;
}

async function expectFresh(box) {
  expect(box.read("l.md5")).toBe((await box.shell(FRESH)).stdout);
}

test("it makes a list, and then follows the tree, byte for byte as md5sum would write it", async () => {
  const box = await listed();
  await expectFresh(box);
  expect(await box.shell(`echo more >> p/a; mv p/b p/z; rm p/c; echo N > p/0; touch p/sub/d; ${UPDATE}`)).toEqual({
    code: 0,
    stdout: "p/a: CHANGED\np/0: NEW\np/b: MOVED to p/z\np/c: REMOVED\n",
    stderr: "",
  });
  await expectFresh(box);
});

test("with nothing changed, it opens no listed file and writes nothing", SYSTEM, async (context) => {
  needs(context, "strace");
  const box = await listed();
  expect(await box.shell(`strace -f -o calls -e trace=openat,rename ${UPDATE}`)).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
  expect(box.read("calls")).not.toMatch(/"p\/(\w|sub\/\w)"|rename|O_WRONLY/);
});

test("--json has the findings and the counts, and only what changed was read", async () => {
  const box = await listed();
  const { stdout } = await box.shell(`echo more >> p/a; rm p/b; ${UPDATE} --json`);
  expect(JSON.parse(stdout)).toEqual({
    ok: true,
    listed: 4,
    format: "gnu",
    algorithm: "md5",
    counts: { new: 0, changed: 1, moved: 0, removed: 1, failed: 0, unchanged: 3, kept: 0, hashed: 1 },
    findings: [
      { status: "changed", name: "p/a" },
      { status: "removed", name: "p/b" },
    ],
    errors: [],
    warnings: [],
  });
  await expectFresh(box);
});

test("--dry-run says the same, but reads no content and writes nothing", SYSTEM, async (context) => {
  needs(context, "strace");
  const box = await listed();
  const listBefore = box.read("l.md5");
  const recordsBefore = box.read(RECORDS);
  const edits = "echo more >> p/a; mv p/b p/z; rm p/c; echo N > p/0";
  const { stdout } = await box.shell(`${edits}; strace -f -o calls -e trace=openat ${UPDATE} --dry-run`);
  expect(stdout).toBe("p/a: CHANGED\np/0: NEW\np/b: MOVED to p/z\np/c: REMOVED\n");
  expect(box.read("calls")).not.toMatch(/"p\/(\w|sub\/\w)"/);
  expect(box.read("l.md5")).toBe(listBefore);
  expect(box.read(RECORDS)).toBe(recordsBefore);
});

test.for(["tsv", "gnu", "bsd", "json"])("awkward names survive in a %s list", async (format) => {
  const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [`p/${name}`, name])));
  await box.shell(`cd p; toolshed md5list -r . --update ../l --format ${format}`);
  expect(box.read("l")).toBe((await box.shell(`cd p; toolshed md5list -r . --format ${format}`)).stdout);
  const { stdout } = await box.shell("toolshed md5list -C p -r . --update l --json");
  expect(JSON.parse(stdout).counts).toMatchObject({ unchanged: AWKWARD_NAMES.length, hashed: 0 });
});

test("a list inside its own tree lists neither itself nor its records", async () => {
  const box = sandbox(FILES);
  const update = "cd p; toolshed md5list -q -r . --update SHA256SUMS";
  await box.shell(update);
  expect(await box.shell(`${update}; sha256sum --quiet -c SHA256SUMS`)).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(box.read("p/SHA256SUMS")).not.toContain("SUMS");
  expect((await box.shell("cd p; toolshed md5list -q -c SHA256SUMS -r .")).code).toBe(0);
});

test("comments, the order, the binary mark, the encoding and the line ends stay", async () => {
  const lines = (b, ...more) => [
    "\ufeff; mine",
    `${b} *p/b`,
    "",
    "# next",
    `${digestOf("A").toUpperCase()} *p/a`,
    ...more,
    "; end",
    "",
  ];
  const box = sandbox({
    "p/a": "A",
    "p/b": "new",
    "p/0": "N",
    "l.md5": Buffer.from(lines(digestOf("B")).join("\r\n"), "utf16le"),
  });
  await box.shell(`touch -d '1 hour ago' l.md5; chmod 640 l.md5; ${UPDATE}`);
  expect(box.bytes("l.md5").toString("utf16le")).toBe(lines(digestOf("new"), `${digestOf("N")} *p/0`).join("\r\n"));
  expect(statSync(box.path(RECORDS)).mode & 0o777).toBe(0o640);
});

test.for(["./p", "p/", '"$PWD/p"', "alias"])("the tree may be spelled %s", async (root) => {
  const box = await listed();
  const { stdout } = await box.shell(
    `ln -s p alias; echo N > p/n; rm p/a; toolshed md5list -q -r ${root} --update l.md5`,
  );
  expect(stdout).toBe("p/n: NEW\np/a: REMOVED\n");
  await expectFresh(box);
});

test("two files with the same size and time that swap names are noticed", async () => {
  const box = sandbox(FILES);
  await box.shell(`touch -r p/a p/b; ${UPDATE}`);
  expect((await box.shell(`mv p/a x; mv p/b p/a; mv x p/b; ${UPDATE}`)).stdout).toBe("p/a: CHANGED\np/b: CHANGED\n");
  await expectFresh(box);
});

test("listed files are followed through a directory that has become a symlink", async () => {
  const box = await listed();
  expect((await box.shell(`mv p/sub .; ln -s ../sub p/sub; echo > sub/d; ${UPDATE}`)).stdout).toBe(
    "p/sub/d: CHANGED\n",
  );
});

test("a name that was appended twice ends up once", async () => {
  const box = sandbox(FILES);
  const { stderr } = await box.shell(`(${FRESH}; ${FRESH}) > l.md5; ${UPDATE}`);
  expect(stderr).toContain("dropped 5 lines");
  await expectFresh(box);
});

describe("damage", () => {
  test("--check tells it from an edit", async () => {
    const box = await listed();
    await box.shell(`${damage("p/a")}; printf X > p/b`);
    const { findings } = JSON.parse((await box.shell("toolshed md5list -c l.md5 --json")).stdout);
    expect(findings.map(({ name, status, damaged }) => ({ name, status, damaged }))).toEqual([
      { name: "p/a", status: "failed", damaged: true },
      { name: "p/b", status: "failed", damaged: undefined },
    ]);
    expect((await box.shell("toolshed md5list -c l.md5")).stdout).toMatch(
      /^p\/a: FAILED \(damaged.*\np\/b: FAILED \(edited since/,
    );
  });

  test("an update keeps the good digest, even when the file has moved", async () => {
    const box = await listed();
    const { code, stdout } = await box.shell(`${damage("p/a")}; ${damage("p/b")}; mv p/b p/z; ${UPDATE}`);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "p/b: MOVED to p/z\np/z: FAILED (damaged)\n" });
    await box.shell(UPDATE);
    expect(box.read("l.md5")).toContain(`${digestOf("A")}  p/a\n`);
    expect(box.read("l.md5")).toContain(`${digestOf("B")}  p/z\n`);
  });

  test("with no record, only a file that is newer than the list gets a new digest, on this run or any later", async () => {
    const box = sandbox(FILES);
    await box.shell(
      `touch -d '2 hours ago' p/a; ${FRESH} > l.md5; touch -d '1 hour ago' l.md5; ${damage("p/a")}; echo > p/b`,
    );
    const failed = "p/a: FAILED (differs, but is older than the list)\n";
    expect(await box.shell(UPDATE)).toMatchObject({ code: 1, stdout: `${failed}p/b: CHANGED\n` });
    expect(await box.shell(UPDATE)).toMatchObject({ code: 1, stdout: failed });
    expect(await box.shell(`sleep 0.02; touch p/a; ${UPDATE}`)).toMatchObject({ code: 0, stdout: "p/a: CHANGED\n" });
    await expectFresh(box);
  });

  test("the good digest follows a file whose old name is used again, as when logs are rotated", async () => {
    const box = await listed();
    const { code, stdout } = await box.shell(`${damage("p/b")}; mv p/b p/b.1; echo > p/b; ${UPDATE}`);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "p/b: CHANGED\np/b.1: NEW\np/b.1: FAILED (damaged)\n" });
    expect(box.read("l.md5")).toContain(`${digestOf("B")}  p/b.1\n`);
  });

  test("it also follows a file that failed with no record", async () => {
    const box = await listed();
    await box.shell(`rm ${RECORDS}; ${damage("p/a")}; ${UPDATE}`);
    expect((await box.shell(`mv p/a p/z; ${UPDATE}`)).code).toBe(1);
    expect(box.read("l.md5")).toContain(`${digestOf("A")}  p/z\n`);
  });

  test("records of another list, or damaged ones, are not believed", async () => {
    const box = await listed();
    await box.shell(`sed -i '1s/^./0/' l.md5; sed -i '4s/ /?/' ${RECORDS}`);
    const { counts } = JSON.parse((await box.shell(`${UPDATE} --json`)).stdout);
    expect(counts).toMatchObject({ failed: 1, unchanged: 4, hashed: 2 });
  });
});

describe("an update does not ruin a list", () => {
  test.for([
    ["rm -r p/*", "", "5 of 5 listed files would be dropped"],
    ["rm -r p/a p/sub; for n in 1 2 3; do echo $n > p/$n; done", "", "3 of 5 listed files would be dropped"],
    ["rm -r p/*", "--dry-run", "would be dropped"],
    ["mv p q", "-r q", "none of its files is here"],
    ["true", "-r . -C p", "none of its files is here"],
    ["true", "--format tsv", "it is a gnu list and not a tsv one"],
    ["echo oops >> l.md5", "", "has no checksum in line 6"],
    ["echo my notes > l.md5", "", "is not a checksum list"],
    [`sed -i '1s/ 1 / 2 /' ${RECORDS}`, "", "from a later version"],
  ])("after %s, with %j", async ([edit, flags, message]) => {
    const box = await listed();
    await box.shell(edit);
    const before = box.read("l.md5");
    const command = flags.startsWith("-r") ? `toolshed md5list --update l.md5 ${flags}` : `${UPDATE} ${flags}`;
    expect(await box.shell(command)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
    expect(box.read("l.md5")).toBe(before);
  });

  test("--force drops them, and moving everything needs none", async () => {
    const box = await listed();
    expect((await box.shell(`mkdir x; mv p/* x; cp -r x p/moved; ${UPDATE}`)).stdout.match(/MOVED to/g)).toHaveLength(
      5,
    );
    expect((await box.shell(`rm -r p/*; ${UPDATE} --force`)).code).toBe(0);
    expect(box.read("l.md5")).toBe("");
  });

  test.for([
    ["chmod 0 p/sub", 'cannot read "p/sub"'],
    ["chmod 400 p/sub", 'cannot read "p/sub/d"'],
    ["echo > p/a; chmod 0 p/a", 'cannot read "p/a"'],
    ["mv p gone", 'cannot read "p"'],
  ])("after %s, all of it stays", async ([edit, message], context) => {
    if (UNPRIVILEGED) needs(context, "setpriv");
    const box = await listed();
    const before = box.read("l.md5");
    expect(await box.shell(`${edit}; ${UNPRIVILEGED}${UPDATE}`)).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect(box.read("l.md5")).toBe(before);
  });

  test("what is excluded, or outside the directory, stays", async () => {
    const box = await listed();
    const { stdout, stderr } = await box.shell(
      "rm p/a p/sub/*; toolshed md5list -q -r p/sub --exclude e --update l.md5",
    );
    expect(stdout).toBe("p/sub/d: REMOVED\n");
    expect(stderr).toContain('kept 1 missing file that the given directories do not cover, such as "p/a"');
    expect(box.read("l.md5")).toContain("p/sub/e");
  });

  test("digests of another algorithm with the same length are not mixed in", async (context) => {
    needs(context, "b2sum");
    const box = sandbox(FILES);
    await box.shell("b2sum p/a p/b > sums; touch -d '1 hour' sums; echo > p/a; echo > p/b");
    expect(await box.shell("toolshed md5list -r p -u sums")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("-a blake2b"),
    });
    await box.shell("printf A > p/a; printf B > p/b");
    const commands = "toolshed md5list -r p -u sums -a blake2b && echo > p/n && toolshed md5list -r p -u sums";
    expect((await box.shell(`${commands} && b2sum --quiet -c sums && toolshed md5list -c sums`)).code).toBe(0);
  });

  test("a full disk leaves it whole", async () => {
    const box = await listed();
    const before = box.read("l.md5");
    const { code } = await box.shell(`seq 100 | split -l 1 - p/; trap '' XFSZ; ulimit -f 2; ${UPDATE}`);
    expect(code).toBe(1);
    expect(box.read("l.md5")).toBe(before);
    await box.shell(UPDATE);
    await expectFresh(box);
    expect(readdirSync(box.dir).sort()).toEqual([RECORDS, "l.md5", "p"]);
  });

  test("the library refuses an option that it does not know", async () => {
    await expect(updateChecksumList(sandbox().path("l"), ".", { dryrun: true })).rejects.toThrow('no option "dryrun"');
  });
});

test.for(["SIGTERM", "SIGKILL"])("work that %s interrupts is not done again", async (signal) => {
  const box = sandbox(FILES);
  await box.shell("truncate -s 1T p/zz");
  const running = box.start(["md5list", "-r", "p", "--update", "l.md5"]);
  await until(() => box.exists(RECORDS) && box.read(RECORDS).includes("p/sub/e\n"));
  expect((await box.shell(UPDATE)).stderr).toContain("another md5list is writing");
  running.child.kill(signal);
  await running.done;
  expect(box.exists("l.md5")).toBe(false);

  const { counts } = JSON.parse((await box.shell(`truncate -s 1 p/zz; echo > p/a; ${UPDATE} --json`)).stdout);
  expect(counts).toMatchObject({ new: 6, hashed: 2 });
  await expectFresh(box);
});

test("a list large enough for a second thread is updated rightly", async () => {
  const box = sandbox();
  for (let n = 0; n < 6000; n++) box.write(`p/${n % 40}/${String(n).padStart(60, "0")}`, String(n));
  await box.shell(UPDATE);
  const { stdout } = await box.shell(`rm -r p/7; for f in p/9/*; do echo >> $f; done; ${UPDATE} --json -j 2`);
  expect(JSON.parse(stdout).counts).toMatchObject({ removed: 150, changed: 150, unchanged: 5700, hashed: 150 });
  await expectFresh(box);
});

test("version 1 of the records is still read", async () => {
  const box = sandbox({ "p/a": "A", "p/caf\udce9\n\\": "B", "p/new": "N" });
  cpSync(`${ROOT}/test/fixtures/checksum-records/v1.md5`, box.path("l.md5"));
  cpSync(`${ROOT}/test/fixtures/checksum-records/v1.records`, box.path(RECORDS));
  const { stdout } = await box.shell(`touch -d @1700000000.123456 p/*; ${UPDATE} --json`);
  expect(JSON.parse(stdout).counts).toMatchObject({ unchanged: 2, new: 1, hashed: 1 });
});
