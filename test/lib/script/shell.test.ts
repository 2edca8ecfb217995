import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { createShell } from "../../../lib/script/shell/shell.ts";
import { noise } from "../../helpers/data.ts";
import { withBody } from "../../helpers/kit.ts";
import { needs, SYSTEM } from "../../helpers/needs.ts";
import { AWKWARD_NAMES, sandbox, until } from "../../helpers/sandbox.ts";

const $ = createShell({ quiet: true });

test("awkward names reach a command, and come back from it, unharmed", async () => {
  const names = [...AWKWARD_NAMES, "it's", "$HOME", "`id`"];
  expect(await $`printf '%s\\0' ${names}`.lines("\0")).toEqual(names);
});

test("text, lines and json give stdout alone", async () => {
  const result = await $`echo warning >&2; echo '[1]'`;
  expect({ text: result.text(), lines: result.lines(), json: result.json(), stderr: result.stderr }).toEqual({
    text: "[1]\n",
    lines: ["[1]"],
    json: [1],
    stderr: "warning\n",
  });
});

test("binary output, and characters on a chunk's edge, are whole", async () => {
  const box = sandbox({ binary: noise(300_000), text: "é日".repeat(100_000) });
  expect((await $`cat ${box.path("binary")}`.buffer()).equals(box.bytes("binary"))).toBe(true);
  expect((await $`cat ${box.path("text")}`).stdout === box.read("text")).toBe(true);
});

test("for await gives the lines as they come", async () => {
  const lines = [];
  for await (const line of $`echo a; sleep 0.05; echo b`) lines.push(line);
  expect(lines).toEqual(["a", "b"]);
});

test("a quiet command's failure has its last words", async () => {
  await expect($`echo no room >&2; exit 3`).rejects.toMatchObject({
    exitCode: 3,
    message: "`echo no room >&2; exit 3` exited with 3: no room",
  });
});

test("a failure anywhere in a pipe fails it, and is named", async () => {
  await expect($`false | cat`).rejects.toMatchObject({ exitCode: 1 });
  await expect($`exit 4`.pipe($`cat`)).rejects.toMatchObject({ message: "`exit 4` exited with 4" });
});

test("a command that runs out of time says so", async () => {
  await expect($({ timeout: "50ms" })`sleep 30`).rejects.toMatchObject({
    message: "`sleep 30` timed out after 0.05 s",
  });
});

test("options reach the command", async () => {
  const box = sandbox();
  const result = await $({ cwd: box.dir, input: "in", nothrow: true })`pwd; cat; exit 2`;
  expect(result).toMatchObject({ stdout: `${box.dir}\nin`, exitCode: 2, ok: false });
});

test.for([
  ["await $`echo bad >&2; exit 3`; print('went on')", "bad\ntry: `echo bad >&2; exit 3` exited with 3\n"],
  ["[1].forEach(async () => { await $`sleep 0.1; exit 3` })", "try: `sleep 0.1; exit 3` exited with 3\n"],
  ["await $({ cwd: 'gone' })`ls`", 'try: cannot run `ls`: there is no directory "gone"\n'],
])("%s is exit 1", async ([body, stderr]) => {
  expect(await withBody(body).shell("./try.mjs")).toEqual({ code: 1, stdout: "", stderr });
});

test("an undefined value is refused, and does not become a word", async () => {
  const { code, stderr } = await withBody("await $`mkdir ${args.typo}`").shell("./try.mjs");
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: "try: the value after `mkdir` is undefined, so nothing was run\n",
  });
});

test("ZX_ variables change nothing", async () => {
  const env = { ZX_VERBOSE: "true", ZX_PREFIX: "exit 9;", ZX_SHELL: "/bin/false", ZX_TIMEOUT: "1ms", ZX_CWD: "/gone" };
  const result = await withBody("print(await $`sleep 0.05; echo a`)").shell("./try.mjs", { env });
  expect(result).toEqual({ code: 0, stdout: "a\n", stderr: "" });
});

test(
  "SIGTERM stops the command and all that it started, and only a command with its own signal runs after",
  SYSTEM,
  async (context) => {
    needs(context, "ps");
    const box = withBody(`
    try {
      for (const round of [1, 2]) await $\`sh -c 'echo $$ > pid; exec sleep 60' | cat\`.nothrow();
    } finally {
      await $({ signal: AbortSignal.timeout(3000) })\`touch cleaned\`;
    }`);
    const running = box.startShell("exec ./try.mjs");
    await until(() => box.exists("pid") && box.read("pid") !== "");
    const pid = box.read("pid").trim();
    running.child.kill("SIGTERM");
    expect(await running.done).toEqual({ code: 143, stdout: "", stderr: "" });
    expect(box.read("pid").trim()).toBe(pid);
    expect(box.exists("cleaned")).toBe(true);
    await until(() => !existsSync(`/proc/${pid}/fd/1`));
  },
);

test("~/.bashrc is not read, as bash would do under cron", async () => {
  const box = withBody("print(await $`pwd`)", { "../.bashrc": "echo noise; cd /" });
  const { stdout } = await box.shell("exec ./try.mjs");
  expect(stdout).toBe(`${box.dir}\n`);
});

test.for([
  ["an unknown option", () => $({ cdw: "/" })`true`, '$ has no option "cdw"'],
  ["an object", () => $`echo ${{ a: 1 }}`, "the value after `echo` is an object"],
  ["a lone backslash", () => $`sed s/(a)/\1/`, "nothing was run for `sed s/(a)/\\1/`"],
  ["a string", () => $("ls"), "takes a template"],
])("%s is refused", ([, run, message]) => {
  expect(run).toThrow(message);
});
