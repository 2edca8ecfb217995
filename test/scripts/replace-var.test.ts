import { expect, test } from "vitest";
import { sandbox } from "../helpers/sandbox.ts";

test("a refusal names its cause, and leaves the file and no backup", async () => {
  const box = sandbox({ "c.json": '{"port": 80}\n' });
  const { code, stderr } = await box.run(["replace-var", "port", "81", "c.json", "--add", "--backup", ".bak"]);
  expect(code).toBe(1);
  expect(stderr).toContain("it is JSON");
  expect(box.read("c.json")).toBe('{"port": 80}\n');
  expect(box.exists("c.json.bak")).toBe(false);
});

test.for([
  ["is refused", "[x]\npw = old\n", 1],
  ["draws a warning where others are quoted", '[x]\npw = old\nuser = "a"\n', 0],
])("a secret that needs quoting in an unknown dialect %s, and is not shown", async ([, text, exitCode]) => {
  const box = sandbox({ "app.cfg": text });
  const { code, stderr } = await box.run(["replace-var", "pw", "-", "app.cfg"], { input: "s3cret#b\n" });
  expect(code).toBe(exitCode);
  expect(stderr).toContain("--syntax");
  expect(stderr).not.toContain("s3cret");
});

test("--verbatim writes a reference, and --syntax overrides the file's name", async () => {
  const box = sandbox({ "rules.json": "LD := ld\n" });
  await box.run(["replace-var", "LD", "$(CC)", "rules.json", "--verbatim", "--syntax", "make"]);
  expect(box.read("rules.json")).toBe("LD := $(CC)\n");
});

test("an item that a list already has is not added again", async () => {
  const box = sandbox({ "php.ini": "extension=curl\nextension=gd\n" });
  const { stderr } = await box.run(["replace-var", "extension", "curl", "php.ini", "--add"]);
  expect(stderr).toContain("Already right");
});

test("a name that is only in a Host block points to --section", async () => {
  const box = sandbox({ ssh_config: "Host *\n    HashKnownHosts yes\n" });
  const { code, stderr } = await box.run(["replace-var", "HashKnownHosts", "no", "ssh_config"]);
  expect(code).toBe(1);
  expect(stderr).toContain("--section 'Host *'");
});

test("the success line names the section", async () => {
  const box = sandbox({ "my.cnf": "[client]\n[mysqld]\nport = 1\n" });
  const { stderr } = await box.run(["replace-var", "port", "2", "my.cnf"]);
  expect(stderr).toBe('- port = 1\n+ port = 2\nSet 1 assignment of port in "my.cnf", under [mysqld]\n');
});

test.for([
  ["an escaped reference", "php.ini", "a = 1\n", ["a", "${B}"], /^- a = 1\n\+ a = "\\\$\{B\}"\n.*--verbatim\nSet/],
  ["quotes that were there", "a.sh", 'A="1"\n', ["A", "2"], /^- A="1"\n\+ A="2"\nSet/],
  [
    "a lone line that --add replaces",
    "resolv.conf",
    "nameserver a\n",
    ["nameserver", "b", "--add"],
    /^- nameserver a\n.*\n.*--append\n/,
  ],
  [
    "an old password",
    ".env",
    "DB_PASSWORD=old\n",
    ["DB_PASSWORD", "new"],
    /^- \(the old DB_PASSWORD\)\n\+ DB_PASSWORD=new\n/,
  ],
  ["nothing, with -q", "php.ini", "a = 1\n", ["a", "${B}", "-q"], /^$/],
])("it shows %s", async ([, file, text, [name, value, ...flags], shown]) => {
  expect((await sandbox({ [file]: text }).run(["replace-var", name, value, file, ...flags])).stderr).toMatch(shown);
});

test("a file in which every line matches is set up to the limit, and refused beyond it", async () => {
  const box = sandbox({ "a.ini": "A=1\n".repeat(50_000), "b.ini": "A=1\n".repeat(1_100_000) });
  expect((await box.run(["replace-var", "A", "2", "a.ini"])).stderr).toMatch(/\nand 49990 more\nSet 50,000/);
  expect(await box.run(["replace-var", "A", "2", "b.ini"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("limit of 4 MiB"),
  });
});
