import { cpSync, existsSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withScript } from "../../helpers/kit.ts";
import { ROOT, sandbox } from "../../helpers/sandbox.ts";

test("a script has TypeScript, top-level await, its own files, toolshed and zx, with nothing installed", async () => {
  const box = sandbox({
    "package.json": '{ "type": "commonjs" }',
    "my scripts/helper.ts": "export enum Level { High = 7 }",
    "my scripts/no-extension": [
      "\ufeff#!/usr/bin/env -S toolshed run",
      'import { Level } from "./helper.js";',
      'import { parseDuration, ToolError } from "toolshed";',
      'import * as kit from "toolshed/script";',
      'import { $ } from "zx";',
      "const said: string = (await $`echo hello`).stdout.trim();",
      "console.log(said, Level.High, parseDuration('1m'), ToolError === kit.ToolError, process.argv.slice(2));",
    ].join("\r\n"),
  });
  expect(await box.run(["run", "my scripts/no-extension", "--help", "-"])).toEqual({
    code: 0,
    stdout: "hello 7 60 true [ '--help', '-' ]\n",
    stderr: "",
  });
});

test.for([
  ["its own path", "console.log(import.meta.url.endsWith('/work/a.ts'))", "true"],
  ["a file that it picks", "const name = './b.ts'; console.log((await import(name)).b)", "2"],
  ["a file that it passes on", "console.log(1); export * from './b.ts'", "1"],
  ["an import in a string", 'console.log(`\nimport "toolshed";\n`.trim())', 'import "toolshed";'],
  [
    "a helper and a tool",
    'import { formatBytes as f, markList } from "toolshed"; console.log(f(1), markList([1]))',
    "1 B ?",
  ],
  ["the whole library", 'import * as all from "toolshed"; console.log(typeof all.query)', "function"],
])("a script of one file finds %s", async ([, source, line]) => {
  const box = sandbox({ "a.ts": source, "b.ts": "export const b: number = 2" });
  expect(await box.run(["run", "a.ts"])).toEqual({ code: 0, stdout: `${line}\n`, stderr: "" });
});

test("toolshed FILE.ts suggests run", async () => {
  const { code, stderr } = await sandbox().run(["x.ts", "two words"]);
  expect(code).toBe(2);
  expect(stderr).toContain("\nTo run that script: toolshed run x.ts 'two words'\n");
});

test("init writes a script that runs, and overwrites nothing", async () => {
  const box = sandbox({ "old/tsconfig.json": "{}" });
  expect((await box.shell("toolshed init a.ts -q && ./a.ts old")).stdout).toMatch(/\told\n$/);
  expect(JSON.parse(box.read("tsconfig.json")).compilerOptions.paths.toolshed).toEqual([`${ROOT}/dist/types/mod`]);
  box.write("a.ts", "mine");
  expect((await box.run(["init", "a.ts"])).code).toBe(2);
  expect((await box.run(["init", "old/b.ts"])).stderr).toContain('kept "old/tsconfig.json"');
  expect(box.read("a.ts")).toBe("mine");
  expect(box.read("old/tsconfig.json")).toBe("{}");
});

test("an operand that is not UTF-8 keeps its bytes", async () => {
  const box = withScript("operands: ['name'], run: ({ name }, { print }) => print(name)");
  expect((await box.shell("./try.mjs $'caf\\xe9'")).stdout).toBe("caf\udce9\n");
});

test.for([
  ["const a: = 1", 2, /^bad: \S+bad\.ts:1:10: Unexpected "="\n$/],
  ['import { flags } from "toolshed/script"; flags.x', 2, /^bad: .*export named 'flags'\n$/],
  ['import "left-pad"', 2, /^bad: .*'left-pad'.*\nOnly toolshed, toolshed\/script and zx are supplied/],
  ["await $`date`", 1, /^bad: \$ is not defined\nAdd this line at the top: import { \$ } from "toolshed\/script";\n$/],
  [
    'import "npm:@a/b@2/c"',
    2,
    /^bad: cannot import .*\nRun `npm install @a\/b@2` beside the script, and import "@a\/b\/c"\n$/,
  ],
  ['import "jsr:@std/fs"', 2, /\nRun `npx jsr add @std\/fs` beside/],
  ['import { $ } from "npm:zx@8"; $`date`', 2, /\nIt is supplied: import "zx"\n$/],
  ["await new Promise(() => {})", 1, /^bad: it is waiting for something that can never finish\n$/],
  ["type A = 1;\n\nnull!.x", 1, /\nAt \S+\/bad\.ts:3\. /],
  ['import { $ } from "zx"; await $`exit 3`', 1, /^bad: a command exited with 3\n$/],
  ['import { findFiles } from "toolshed"; await findFiles("gone")', 1, /^bad: cannot read "gone": no such file or/],
])("%s ends in a line or two", async ([source, code, message]) => {
  const result = await sandbox({ "bad.ts": source }).run(["run", "bad.ts"]);
  expect(result).toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
});

test.for([[["gone.ts"]], [["."]], [[]]])("toolshed run %j cannot start", async ([words]) => {
  expect(await sandbox().run(["run", ...words])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(/^toolshed: .+\n(.+\n)?$/),
  });
});

test("in a checkout, one's own script runs with tsx, and neither it nor a failed build harms dist/", async () => {
  const box = sandbox();
  for (const name of [".build", "lib", "scripts", "package.json", "tsconfig.json"]) {
    cpSync(`${ROOT}/${name}`, box.path(name), { recursive: true });
  }
  symlinkSync(`${ROOT}/node_modules`, box.path("node_modules"));
  box.write(
    "scripts/mine.ts",
    `import { script } from "toolshed/script";
    const word = await Promise.resolve("mine");
    script({ summary: "Mine.", run: (_, { print }) => print(word) });`,
  );
  const build = "node --import tsx .build/build.ts --no-types";
  expect(await box.shell(`node_modules/.bin/tsx scripts/mine.ts && ${build}`)).toEqual({
    code: 0,
    stdout: "mine\n",
    stderr: "",
  });

  writeFileSync(box.path("scripts/purge.ts"), "not valid (");
  expect((await box.shell(build)).code).toBe(1);
  expect(existsSync(box.path("dist/purge.cjs"))).toBe(true);
});

test("an edit takes effect at once, and a damaged or unsafe cache is not used", async () => {
  const box = sandbox({ "a.ts": "console.log(1 as number)" });
  const after = async (command) => (await box.shell(`${command}; toolshed run a.ts`)).stdout;
  expect(await after("true")).toBe("1\n");
  expect(await after("cp -p a.ts old; sed -i s/1/2/ a.ts; touch -r old a.ts")).toBe("2\n");
  expect(await after("sed -i 's/log(2)/log(3)/' ~/.cache/toolshed/*")).toBe("3\n");
  expect(await after("chmod o+w ~/.cache/toolshed")).toBe("2\n");
  expect(await after("chmod o-w ~/.cache/toolshed; truncate -s 9 ~/.cache/toolshed/*")).toBe("2\n");
});
