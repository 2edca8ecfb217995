import { createReadStream } from "node:fs";
import { expect, test } from "vitest";
import { $ as zx } from "zx/core";
import { Relay } from "../../../lib/script/shell/relay.ts";
import { createShell } from "../../../lib/script/shell/shell.ts";
import { noise } from "../../helpers/data.ts";
import { withBody } from "../../helpers/kit.ts";
import { needs } from "../../helpers/needs.ts";
import { sandbox } from "../../helpers/sandbox.ts";

const $ = createShell({ quiet: true });

test("a setting that is assigned takes effect, also in a $ that was made from it earlier", async () => {
  const shell = createShell({});
  const derived = shell({ addEnv: { A: "a" } });
  shell.cwd = "/usr";
  shell.addEnv.B = "b";
  shell.prefix += "C=c;";
  expect(await derived`echo $PWD $A $B $C`.line()).toBe("/usr a b c");
  expect(await shell({ cwd: "/" })`pwd`.line()).toBe("/");
});

test.for([
  ["assigning an unknown setting", () => ($.cdw = "/"), '$ has no option "cdw"'],
  ["the option sync", () => $({ sync: true }), "cannot do sync"],
  ["$.sync", () => $.sync`true`, "cannot do sync"],
  ["a host that is an option", () => $({ host: "-oProxyCommand=id" }), "is not a host"],
  ["a host with a space", () => $({ host: "a b" }), "is not a host"],
  ["an undefined host", () => $({ host: undefined }), "undefined is not a host"],
  ["env with a host", () => $({ host: "web", env: {} })`true`, "cannot do env with host"],
  ["a variable with no proper name", () => $({ addEnv: { "a;b": "" } }), 'cannot set "a;b"'],
  ["a list of promises", () => $`echo ${[Promise.resolve(1)]}`, "is a list of promises"],
])("%s is refused", ([, run, message]) => {
  expect(run).toThrow(message);
});

test("a value that is a promise is waited for, and checked", async () => {
  expect(await $`echo "${$`echo '$a  b'`}"`.line()).toBe("$a  b");
  await expect($`echo ${Promise.resolve(undefined)}`).rejects.toThrow("is undefined, so nothing was run");
  await expect($`echo ${$`true`}/cache`).rejects.toThrow("is from a command that printed nothing");
});

test("line gives the one line, and refuses none or several", async () => {
  expect(await $`echo ' a b '`.line()).toBe(" a b ");
  expect((await $`printf a`).line()).toBe("a");
  await expect($`true`.line()).rejects.toThrow("`true` printed nothing");
  await expect($`seq 2`.line()).rejects.toThrow("`seq 2` printed 2 lines");
});

test("input may be empty, or a result with any bytes in it", async () => {
  const bytes = noise(100_000);
  expect(await $({ input: "" })`cat`.text()).toBe("");
  expect((await $({ input: await $({ input: bytes })`cat` })`cat`.buffer()).equals(bytes)).toBe(true);
});

test("addEnv adds to the environment", async () => {
  expect(await $({ addEnv: { A: "a b" } })`echo "$A:$PATH"`.line()).toBe(`a b:${process.env.PATH}`);
});

test("dryRun prints each command, and changes nothing", async () => {
  const box = withBody(
    `const dry = $({ dryRun: true });
    await dry({ cwd: "gone" })\`rm \${"a b"}\`;
    await dry\`echo new\`.pipe\`tee kept\`.pipe("kept");
    print(JSON.stringify(await dry({ host: "web" })\`date\`.line()))`,
    { kept: "old" },
  );
  expect(await box.shell("./try.mjs")).toEqual({
    code: 0,
    stdout: '""\n',
    stderr: "$ cd gone && rm 'a b'\n$ echo new\n$ tee kept\nweb: $ date\n",
  });
  expect(box.read("kept")).toBe("old");
});

test("--debug prints each command as it starts", async () => {
  const { stderr } = await withBody("await $`echo a >&2`; await $`true`").shell("./try.mjs --debug");
  expect(stderr).toBe("$ echo a >&2\na\n$ true\n");
});

test("show passes stdout on and does not keep it, and a closed pipe ends it quietly", async () => {
  const box = withBody("print((await $({ show: true })`echo a`).stdout.length); await $({ show: true })`yes`");
  expect(await box.shell("./try.mjs | head -3")).toEqual({ code: 0, stdout: "a\n0\ny\n", stderr: "" });
});

test("a command's colours reach a terminal, and its other escapes do not", async (context) => {
  needs(context, "script");
  const box = withBody(`const text = "\\x1b[31mred\\x1b[m\\x1b[2J\\n";
    await $\`printf %s \${text} >&2\`; await $({ show: true })\`printf %s \${text}\`; print(await $\`printf %s \${text}\`)`);
  expect((await box.terminal("./try.mjs").done).stdout).toBe("\x1b[31mred\x1b[m\\x1b[2J\r\n".repeat(3));
  expect((await box.terminal("NO_COLOR=1 ./try.mjs").done).stdout).toBe("red\\x1b[2J\r\n".repeat(3));
});

test.for([undefined, "web"])("output is relayed the same wherever a chunk ends, with host %s", (host) => {
  const bytes = Buffer.from("é\x1b[31m日\x1b[0m\n😀");
  function relayed(chunks) {
    const relay = new Relay({ host, isTerminal: true });
    return String(Buffer.concat([...chunks.map((chunk) => relay.next(chunk)), relay.rest({ endsLine: true })]));
  }
  expect(relayed([...bytes].map((byte) => Buffer.of(byte)))).toBe(relayed([bytes]));
  expect(relayed([bytes])).toMatch(host ? /^web: é.*\nweb: 😀\n$/ : /^é.*\n😀\n$/);
});

test("zx's other ways to pipe and to start still work", async () => {
  const box = sandbox({ file: "b\n" });
  expect(await $`echo a >&2`.pipe.stderr($`cat`).text()).toBe("a\n");
  expect(
    await createReadStream(box.path("file"))
      .pipe($`cat`)
      .text(),
  ).toBe("b\n");
  expect(await $`echo c`.pipe(zx`cat`).text()).toBe("c\n");
  expect(await zx`echo d`.pipe($`cat`).text()).toBe("d\n");
  const halted = $({ halt: true });
  expect(
    await halted`echo e`
      .pipe(halted`cat`)
      .run()
      .text(),
  ).toBe("e\n");
});
