import { createReadStream, createWriteStream } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { createGzip, gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { createShell } from "../../../lib/script/shell/shell.ts";
import { hasEnded, untilWritten, withBody, withScript } from "../../helpers/kit.ts";
import { collect, sandbox } from "../../helpers/sandbox.ts";

const $ = createShell({ quiet: true });
const FAILS = "$`echo one; echo two; exit 3`";
const PAUSE = "await new Promise((resolve) => setTimeout(resolve, 100))";

test.for([
  ["a slow loop", `for await (const line of ${FAILS}) { ${PAUSE}; await print(line) }`, "one\ntwo\n"],
  ["a loop over a pipe", `for await (const line of ${FAILS}.pipe\`cat\`) await print(line)`, "one\ntwo\n"],
  ["a pipe to stdout", `await ${FAILS}.pipe(process.stdout)`, "one\ntwo\n"],
  ["show", "await $({ show: true })`echo one; exit 3`", "one\n"],
  ["awaiting it after another", `const late = ${FAILS}; await $\`sleep 0.2\`; await late`, ""],
  ["awaiting its text late", `const late = ${FAILS}.text(); await $\`sleep 0.2\`; await late`, ""],
  [
    "awaiting a function late",
    `const late = (async () => { await ${FAILS}.pipe("f") })(); await $\`sleep 0.2\`; await late`,
    "",
  ],
  ["a value of another command", `await $\`echo \${${FAILS}}\``, ""],
  ["the input of another command", `await $({ input: ${FAILS} })\`cat\``, ""],
])("a failure reaches catch and finally through %s", async ([, use, printed]) => {
  const box = withBody(
    `try { ${use} } catch (error) { await print(error.exitCode) } finally { await print("finally") }`,
  );
  expect(await box.shell("./try.mjs")).toEqual({ code: 0, stdout: `${printed}3\nfinally\n`, stderr: "" });
});

test("a file has all that was printed by the time of the failure", async () => {
  const box = sandbox();
  await expect($`seq 50000; exit 2`.pipe(box.path("out"))).rejects.toMatchObject({ exitCode: 2 });
  expect(box.read("out")).toMatch(/^1\n[^]*\n50000\n$/);
});

test.for([
  ["/dev/full", "no space left on device"],
  ["/gone/file", "no such file or directory"],
])("a pipe to %s stops the command and names the file", async ([path, reason]) => {
  await expect($`yes`.pipe(path)).rejects.toThrow(`cannot write "${path}": ${reason}`);
});

test("a pipe goes through a stream, and fails if its source does", async () => {
  const box = sandbox();
  const piped = $`echo a; exit 4`.pipe(createGzip()).pipe(createWriteStream(box.path("a.gz")));
  await expect(Promise.resolve(piped)).rejects.toMatchObject({ exitCode: 4 });
  expect(String(gunzipSync(box.bytes("a.gz")))).toBe("a\n");
});

test("a pipe fails if its source fails after the reader has ended", async () => {
  await expect($`echo a; sleep 0.1; exit 5`.pipe`head -1`).rejects.toMatchObject({ exitCode: 5 });
});

test("a source is stopped when its reader has had enough, or has failed", async () => {
  expect(await $`yes`.pipe`head -1`.line()).toBe("y");
  await expect($`sleep 600`.pipe`exit 6`).rejects.toMatchObject({ exitCode: 6 });
});

test("a source with nothrow does not fail its pipe", async () => {
  expect(await $`echo a; exit 1`.nothrow().pipe`cat`.line()).toBe("a");
});

test("input that cannot be read fails the command", async () => {
  await expect($({ input: createReadStream("/gone") })`cat`).rejects.toThrow("lost its input (no such file");
});

test("a failure that is never awaited is reported when the script ends", async () => {
  expect(await withBody("$`exit 3`; await $`sleep 0.1`; print('went on')").shell("./try.mjs")).toEqual({
    code: 1,
    stdout: "went on\n",
    stderr: "try: `exit 3` exited with 3\n",
  });
});

test.for([
  ["a failed command", "await $`until [ -s pid ]; do sleep 0.02; done; false`"],
  ["an uncaught error", "await $`until [ -s pid ]; do sleep 0.02; done`; setTimeout(() => null.x); await slow"],
])("after %s, the other commands have ended before the lock is freed", async ([, failure]) => {
  const slow = `$\`trap 'trap "" TERM; ./try.mjs 2> second || true; exit' TERM; echo $$ > pid; sleep 600 & wait\``;
  const box = withScript(`exclusive: true, async run(_, { $ }) { const slow = ${slow}; ${failure} }`);
  expect((await box.shell("./try.mjs")).code).toBe(1);
  expect(box.read("second")).toContain("another copy is already running");
  expect(hasEnded(box)).toBe(true);
});

test.for([
  ["ignores SIGTERM", "trap '' TERM; echo $$ > pid; sleep 600"],
  ["exits with 0 on SIGTERM", "trap 'exit 0' TERM; sleep 600 & echo $! > pid; wait"],
  ["has left a child behind", "(sleep 600 & echo $! > pid)"],
  ["has a child that ignores SIGTERM", `sh -c 'trap "" TERM; echo $$ > pid; sleep 600' >/dev/null 2>&1 & wait`],
])("a command that %s is ended by its time limit, and has failed", async ([, text]) => {
  const box = sandbox();
  const command = $({ cwd: box.dir })([text]).nothrow();
  await untilWritten(box);
  const result = await command.timeout("10ms");
  expect(result.ok).toBe(false);
  expect(result.exitCode).not.toBe(0);
  expect(result.message).toContain("timed out after 0.01 s");
  expect(hasEnded(box)).toBe(true);
});

test("a command that exits with 0 when its signal stops it has failed", async () => {
  const stop = new AbortController();
  const command = $({ signal: stop.signal })`trap 'exit 0' TERM; echo ready; sleep 600 & wait`;
  command.stdout.once("data", () => stop.abort());
  await expect(command).rejects.toThrow("was stopped");
});

test.for([
  ["a command", (run) => run`echo $$ > pid; echo ready; sleep 600`],
  ["the source of a pipe", (run) => run`echo $$ > pid; echo ready; sleep 600`.pipe`cat`],
])("break stops %s", async ([, start]) => {
  const box = sandbox();
  for await (const line of start($({ cwd: box.dir }))) if (line === "ready") break;
  expect(hasEnded(box)).toBe(true);
});

test("a loop damages no character, and keeps empty lines and a last one with no end", async () => {
  const text = `${"é€😀\udce9\r\n\n".repeat(30_000)}end`;
  const lines = await collect($({ input: text })`cat`);
  expect(lines.join("\n") === text.replaceAll("\r", "")).toBe(true);
});

test.for([
  ["a loop", (command) => command[Symbol.asyncIterator]().next()],
  ["a pipe", (command) => void command.pipe`sleep 600`.nothrow().timeout("30s")],
])("%s that does not read holds the command up, so output cannot pile up", async ([, read]) => {
  const box = sandbox();
  const stop = new AbortController();
  const command = $({ cwd: box.dir, signal: stop.signal, nothrow: true })`seq 2000000; touch finished`;
  await read(command);
  await sleep(500);
  expect(box.exists("finished")).toBe(false);
  stop.abort();
  await command;
});

test("output that was piped is still in the result if it is small, and is never given in part", async () => {
  expect((await $`echo a`.pipe("/dev/null")).stdout).toBe("a\n");
  const large = await $`head -c 9000000 /dev/zero`.pipe("/dev/null");
  expect(() => large.stdout).toThrow("is not kept beyond 4 MiB");
  const failure = await $`seq 1000000; exit 3`.pipe("/dev/null").catch((error) => error);
  expect(String(failure)).toMatch(/\n1000000$/);
});

test("a command that explained itself only on stdout has its last lines shown", async () => {
  expect((await withBody("await $`seq 9; exit 1`").shell("./try.mjs")).stderr).toBe(
    "try: `seq 9; exit 1` exited with 1:\n  5\n  6\n  7\n  8\n  9\n",
  );
  await expect($`echo inactive; exit 3`).rejects.toThrow("exited with 3: inactive");
});

test("a command in a finally block that a signal keeps from running is named", async () => {
  const box = withBody("try { await $`echo $$ > pid; sleep 600` } finally { await $`rmdir scratch` }");
  const running = box.startShell("exec ./try.mjs");
  await untilWritten(box);
  running.child.kill("SIGTERM");
  const { code, stderr } = await running.done;
  expect(code).toBe(143);
  expect(stderr).toMatch(/^try: `rmdir scratch` was not run, since the script is stopping\n.*defer/);
});
