// What eval has at hand, and how it shows a value.
import { expect, test } from "vitest";
import { needs } from "../helpers/needs.ts";
import { sandbox, TOOLSHED, until } from "../helpers/sandbox.ts";

test.for([
  ["sum(lines)", "1\n\n2.5\n", "3.5\n"],
  ["sum(rows, 1)", "a 1\n\nb 2\n", "3\n"],
  ["countBy(lines)", "b\n__proto__\nb\n", '{\n  "b": 2,\n  "__proto__": 1\n}\n'],
  ["uniq(rows).length", "a 1\na 1\na 2\n", "2\n"],
  ["uniq(rows, 0).length", "a 1\na 2\n", "1\n"],
  ["sortBy(rows, 1).map((row) => row[0])", "a 10\nb 9\n", "b\na\n"],
  ["sortBy(lines)", "20G\n4.0K\n512\n1.5Mi\n", "512\n4.0K\n1.5Mi\n20G\n"],
  ["sortBy(lines)", "100%\n9%\n", "9%\n100%\n"],
  ["maxBy(rows, 0)[1]", "993 small\n510243 big\n", "big\n"],
  ["minBy(rows, (row) => row[0])[1]", "1G big\n900M small\n", "small\n"],
  ["maxBy(lines)", "2025-12-01\n2026-01-31\n", "2026-01-31\n"],
  ["maxBy(lines)", "", ""],
  ["json.version", '{"version":"1.2.3"}', "1.2.3\n"],
  ["json.length", '{\n  "a": "}"\n}\n{\n  "a": 2\n}\n', "2\n"],
  ["sum(csv, 'n')", "name,n\na,1\nb,2\n", "3\n"],
  ["json = JSON.parse(lines[0]); const csv = 5; json.a + csv", '{"a":1}\nnot JSON', "6\n"],
  ["sum(stdin.json(), 'a')", '{"a":5}\n', "5\n"],
  ["a = 1; b = 2; a<b>(3)", "", "false\n"],
  ["uniq(stdin)", "b\na\nb\n", "b\na\n"],
  ["sortBy(new Set(lines), 'length')", "ccc\na\n", "a\nccc\n"],
  ["Object.keys(await groupBy(stdin.csv(), 'team'))", "sep=;\nname;team\na;x\nb;x\n", "x\n"],
  ["(await stdin.json()).length", '{"a":1}\n{"a":2}\n', "2\n"],
  ["(await stdin.json()).a.length", JSON.stringify({ a: "x".repeat(3e6) }), "3000000\n"],
  ["(await stdin.text()).length", Buffer.from("\ufeffé\n", "utf16le"), "2\n"],
  ["const n: number = 6; enum A { B = 7 }; n * A.B", "", "42\n"],
  ["{ a: 1 as number }", "", '{\n  "a": 1\n}\n'],
  ["new Set<string>(lines)", "a\na\n", "a\n"],
  ["const value = await stdin.json<{ a: string }>(); return value.a", '{"a":"b"}', "b\n"],
  ["await sleep(1); [await glob('*.txt'), await retry(2, () => 'tried')].flat()", "", "a.txt\ntried\n"],
  ["(await which('sh')).endsWith('/sh')", "", "true\n"],
  ["chalk.red('plain in a pipe')", "", "plain in a pipe\n"],
  ["for await (const n of progress([1])) await report([{ n }])", "", "n\n1\n"],
])("%s", async ([code, input, stdout]) => {
  expect(await sandbox({ "a.txt": "" }).run(["eval", code], { input })).toEqual({ code: 0, stdout, stderr: "" });
});

test.for([
  [
    "sortBy(lines)",
    "1000\n9\nRSS\n",
    "sortBy sorted as text, since 'RSS' is not a number. To drop a header, use .slice(1)",
  ],
  ["maxBy(lines)", "1000\n", "maxBy left out 1 item with no number, such as 'RSS'"],
])("%s says what a header did to it", async ([code, stdout, warning]) => {
  const result = await sandbox().run(["eval", code], { input: "RSS\n1000\n9\n" });
  expect(result).toEqual({ code: 0, stdout, stderr: `eval: ${warning}\n` });
});

test("JSON that is nested to the limit is printed, and deeper is refused", async () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  const print = (depth) => sandbox().run(["eval", "json", "--format", "ndjson"], { input: nested(depth) });
  expect(await print(1000)).toEqual({ code: 0, stdout: `${nested(999)}\n`, stderr: "" });
  expect((await print(100_000)).stderr).toBe("eval: the JSON is nested deeper than the limit of 1,000 levels\n");
});

test.for([
  ["sum(lines)", "sum cannot add '12 kB', which is not a number"],
  ["sum([{ size: 1 }], 'sise')", "sum found no 'sise' to add"],
  ["countBy('text')", "countBy takes a list, not 'text'"],
  ["[lines, await stdin.text()]", "stdin has already been read"],
  ["stdin.json()", "the input is not valid JSON"],
  ["fail('bad'); undefined", "bad"],
  ["searchFiles('gone', 'x')", 'cannot read "gone"'],
])("%s is exit 1", async ([code, message]) => {
  expect(await sandbox().run(["eval", code], { input: "12 kB\n" })).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining(`eval: ${message}`),
  });
});

test.for(["const { rows } = { rows: ['a'] }; rows", "rows = ['a']; for (line of rows) print(line)"])(
  "%s does not wait for stdin",
  async (code) => {
    expect((await sandbox().run(["eval", code], { input: null })).stdout).toBe("a\n");
  },
);

// acorn and lodash are part of eval's own file.
test.for([
  ["1", []],
  ["sum([1])", []],
  ["sleep(1)", ["zx"]],
  ["1 as number", ["esbuild"]],
])("%s loads only %j", async ([code, packages]) => {
  const box = sandbox({ "spy.cjs": 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")))' });
  const { stderr } = await box.shell(`node --require ./spy.cjs ${TOOLSHED} eval '${code}'`);
  expect([...new Set(stderr.match(/(?<=node_modules\/|dist\/packages\/)[^/\n]+/g))]).toEqual(packages);
});

test.for([
  { code: "[1].map((n) => n)", loads: false },
  { code: "({ findFiles: 1 }).findFiles", loads: false },
  { code: "findFiles", loads: true },
  { code: "toolshed.findFiles", loads: true },
  { code: "eval('findFiles')", loads: true },
  { code: "((walk) => walk)(walk)", loads: true },
])("the library is loaded for $code: $loads", async ({ code, loads }) => {
  const probe = `${code}; Object.keys(require.cache).some((file) => file.endsWith("/dist/mod.cjs"))`;
  expect(await sandbox().run(["eval", probe])).toEqual({ code: 0, stdout: `${loads}\n`, stderr: "" });
});

test("the library's errors are shown as eval's own, and it has no default export", async () => {
  const code = "print('default' in toolshed); throw new UsageError('wrong', { hint: 'Do this' })";
  expect(await sandbox().run(["eval", code])).toEqual({ code: 2, stdout: "false\n", stderr: "eval: wrong\nDo this\n" });
});

test.for([
  ["[{ a: 'x\\ty', b: 1 }]", "tsv", "a\tb\nx\\ty\t1\n"],
  ["[['=1', 'a,b']]", "csv", '\'=1,"a,b"\n'],
  ["{ a: 1 }", "csv", "a\n1\n"],
  ["countBy([2, 10, 10])", "tsv", "value\tcount\n10\t2\n2\t1\n"],
  ["new Map([['a', 1]])", "tsv", "a\t1\n"],
  ["(function* () { yield { a: 1 } })()", "ndjson", '{"a":1}\n'],
])("%s as %s", async ([code, format, stdout]) => {
  expect(await sandbox().run(["eval", code, "--format", format])).toEqual({ code: 0, stdout, stderr: "" });
});

test("a generator of rows is the same JSON in a pipe as a list of them", async () => {
  const rows = "[{ a: [1] }, { a: 2n }]";
  const box = sandbox();
  const { stdout } = await box.run(["eval", `${rows}.values()`]);
  expect(stdout).toBe(`${JSON.stringify([{ a: [1] }, { a: 2 }], null, 2)}\n`);
  expect((await box.run(["eval", rows])).stdout).toBe(stdout);
});

const endless = (item) => `(async function* () { for (let n = 0; ; n++) { yield ${item}; await sleep(20) } })()`;

test.for([
  ["'line ' + n", "line 0\nline 1\n"],
  ["({ n })", '[\n  {\n    "n": 0\n  },'],
])("an endless generator of %s prints as it yields", async ([item, start]) => {
  const running = sandbox().start(["eval", endless(item)]);
  await until(() => running.soFar("stdout").length >= start.length);
  expect(running.soFar("stdout").slice(0, start.length)).toBe(start);
});

test("on a terminal, an endless generator of rows is a table that grows", async (context) => {
  needs(context, "script");
  const session = sandbox().terminal(`toolshed eval '${endless("({ number: n })")}'`, { env: { NO_COLOR: "1" } });
  await until(() => session.soFar("stdout").includes("    30\r\n"));
  session.child.stdin.write("\x03");
  const { stdout } = await session.done;
  expect(stdout).toMatch(/^number\r\n {5}0\r\n {5}1\r\n/);
  expect(stdout.match(/number/g)).toHaveLength(1);
});

test.for([
  ['[{ name: "a", size: 10 }]', "name  size\r\na       10\r\n"],
  ['countBy([1, "b", "b"])', "count  value\r\n    2  b\r\n    1  1\r\n"],
  ["[1, 2]", "[\r\n  1,\r\n  2\r\n]\r\n"],
])("on a terminal, %s", async ([code, stdout], context) => {
  needs(context, "script");
  expect((await sandbox().terminal(`toolshed eval '${code}'`, { env: { NO_COLOR: "1" } }).done).stdout).toBe(stdout);
});

test("on a terminal, chalk's colours show, and other control characters do not", async (context) => {
  needs(context, "script");
  const { stdout } = await sandbox().terminal(`toolshed eval 'chalk.red("a\\x07")'`).done;
  expect(stdout).toBe("\x1b[31ma\\x07\x1b[39m\r\n");
});

test.for([
  [["stdin.json().a"], "stdin.json() gives a promise"],
  [["findFiles('.').length"], "findFiles() gives a promise"],
])("%j is refused, where it would print a wrong answer", async ([words, message]) => {
  expect(await sandbox().run(["eval", ...words])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
