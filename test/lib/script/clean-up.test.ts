import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { hasEnded, untilWritten, withBody } from "../../helpers/kit.ts";
import { until } from "../../helpers/sandbox.ts";

const SET_UP = `
  const scratch = tempDir({ parent: "into" });
  defer(($) => $\`ls \${scratch} >> log\`);
  defer(async ({ $ }) => { await $\`echo last deferred >> log\` });
  await $\`touch \${scratch}/file\`;`;

test.concurrent.for([
  ["success", "", 0],
  ["an error", "await $`false`", 1],
  ["an uncaught error", "setTimeout(() => null.x); await $`sleep 600`", 1],
  ["a promise that never settles", "await new Promise(() => {})", 1],
  ["SIGTERM", "await $`kill $PPID; sleep 600`", 143],
  ["SIGHUP", "await $`kill -HUP $PPID; sleep 600`", 129],
])("after %s, the clean-up runs in reverse order", async ([, ending, code]) => {
  const box = withBody(SET_UP + ending, { "into/": "" });
  expect((await box.shell("exec ./try.mjs")).code).toBe(code);
  expect(box.read("log")).toBe("last deferred\nfile\n");
  expect(readdirSync(box.path("into"))).toEqual([]);
});

test.concurrent("a command that ignores SIGTERM is killed before the clean-up", async () => {
  const box = withBody(
    "defer(($) => $`kill -0 $(cat pid) 2> /dev/null || touch cleaned`); await $`trap '' TERM; echo $$ > pid; sleep 600`",
  );
  const running = box.startShell("exec ./try.mjs");
  await untilWritten(box);
  running.child.kill("SIGTERM");
  expect(await running.done).toEqual({ code: 143, stdout: "", stderr: "" });
  expect(box.exists("cleaned")).toBe(true);
});

test.concurrent("a step that fails is named, and the others still run", async () => {
  const box = withBody("defer(() => print('ran')); defer(($) => $`exit 4`)");
  expect(await box.shell("./try.mjs")).toEqual({ code: 1, stdout: "ran\n", stderr: "try: `exit 4` exited with 4\n" });
});

test.concurrent("after a signal, a step that hangs is stopped and the directory is still removed", async () => {
  const box = withBody("tempDir({ parent: 'into' }); defer(($) => $`echo $$ > pid; kill $PPID; sleep 600`)", {
    "into/": "",
  });
  expect(await box.shell("exec ./try.mjs")).toMatchObject({
    code: 143,
    stderr: expect.stringContaining("did not finish"),
  });
  expect(readdirSync(box.path("into"))).toEqual([]);
  await until(() => hasEnded(box));
});

test.concurrent("a step keeps the directory that $ had when it was deferred", async () => {
  const box = withBody("$.cwd = 'one'; defer(($) => $`touch here`); $.cwd = 'two'", { "one/": "", "two/": "" });
  await box.shell("./try.mjs");
  expect(box.exists("one/here")).toBe(true);
});

test.concurrent("tempDir names a parent that is missing", async () => {
  expect((await withBody("tempDir({ parent: 'gone' })").shell("./try.mjs")).stderr).toBe(
    'try: cannot make a temporary directory in "gone": no such file or directory\n',
  );
});
