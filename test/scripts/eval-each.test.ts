import { expect, test } from "vitest";
import { sandbox, until } from "../helpers/sandbox.ts";

const INPUT = "\ufeff ann  5\r\n\nbob\t12";

test.for([
  [["fields[1] > 9"], "bob\t12\n"],
  [["index"], "0\n1\n2\n"],
  [["fields[0]"], "ann\nbob\n"],
  [["line ? null : ''"], "\n"],
  [["fields.length > 0 && [fields[1], fields[0]]"], "5\tann\n12\tbob\n"],
  [["index === 0 && { name: fields[0] }"], '{"name":"ann"}\n'],
  [["const [name]: string[] = fields; name?.toUpperCase()"], "ANN\nBOB\n"],
  [["fields[0] && $`echo ${fields[0]}`"], "ann\nbob\n"],
  [["console.log('a'); index"], "a\n0\na\n1\na\n2\n"],
  [["-F", "\\t", "fields[1]"], "12\n"],
  [["-F", "n", "fields.length"], "3\n0\n1\n"],
  [["--format", "csv", "fields[0] && { name: '=' + fields[0], n: fields[1] }"], "name,n\n'=ann,5\n'=bob,12\n"],
  [["numbers[1] > 9"], "bob\t12\n"],
  [["/b/g"], "bob\t12\n"],
  [["file"], "-\n-\n-\n"],
  [["file = (globalThis.file ?? '') + 'x'"], "x\nxx\nxxx\n"],
  [["const numbers = [index]; numbers"], "0\n1\n2\n"],
  [["--begin", "let sum: number = 0", "sum += numbers[1] || 0", "--end", "sum"], "17\n"],
  [["--begin", "n = await Promise.resolve(0)", "line && n++", "--end", "[n, index].join()"], "2,3\n"],
  [["--begin", "numbers = []", "void numbers.push(index)", "--end", "numbers.join()"], "0,1,2\n"],
  [["--begin", "print('first')", "/ann/", "--end", "fields[0]"], "first\n ann  5\nbob\n"],
  [["--begin", "on = false", "on ||= line === ''"], "\nbob\t12\n"],
  [["--json", "fields[0]"], '"ann"\n"bob"\n'],
])("--each %j", async ([words, stdout]) => {
  expect(await sandbox().run(["eval", "--each", ...words], { input: INPUT })).toEqual({ code: 0, stdout, stderr: "" });
});

test.for([":", ",", "|", ".", "\\t"])("-F%s is taken as it is", async (separator) => {
  const input = ["a", "", "c"].join(separator.replace("\\t", "\t"));
  expect((await sandbox().run(["eval", "-e", `-F${separator}`, "fields"], { input })).stdout).toBe("a\t\tc\n");
});

test("bytes that are not UTF-8 pass through, and -0 splits at NUL", async () => {
  const { stdout } = await sandbox().run(["eval", "-0", "-e", "true"], { input: "caf\udce9\0a\nb\0" });
  expect(stdout).toBe("caf\udce9\na\nb\n");
});

test("each line is answered as it arrives, however short", async () => {
  const running = sandbox().start(["eval", "--each", "line + '!'"], { input: null });
  for (const [line, soFar] of [
    ["a\n", "a!\n"],
    ["b\n", "a!\nb!\n"],
  ]) {
    running.child.stdin.write(line);
    await until(() => running.soFar("stdout") === soFar);
  }
  running.child.stdin.end();
  expect((await running.done).code).toBe(0);
});

test("a failure names its line, after the results before it", async () => {
  expect(await sandbox().run(["eval", "-e", "fields[0].length"], { input: INPUT })).toEqual({
    code: 1,
    stdout: "3\n",
    stderr: "eval: line 2: Cannot read properties of undefined (reading 'length')\n",
  });
});

test.for(["true", "await print(line)"])("a closed pipe ends endless input quietly: %s", async (code) => {
  expect(await sandbox().shell(`toolshed eval -e '${code}' < <(yes) | head -1`)).toEqual({
    code: 0,
    stdout: "y\n",
    stderr: "",
  });
});

test("the input is never all in memory", async () => {
  const env = { NODE_OPTIONS: "--max-old-space-size=32" };
  const command =
    "toolshed eval -e 'fields[0]' < <(yes 'a line of some length to fill the heap' | head -c 100M) | wc -l";
  expect(await sandbox().shell(command, { env })).toMatchObject({ code: 0, stdout: "2688657\n" });
});

test.for([
  [["-e", "lines.length"], 2, "with --each, use line and fields"],
  [["line.length"], 1, "add --each"],
])("%j gets a hint", async ([words, code, message]) => {
  expect(await sandbox().run(["eval", ...words])).toMatchObject({ code, stderr: expect.stringContaining(message) });
});
