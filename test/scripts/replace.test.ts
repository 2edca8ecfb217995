import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { SAVED_AS } from "../helpers/data.ts";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { AWKWARD_NAMES, sandbox, UNPRIVILEGED } from "../helpers/sandbox.ts";

const WAYS = { ...SAVED_AS, "in Latin-1": (text) => Buffer.from(text, "latin1") };

test.for([
  [["a.c", "$&"], "abc a.c", "abc $&"],
  [["--regex", "(\\w+)@(\\w+)", "$2\\t$1"], "a@b\n", "b\ta\n"],
  [["--regex", "\\s+$", ""], "a \r\n\r\nb\t", "a\r\n\r\nb"],
  [["--regex", "^", "> "], "a\nb\n", "> a\n> b\n"],
  [["--regex", "a\\nb", "c"], "a\nb\n", "c\n"],
  [["--regex", "a[^\\n]*\\nb", "c\\nd"], "a1\r\nb\r\n", "c\r\nd\r\n"],
  [["--regex", "\\p{L}\\-.", "x"], "é-😀", "x"],
  [["-i", "É", "e"], "éÉ", "ee"],
  [["a\nb", "c\nd"], "a\r\nb\r\n", "c\r\nd\r\n"],
  [["a", "b", "-e", "b", "c", "-e", "-x", ""], "a-x", "c"],
  [["-e", "007", "true"], "007", "true"],
  [["--", "-a", "-b"], "-a\udcff語", "-b\udcff語"],
])("as a filter: %j on %j", async ([args, input, stdout]) => {
  expect(await sandbox().run(["replace", "-q", ...args], { input })).toEqual({ code: 0, stdout, stderr: "" });
});

test.for(Object.keys(WAYS))(
  "text saved %s keeps all but the match, and patch makes the same file",
  SYSTEM,
  async (way, context) => {
    needs(context, "patch");
    const text = (word) => WAYS[way](`first line\nNAME=${word}\nthird, déjà\n`);
    const box = sandbox({ edited: text("café"), patched: text("café"), "set.sh": text("café") });
    expect(await box.run(["replace", "café", "thé", "edited"])).toEqual({
      code: 0,
      stdout: "",
      stderr: "Replaced 1 match, changing 1 file\n",
    });
    await box.shell("toolshed replace café thé patched --dry-run > diff; cmp patched set.sh && patch -p0 < diff");
    await box.run(["replace-var", "NAME", "thé", "set.sh"]);
    for (const name of ["edited", "patched", "set.sh"])
      expect(box.bytes(name).toString("hex"), name).toBe(text("thé").toString("hex"));
  },
);

test("patch applies the diff for any name, and for a great many changes", SYSTEM, async (context) => {
  needs(context, "patch");
  const files = {
    ...Object.fromEntries(AWKWARD_NAMES.map((name) => [`t/${name}`, "a"])),
    "t/long": "a\nb\n".repeat(3000),
  };
  for (const replacement of ["c", "c\nd", ""]) {
    const box = sandbox(files);
    const result = await box.shell(
      'cp -r t want; toolshed replace -q a "$W" want; toolshed replace -qn a "$W" t | patch -sp0; diff -r t want',
      { env: { W: replacement } },
    );
    expect(result).toEqual({ code: 0, stdout: "", stderr: "" });
  }
});

test("a walk skips binary files, .git, links and backups, and leaves unmatched files alone", async () => {
  const untouched = {
    "t/bin.txt": "a\0",
    "t/.git/x.txt": "a",
    "t/x.md": "a",
    "t/no/x.txt": "a",
    "t/other.txt": "z",
    outside: "a",
  };
  const box = sandbox({ "t/x.txt": "a", ...untouched });
  await box.shell("ln -s ../outside t/link.txt");
  const before = statSync(box.path("t/other.txt"));
  for (let again = 0; again < 2; again++)
    await box.run([
      "replace",
      "a",
      "aa",
      "t",
      "t/x.txt",
      "--include",
      "*.txt*",
      "--exclude",
      "no",
      "--backup",
      ".orig",
    ]);
  expect(["", ".orig", ".orig.1"].map((suffix) => box.read(`t/x.txt${suffix}`))).toEqual(["aaaa", "a", "aa"]);
  for (const [name, content] of Object.entries(untouched)) expect(box.read(name)).toBe(content);
  expect(statSync(box.path("t/other.txt"))).toMatchObject({ ino: before.ino, ctimeMs: before.ctimeMs });
  expect(await box.run(["replace", "nowhere", "x", "t"])).toMatchObject({
    code: 1,
    stderr: "Replaced 0 matches, changing 0 files\n",
  });
});

test("every --include and --exclude counts", async () => {
  const names = ["t/a.x", "t/b.y", "t/c.x", "t/d.y", "t/e.z"];
  const box = sandbox(Object.fromEntries(names.map((name) => [name, "a"])));
  await box.shell("toolshed replace a b t --include '*.x' --include '*.y' --exclude 'c.*' --exclude 'd.*'");
  expect(names.map(box.read)).toEqual(["b", "b", "a", "a", "a"]);
});

test("mode, owner, symlinks, hard links and bind mounts all stay", SYSTEM, async (context) => {
  needsNamespaces(context);
  const { stdout, stderr } = await sandbox({ own: "a", real: "a", one: "a", host: "a", mounted: "" })
    .shell(`chown 12:34 own; chmod 4750 own; ln -s real link; ln one two
    unshare --mount sh -c 'mount --bind host mounted; toolshed replace -q a aa own link one two mounted'
    cat own real two host; echo; stat -c '%a %u:%g' own; stat -c %F link; stat -c %h one; ls -A | wc -l`);
  expect({ stdout, stderr }).toEqual({ stdout: "aaaaaaaa\n4750 12:34\nsymbolic link\n2\n7\n", stderr: "" });
});

test("a full disk leaves the old content, swapped or in place", SYSTEM, async (context) => {
  needsNamespaces(context);
  const { stdout, stderr } = await sandbox({ "d/": "" })
    .shell(`unshare --mount sh -c 'mount -t tmpfs -o size=16k none d; echo a > d/x; echo a > d/y; ln d/y d/z
    toolshed replace -q a $(printf %020000d 1) d; cat d/*; ls -A d'`);
  expect(stdout).toBe("a\na\na\nx\ny\nz\n");
  expect(stderr).toMatch(/^(replace: cannot edit "d\/[xy]": no space left on device\n){2}$/);
});

test("bad files are named, and the rest go on", async (context) => {
  if (UNPRIVILEGED) needs(context, "setpriv");
  const box = sandbox({
    locked: "a",
    latin: Buffer.from("a\xe9 ", "latin1"),
    binary: "a\0",
    cut: "a",
    "cut.toolshed-recovery": "old",
    good: "a",
  });
  const { code, stderr } = await box.shell(
    `chmod 444 locked; mkfifo fifo; ln cut cut2; ${UNPRIVILEGED}toolshed replace a € gone locked latin binary fifo cut good`,
  );
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /no such file.*\n.*permission denied\n.*Latin-1.*\n.*binary file\n.*not a regular file\n.*cut short.*\nReplaced 1 match/,
  );
  expect(["good", "locked", "cut.toolshed-recovery"].map(box.read)).toEqual(["€", "a", "old"]);
});

test.for([
  [["", "x", "f"], "FIND is empty"],
  [["--regex", "(", "x", "f"], "not a regular expression"],
  [["a"], "give the text"],
  [["-e", "a", "b", "c", "d", "f"], "every other word is a path"],
])("%j is a usage error", async ([args, message]) => {
  expect(await sandbox({ f: "a" }).run(["replace", ...args])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("replace-var: a missing name fails unless --add, and a secret from stdin is never shown", async () => {
  const box = sandbox({ ".env": "# KEY=x\n" });
  const run = (...flags) => box.run(["replace-var", "KEY", "-", ".env", ...flags], { input: "s3cret #$&\n" });
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining("--add") });
  expect(await run("--add", "--dry-run")).toEqual({
    code: 0,
    stdout: "",
    stderr: 'Would set 1 assignment of KEY in ".env"\n',
  });
  expect(box.read(".env")).toBe("# KEY=x\n");
  await run("--add");
  expect(box.read(".env")).toBe("# KEY=x\nKEY='s3cret #$&'\n");
  expect(await run()).toMatchObject({ code: 0, stderr: expect.stringContaining("Already right") });
  expect((await box.run(["replace-var", "KEY", "-", ".env"])).code).toBe(2);
});
