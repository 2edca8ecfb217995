// A script with no `script()`, in each way that it can be started.
import { describe, expect, test } from "vitest";
import { hasEnded, untilWritten } from "../../helpers/kit.ts";
import { ROOT, sandbox } from "../../helpers/sandbox.ts";

const WAYS = {
  "toolshed run": { from: "toolshed/script", command: "exec toolshed run a.mjs" },
  "plain Node": { from: `${ROOT}/dist/script.js`, command: "exec node a.mjs" },
  "a bundle": { from: "toolshed/script", command: "toolshed bundle a.mjs && exec ./a" },
};

describe.for(Object.keys(WAYS))("with %s", (way) => {
  function start(body, after = "") {
    const { from, command } = WAYS[way];
    const box = sandbox({ "a.mjs": `import { $, print, script } from "${from}";\n${body}` });
    return { box, ...box.startShell(command + after) };
  }

  test.for([
    ["values are quoted", 'print(await $`printf %s "${"$((6*7))"}"`)', 0, "$((6*7))\n", ""],
    ["a failed command ends it", "await $`exit 3`; print('later')", 1, "", "a: `exit 3` exited with 3\n"],
    ["a command that is not awaited still counts", "$`exit 3`", 1, "", "a: `exit 3` exited with 3\n"],
    ["later work is waited for", "print(1); setTimeout(() => print(2), 50); process.exitCode = 5", 5, "1\n2\n", ""],
    [
      "script() may follow",
      "$.cwd = await $`echo /`.line(); script({ summary: 'A.', run: async (_, { $ }) => print(await $`pwd`) })",
      0,
      "/\n",
      "",
    ],
  ])("%s", async ([, body, code, stdout, stderr]) => {
    expect(await start(body).done).toEqual({ code, stdout, stderr });
  });

  test("an error stops its commands", async () => {
    const body = "$`echo $$ > pid; exec sleep 600`; await $`until [ -s pid ]; do sleep 0.01; done`; null.x";
    const { box, done } = start(body);
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringMatching(/^a: Cannot read.*\nAt .*\n$/) });
    expect(hasEnded(box)).toBe(true);
  });

  test("SIGTERM stops its command, and `finally` runs", async () => {
    const { box, child, done } = start("try { await $`echo $$ > pid; exec sleep 600` } finally { print('tidy') }");
    await untilWritten(box);
    child.kill("SIGTERM");
    expect(await done).toEqual({ code: 143, stdout: "tidy\n", stderr: "" });
    expect(hasEnded(box)).toBe(true);
  });

  test("a closed pipe ends it quietly", async () => {
    const { done } = start("for (;;) await print('y')", " | head -1");
    expect(await done).toEqual({ code: 0, stdout: "y\n", stderr: "" });
  });
});
