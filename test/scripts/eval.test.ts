import { expect, test } from "vitest";
import { ROOT, sandbox, until } from "../helpers/sandbox.ts";

test.for([
  ["1 + 1", "2\n"],
  ["'a b';", "a b\n"],
  ["['a', 'b']", "a\nb\n"],
  ["[]", ""],
  ["{ a: [1n] }", '{\n  "a": [\n    1\n  ]\n}\n'],
  ["null // a comment", "null\n"],
  ["const path = await Promise.resolve(6); (path * 7)", "42\n"],
  ["if (args[0] === '007') return 'early'; 'late'", "early\n"],
  ["for (const word of args) console.log(word)", "007\n"],
  ["lines.map((line) => line.toUpperCase() + args[0])", "ONE007\nTWO007\n"],
  ["lines[0] + process.argv.at(-1)", "one007\n"],
  ["$`printf %s ${'a  $HOME'}`", "a  $HOME"],
  ["['a', 'b'].map((word) => $`echo ${word}`)", "a\nb\n"],
  ["(await $`printf %s ${'caf\\udce9'} | od -An -tx1`).stdout", " 63 61 66 e9\n"],
  ["void setTimeout(() => console.log('late'), 100)", "late\n"],
  ["new Set(['a', 'a'])", "a\n"],
  ["(async function* () { yield 'a' })()", "a\n"],
  ["(await import('node:util')).format('%d', 5)", "5\n"],
])("%s", async ([code, stdout]) => {
  expect(await sandbox().run(["eval", code, "007"], { input: "\ufeffone\r\ntwo" })).toEqual({
    code: 0,
    stdout,
    stderr: "",
  });
});

test("stdin is left alone unless the code mentions lines", async () => {
  expect((await sandbox().run(["eval", "({ a: 'lines' }).lines ?? 'done'"], { input: null })).stdout).toBe("done\n");
});

test.for([
  ["1 +", 2, /^eval: the code is not valid JavaScript: Unexpected token/],
  ["nothing.here", 1, /^eval: nothing is not defined\n.*\n$/],
  ["await $`exit 3`", 1, /^eval: a command exited with 3\n$/],
  ["void Promise.reject(new Error('lost'))", 1, /lost/],
  ["fs.readFileSync('gone')", 1, /'gone'/],
  ["findFiles('gone')", 1, /^eval: cannot read "gone": no such file or directory\n$/],
  ["await new Promise(() => {})", 1, /never finish/],
])("%s fails", async ([code, exitCode, message]) => {
  expect(await sandbox().run(["eval", code])).toEqual({
    code: exitCode,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("all that the code logs reaches a slow pipe", async () => {
  expect(
    (await sandbox().shell("toolshed eval 'for (let i = 0; i < 1e5; i++) console.log(i)' | (sleep 1; wc -l)")).stdout,
  ).toBe("100000\n");
});

test.for(["await new Promise((done) => setTimeout(done, 1e6))", "for (;;);"])("SIGTERM ends %s", async (code) => {
  const running = sandbox().start(["eval", `fs.writeSync(1, "started"); ${code}`]);
  await until(() => running.soFar("stdout") !== "");
  running.child.kill("SIGTERM");
  expect([143, "SIGTERM"]).toContain((await running.done).code);
});

test("importing the library has no side effects, and loads no dependency", async () => {
  const box = sandbox({
    "check.mjs": `const snapshot = () => JSON.stringify([Object.keys(globalThis), process.eventNames().map(String), process.env]);
      const before = snapshot();
      await import("${ROOT}/dist/mod.js");
      console.log(before === snapshot());`,
  });
  expect(await box.shell("node check.mjs")).toEqual({ code: 0, stdout: "true\n", stderr: "" });
  expect((await box.shell(`grep -E '^import .* from "' ${ROOT}/dist/mod.js | grep -v '"node:'`)).stdout).toBe("");
});
