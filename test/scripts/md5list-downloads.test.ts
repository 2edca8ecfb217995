import { describe, expect, test } from "vitest";
import { digestOf } from "../helpers/data.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

const ONE_OK = "1 file listed: 1 ok\n";
const line = (name, content = "A") => `${digestOf(content)}  ${name}\n`;

describe("other programs", () => {
  test.for([
    "b2sum a > B2SUMS; L=B2SUMS",
    "b2sum --tag a > $L",
    "openssl dgst -blake2b512 a > $L",
    "openssl dgst -sha3-384 a > $L",
    "rhash --sfv a > $L",
    "rhash --crc32 --simple a > $L",
    "rhash --bsd --crc32 a > $L",
    "rhash --sha384 --base64 a > $L",
    "rhash --md5 --sha1 a > $L",
    "gzip < <(md5sum a) > $L",
    "sha256sum < a > a.sha256; L=a.sha256",
    "openssl dgst -sha1 < a > a.sha1.txt; L=a.sha1.txt",
  ])("we read: %s", SYSTEM, async (command, context) => {
    needs(context, command.split(" ")[0]);
    const { code, stdout } = await sandbox({ a: "A" }).shell(
      `L=list; ${command}; toolshed md5list -c $L -r . && echo > a && toolshed md5list -c $L`,
    );
    expect(stdout).toBe(`${ONE_OK}a: FAILED\n1 file listed: 0 ok, 1 failed\n`);
    expect(code).toBe(1);
  });

  test.for([
    ["b2sum -c", "blake2b", "gnu"],
    ["b2sum -c", "blake2b", "bsd"],
    ["rhash -c", "sha3-256", "bsd"],
    ["rhash -c", "crc32", "bsd"],
    ["rhash -c", "crc32", "gnu"],
  ])("%s reads our %s in %s", SYSTEM, async ([command, algorithm, format], context) => {
    needs(context, command.split(" ")[0]);
    const make = `toolshed md5list -r a -a ${algorithm} --format ${format}`;
    expect((await sandbox({ a: "A" }).shell(`${make} > list; ${command} list`)).code).toBe(0);
  });

  test.for(["--ignore-missing some", "--ignore-missing none", "--ignore-missing some none", "--strict junk", "some"])(
    "--status %s exits as md5sum does",
    async (words) => {
      const box = sandbox({ a: "A", some: line("a") + line("b"), none: line("b"), junk: `${line("a")}junk\n` });
      const { code } = await box.shell(`md5sum --status -c ${words}`);
      const [flag, ...lists] = words.startsWith("-") ? words.split(" ") : ["", words];
      const ours = await box.shell(`toolshed md5list --status ${flag} -c ${lists.join(" ")}`);
      expect(ours).toEqual({ code, stdout: "", stderr: "" });
    },
  );
});

test("--ignore-missing counts what it passed over, and needs one file", async () => {
  const box = sandbox({ a: "A", some: line("a") + line("b"), none: line("b") });
  expect((await box.shell("toolshed md5list -c some --ignore-missing")).stdout).toBe(
    "2 files listed: 1 ok, 1 ignored\n",
  );
  expect((await box.shell("toolshed md5list -c none --ignore-missing")).stderr).toContain("no file was verified");
});

test("digests that look like another algorithm's are told by a file, in a check, an update and an append", async () => {
  const list = `${digestOf("A", "sha3-256")}  p/a\n`;
  const box = sandbox({ "p/a": "A", "p/b": "B", checked: list, updated: list, appended: list });
  const commands =
    "toolshed md5list -qc checked && toolshed md5list -qr p -u updated && echo p/b | toolshed md5list appended";
  expect(await box.shell(commands)).toEqual({ code: 0, stdout: "p/b: NEW\n", stderr: "" });
  expect(box.read("updated")).toBe(`${list}${digestOf("B", "sha3-256")}  p/b\n`);
  expect(box.read("appended")).toBe(box.read("updated"));
});

test("when everything fails, what was assumed is said, and -a puts it right", async () => {
  const box = sandbox({ a: "edited", list: `${digestOf("A", "sha3-256")}  a\n` });
  expect((await box.shell("toolshed md5list -c list")).stderr).toMatch(/as sha256, which was assumed.*-a sha3-256/);
  box.write("a", "A");
  expect(await box.shell("toolshed md5list -c list -a sha3-256")).toEqual({ code: 0, stdout: ONE_OK, stderr: "" });
});

test("with several lists, a file is new once, and only if no list has it in any spelling", async () => {
  const files = { a: "A", b: "A", there: "M", added: "", ".one.md5list-records": "" };
  const box = sandbox({ ...files, one: line("a") + line("here", "M"), two: line("B") + line("here", "M") });
  expect((await box.shell("toolshed md5list -c one two -r .")).stdout.split("\n")).toEqual([
    "here: MOVED to ./there",
    "one: 2 files listed: 1 ok, 1 moved",
    "here: MOVED to ./there",
    "./added: NEW",
    "two: 2 files listed: 1 ok, 1 moved, 1 new",
    "",
  ]);
});

describe("a name that is absent as written", () => {
  test.for([
    ["normal form", "é/é", "e\u0301/é"],
    ["white space", "a \t", "a"],
    ["percent-encoding", "50%25%0A", "50%\n"],
    ["letter case", "DIR\\A.TXT", "dir/a.txt"],
  ])("may differ in %s", async ([difference, listed, onDisk]) => {
    const box = sandbox({ [onDisk]: "A", "manifest-md5.txt": line(listed) });
    const check = () => box.shell("toolshed md5list -c manifest-md5.txt -r .");
    expect(await check()).toEqual({ code: 0, stdout: ONE_OK, stderr: expect.stringContaining(difference) });
    box.write(onDisk, "rot");
    expect((await check()).stdout).toContain("FAILED\n1 file listed: 0 ok, 1 failed\n");
  });

  test.for([
    ["two files fit", { ab: "A", AB: "A", list: line("Ab") }],
    ["the file has its own line", { a: "A", list: line("A") + line("a") }],
    ["the file stands for another", { ab: "A", list: line("Ab") + line("aB") }],
    ["the list is not BagIt's", { "5%": "A", list: line("5%25") }],
  ])("is missing if %s", async ([, files]) => {
    expect((await sandbox(files).shell("toolshed md5list -c list")).stdout).toContain("1 missing");
  });

  test("is pointed out beside the list", async () => {
    const result = await sandbox({ "d/a": "A", "d/list": line("a") }).shell("toolshed md5list -c d/list");
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("-C d\n") });
  });
});

test.for([
  ["d/a.md5", ONE_OK],
  ["d/a.md5 -C copy", "a: FAILED"],
  ["d/a.old.md5", "since there is no"],
  ["d/b.gz.md5", "d/b.gz: MISSING"],
  ["- < d/a.md5", "no file name"],
])("a sidecar: -c %s", async ([words, text]) => {
  const sidecars = Object.fromEntries(["a", "a.old", "b.gz"].map((name) => [`d/${name}.md5`, digestOf("A")]));
  const box = sandbox({ "d/a": "A", "d/b": "B", "copy/a": "rot", ...sidecars });
  const { stdout, stderr } = await box.shell(`toolshed md5list -c ${words}`);
  expect(stdout + stderr).toContain(text);
});

test("a gzipped list that is cut off never passes", async () => {
  const result = await sandbox({ a: "A" }).shell("md5sum a | gzip | head -c -4 | toolshed md5list -c -");
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("cut off") });
});
