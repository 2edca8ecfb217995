import { expect, test } from "vitest";
import { withBody, withScript } from "../../helpers/kit.ts";
import { needs } from "../../helpers/needs.ts";
import { until } from "../../helpers/sandbox.ts";

test("results go to stdout and the rest to stderr, where -q silences only info", async () => {
  const box = withBody("print('a', 1); write('b'); note('n'); info('i'); warn('w')");
  expect(await box.shell("./try.mjs")).toEqual({ code: 0, stdout: "a 1\nb", stderr: "n\ni\ntry: w\n" });
  expect((await box.shell("./try.mjs -q")).stderr).toBe("n\ntry: w\n");
});

test("fail names the fault, goes on, and makes the exit code 1", async () => {
  const box = withBody("try { fs.readFileSync('gone') } catch (error) { fail(error) } print('went on')");
  expect(await box.shell("./try.mjs")).toEqual({
    code: 1,
    stdout: "went on\n",
    stderr: 'try: "gone": no such file or directory\n',
  });
});

test.for([
  ["await fs.promises.rename('a', 'b')", 'try: "a" to "b": no such file or directory\n'],
  ["throw new ToolError('no disk', { hint: 'Mount it' })", "try: no disk\nMount it\n"],
  ["await fetch('http://127.0.0.1:2')", "try: fetch failed: connect ECONNREFUSED 127.0.0.1:2\n"],
  ["void Promise.reject(new ToolError('lost'))", "try: lost\n"],
  ["await new Promise(() => {})", "try: it is waiting for something that can never finish\n"],
])("%s is exit 1", async ([body, stderr]) => {
  expect(await withBody(body).shell("./try.mjs")).toEqual({ code: 1, stdout: "", stderr });
});

test.for([
  ["thrown", "\ntype T = 1;\nthrow new Error('two\\nlines')", "two\\nlines", ":6. Add --debug for the details"],
  ["inside Node", "fs.readFileSync(1.5)", expect.any(String), ":4. Add --debug for the details"],
  [
    "in a timer",
    "setTimeout(() => { throw new Error('late') }); await $`sleep 30`",
    "late",
    ":4. Add --debug for the details",
  ],
  ["given to fail", "fail(new Error('odd'))", "odd", ":4"],
])("a bug that is %s names its file and line", async ([, body, message, place]) => {
  const box = withBody(body);
  const { code, stderr } = await box.run(["run", "try.mjs"]);
  expect(code).toBe(1);
  expect(stderr.replace("try: ", "").split("\n")).toEqual([message, `At ${box.path("try.mjs")}${place}`, ""]);
});

test("--debug shows where in the script it happened", async () => {
  expect((await withBody("null.x").shell("./try.mjs --debug")).stderr).toMatch(/at .*try\.mjs:4:/);
});

test("a closed pipe ends it quietly", async () => {
  const result = await withBody("for (;;) await print('y')").shell("./try.mjs | head -1");
  expect(result).toEqual({ code: 0, stdout: "y\n", stderr: "" });
});

test("what was printed and reported without await still arrives", async () => {
  const box = withBody("for (let n = 0; n < 50_000; n++) print(n); report([{ a: 1 }], { format: 'csv' })");
  expect((await box.shell("./try.mjs | (sleep 0.5; tail -3)")).stdout).toBe("49999\na\n1\n");
});

test.for([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s ends a progress loop that never waits, and what follows it does not run", async ([signal, code]) => {
  const box = withBody(`
    fs.writeSync(1, "started");
    try {
      for await (const n of progress(Array(1e6).keys())) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      print("all done");
    } finally {
      note("saved");
    }`);
  const running = box.startShell("exec ./try.mjs");
  await until(() => running.soFar("stdout") !== "");
  running.child.kill(signal);
  expect(await running.done).toEqual({ code, stdout: "started", stderr: "saved\n" });
});

test("with exclusive, a second copy exits at once, under any name, until the first has ended", async () => {
  const box = withScript("exclusive: true, async run(_, { stdin, print }) { await print('in'); await stdin.text() }");
  const first = box.startShell("exec ./try.mjs", { input: null });
  await until(() => first.soFar("stdout") !== "");
  expect(await box.shell("ln -s try.mjs other; ./other")).toEqual({
    code: 2,
    stdout: "",
    stderr: `other: another copy is already running, as process ${first.child.pid}\n`,
  });
  expect((await box.shell("./try.mjs --help")).code).toBe(0);
  first.child.kill("SIGKILL");
  await first.done;
  expect((await box.shell("./try.mjs")).code).toBe(0);
});

test("stdin gives the same lines however the text was saved", async () => {
  const input = Buffer.from("\ufeffa\r\nb", "utf16le");
  expect((await withBody("for await (const line of stdin) print(line)").shell("./try.mjs", { input })).stdout).toBe(
    "a\nb\n",
  );
});

test("confirm obeys --yes, and will not guess where there is no terminal", async () => {
  const box = withBody("print(await confirm('Go?'))");
  expect((await box.shell("./try.mjs --yes")).stdout).toBe("true\n");
  expect(await box.shell("echo y | ./try.mjs")).toEqual({
    code: 2,
    stdout: "",
    stderr: "try: there is no terminal to ask on, so nothing was done\nAdd --yes to go ahead\n",
  });
});

test("confirm gives each answer typed on a terminal", async (context) => {
  needs(context, "script");
  const session = withBody("print(await confirm('One?'), await confirm('Two?'))").terminal("./try.mjs");
  await until(() => session.soFar("stdout").includes("One? [y/N]"));
  session.child.stdin.write("n\n");
  await until(() => session.soFar("stdout").includes("Two? [y/N]"));
  session.child.stdin.write("Yes\n");
  expect((await session.done).stdout).toMatch(/false true\r\n$/);
});

test("a loop shows a bar on a terminal, and none with -q", async (context) => {
  needs(context, "script");
  const box = withBody("for await (const name of progress(['first', 'sec\\x07ond'])) await $`sleep 0.5`");
  const { stdout } = await box.terminal("./try.mjs").done;
  expect(stdout).toMatch(/sec\\x07ond[^]*█+░+.* 50\.0% {2}1\/2/);
  expect(stdout.endsWith("\x1b[?25h")).toBe(true);
  expect((await box.terminal("./try.mjs -q").done).stdout).toBe("");
});

test("a closed pipe lets finally blocks run, even if print was not awaited", async () => {
  const box = withBody("try { for (;;) { print('y'); await $`sleep 0.05` } } finally { fs.writeFileSync('done', '') }");
  expect(await box.shell("./try.mjs | head -1")).toEqual({ code: 0, stdout: "y\n", stderr: "" });
  expect(box.exists("done")).toBe(true);
});

test.for([
  ["exclusiv: true, run() {}", "Did you mean exclusive?"],
  ["flags: { tries: flag.number('', { defualt: 3 }) }, run() {}", "Did you mean default?"],
  ["flags: { n: flag.number(''), dryRun: flag.dryRun }, run() {}", "two flags are called -n"],
  ["flags: { user: flag.text }, run() {}", "user is not a flag"],
  ["commands: { add: { summary: '' } }", "needs a run function"],
  ["run(_, { progress }) { for (const item of progress([1])); }", "progress needs `for await`"],
  ["run: (_, { stdin }) => stdin.text()", 'cannot read "-": it is a directory'],
])("%s cannot start", async ([spec, message]) => {
  const result = await withScript(spec).shell("./try.mjs < .");
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("progress.map counts finished items on its bar, below what the commands show", async (context) => {
  needs(context, "script");
  const work = "(name) => $({ show: true })`echo from ${name}; until [ -e ${name} ]; do sleep 0.02; done`";
  const box = withBody(`await progress.map(["a", "b"], ${work}, { jobs: 2 })`, { b: "" });
  const session = box.terminal("./try.mjs");
  await until(() => / 50\.0% {2}1\/2/.test(session.soFar("stdout")));
  box.write("a", "");
  expect(await session.done).toMatchObject({ code: 0, stdout: expect.stringContaining("from b\r\n") });
});

test("an error does not abort the context's signal, whose listeners would take it for Ctrl-C", async () => {
  const box = withBody("signal.addEventListener('abort', () => note('interrupted')); throw new ToolError('no disk')");
  expect((await box.shell("./try.mjs")).stderr).toBe("try: no disk\n");
});
