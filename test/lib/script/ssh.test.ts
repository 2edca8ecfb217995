/** @module-tag system */
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { noise } from "../../helpers/data.ts";
import { hasEnded, untilWritten, withBody, withSshd } from "../../helpers/kit.ts";
import { needs } from "../../helpers/needs.ts";
import { AWKWARD_NAMES, until } from "../../helpers/sandbox.ts";

/** The body has `web`, a `$` for a host on which it works in the sandbox's directory. */
async function withHost(context, body, files) {
  const box = withBody(`const web = $({ host: "web", cwd: process.cwd() }); ${body}`, files);
  return { box, sshd: await withSshd(context, box) };
}

test("values, variables, input and the directory arrive exactly, by one connection", async (context) => {
  const values = [...AWKWARD_NAMES, "it's", "$HOME", "`id`", "a\\nb\\c", "!", ""];
  const { box, sshd } = await withHost(
    context,
    `const values = ${JSON.stringify(values)};
    const [bare, quoted, variable, directory] = await Promise.all([
      web\`printf '%s\\\\0' \${values}\`.lines("\\0"),
      web\`printf %s "\${values.join()}"\`.text(),
      web({ addEnv: { A: values.join() } })\`printf %s "$A"\`.text(),
      web({ cwd: process.cwd() + "/my app" })\`pwd; test -n "$SSH_CONNECTION"\`.line(),
    ]);
    await web({ input: fs.readFileSync("binary") })\`cat\`.pipe(web\`cat\`).pipe("copy");
    fs.writeFileSync("result", JSON.stringify({ bare, quoted, variable, directory }));`,
    { "my app/": "", binary: noise(500_000) },
  );
  expect(await box.shell("./try.mjs")).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(JSON.parse(box.read("result"))).toEqual({
    bare: values,
    quoted: values.join(),
    variable: values.join(),
    directory: box.path("my app"),
  });
  expect(box.bytes("copy").equals(box.bytes("binary"))).toBe(true);
  expect(sshd.logins()).toBe(1);
});

test.for([
  [
    "a pipe that fails",
    "await web`echo why >&2; false | cat`",
    /^web: why\ntry: web: `echo why >&2; false \| cat` exited with 1\n$/,
  ],
  ["a missing directory", "await web({ cwd: '/gone' })`touch ran`", /^try: web: cannot run `touch ran`: .*\/gone.*\n$/],
  ["a host that is down", "await $({ host: 'down' })`true`", /^try: down: cannot run `true`: .*Connection refused\n$/],
  [
    "an unknown host key",
    "await $({ host: 'stranger' })`true`",
    /^try: stranger: cannot run `true`: Host key verification failed\.\n$/,
  ],
])("the error for %s begins with the host", async ([, body, stderr], context) => {
  const { box } = await withHost(context, body);
  expect(await box.shell("./try.mjs")).toEqual({ code: 1, stdout: "", stderr: expect.stringMatching(stderr) });
});

test("on a terminal, ssh may ask its question", async (context) => {
  needs(context, "script");
  const { box } = await withHost(context, "print(await $({ host: 'stranger' })`echo in`)");
  const session = box.terminal("./try.mjs");
  await until(() => session.soFar("stdout").includes("continue connecting"));
  session.child.stdin.write("yes\n");
  expect(await session.done).toMatchObject({ code: 0, stdout: expect.stringMatching(/\nin\r\n$/) });
});

test("show puts the host before each line, also behind a jump host", async (context) => {
  const { box } = await withHost(context, "await $({ host: 'inner', show: true })`printf 'a\\nb'`");
  expect(await box.shell("./try.mjs")).toEqual({ code: 0, stdout: "inner: a\ninner: b\n", stderr: "" });
});

const WAIT = "echo $$ > pid; echo ready; sleep 600";

test.for([
  [
    "a time limit",
    `const slow = web\`${WAIT}\`; await $\`until [ -s pid ]; do sleep 0.02; done\`; await slow.timeout(1)`,
    1,
  ],
  ["SIGKILL, if SIGTERM is ignored", `for await (const line of web\`trap '' TERM; ${WAIT}\`) break`, 0],
  ["an error of the script", `web\`${WAIT}\`; await $\`until [ -s pid ]; do sleep 0.02; done; false\``, 1],
])("the remote command is ended by %s", async ([, body, code], context) => {
  const { box } = await withHost(context, body);
  expect((await box.shell("./try.mjs")).code).toBe(code);
  expect(hasEnded(box)).toBe(true);
});

test("Ctrl-C ends the remote command, the clean-up still reaches the host, and nothing is left", async (context) => {
  needs(context, "script");
  const { box, sshd } = await withHost(
    context,
    `defer(($) => $({ host: "web" })\`touch \${process.cwd()}/cleaned\`); await web\`echo $PPID > server; ${WAIT}\``,
    { "tmp/": "" },
  );
  const session = box.terminal("TMPDIR=$PWD/tmp exec ./try.mjs");
  await untilWritten(box);
  session.child.stdin.write("\x03");
  expect((await session.done).code).toBe(130);
  expect(hasEnded(box)).toBe(true);
  expect(box.exists("cleaned")).toBe(true);
  expect(sshd.logins()).toBe(1);
  expect(readdirSync(box.path("tmp"))).toEqual([]);
  await until(() => hasEnded(box, "server"));
});

test("a connection that is lost is made anew", async (context) => {
  const { box } = await withHost(context, "await web`kill $PPID; sleep 1`.catch(fail); print(await web`echo back`)");
  expect(await box.shell("./try.mjs")).toMatchObject({
    code: 1,
    stdout: "back\n",
    stderr: expect.stringMatching(/^try: web: /m),
  });
});

test("more commands than one connection may carry all run at once", async (context) => {
  const meet = "web`touch met/${n}; until [ $(ls met | wc -l) = 12 ]; do sleep 0.1; done`";
  const { box } = await withHost(context, `await progress.map(Array(12).keys(), (n) => ${meet}, { jobs: 12 })`, {
    "met/": "",
  });
  expect(await box.shell("./try.mjs")).toEqual({ code: 0, stdout: "", stderr: "" });
});
