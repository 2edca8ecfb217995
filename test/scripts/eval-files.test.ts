// The operands of eval as the files to read.
import fc from "fast-check";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { numberIn } from "../../lib/tools/eval/numbers.ts";
import { sandbox } from "../helpers/sandbox.ts";

const FILES = {
  "a.txt": "a 1\nb 2",
  "b.gz": gzipSync(Buffer.from("\ufeffc 3\r\n", "utf16le")),
  "cut.gz": gzipSync("x 9\n").subarray(0, 12),
  "a.json": "[1, 2]",
  "b.json": '{"a":1}\n{"a":2}\n',
  "a.csv": "name,n\na,1\n",
  "b.csv": "n;name\n2;b\n",
};
const run = (words) => sandbox(FILES).run(["eval", ...words], { input: "d 4\n" });

test.for([
  [["lines.length", "a.txt"], "2\n"],
  [["sum(rows, 1)", "a.txt", "b.gz", "-"], "10\n"],
  [["stdin.text()", "b.gz"], "c 3\r\n"],
  [["json.length", "a.json", "b.json"], "3\n"],
  [["sum(csv, 'n')", "a.csv", "b.csv"], "3\n"],
  [["-e", "[file, index, fields[0]]", "a.txt", "b.gz"], "a.txt\t0\ta\na.txt\t1\tb\nb.gz\t2\tc\n"],
  [["-e", "line + args[0]", "a.txt"], "d 4a.txt\n"],
])("%j", async ([words, stdout]) => {
  expect(await run(words)).toEqual({ code: 0, stdout, stderr: "" });
});

test.for([
  ["the only file is missing", ["lines.length", "gone"], 2, "", 'cannot read "gone": no such file'],
  ["one of two is missing", ["lines.length", "gone", "a.txt"], 1, "2\n", 'cannot read "gone": no such file'],
  ["one is cut off", ["-e", "/a/", "cut.gz", "a.txt"], 1, "a 1\n", '"cut.gz": the gzip data is cut off'],
  ["one is not JSON", ["json", "a.json", "a.txt"], 1, "", '"a.txt": the input is not valid JSON'],
  ["the code fails", ["-e", "index < 2 ? null : x.y", "a.txt", "b.gz"], 1, "", '"b.gz", line 1: x is not defined'],
  ["a total has no start", ["n = n + 1", "--end", "n"], 1, "", "as in --begin 'n=0'"],
  ["a count has no start", ["n++", "--end", "n"], 1, "", "as in --begin 'n=0'"],
])("it says so when %s", async ([, words, code, stdout, message]) => {
  expect(await run(words)).toEqual({ code, stdout, stderr: expect.stringContaining(message) });
});

test.for([
  ["85%", 85],
  ["20G", 20 * 2 ** 30],
  ["4.0K", 4096],
  ["3Gi", 3 * 2 ** 30],
  ["-.5", -0.5],
  ["007", 7],
  ["", NaN],
  ["-", NaN],
  ["0x10", NaN],
  ["192.0.2.1", NaN],
  ["12:30", NaN],
])("the number in %j is %d", ([field, number]) => {
  expect(numberIn(field)).toBe(number);
});

test("any number that JavaScript prints is read back", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(finite, (number) => numberIn(String(number)) === number));
});
