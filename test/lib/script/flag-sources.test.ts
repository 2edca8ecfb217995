import { afterEach, expect, test, vi } from "vitest";
import { helpText } from "../../../lib/script/command-line/help.ts";
import { parseCommandLine } from "../../../lib/script/command-line/parse.ts";
import { flag } from "../../../lib/script/flag.ts";
import { withBody } from "../../helpers/kit.ts";
import { needs } from "../../helpers/needs.ts";
import { until } from "../../helpers/sandbox.ts";

const flags = {
  port: flag.number("The port", { env: "T_PORT", default: 22, max: 65_535 }),
  into: flag.text("Where to", { env: "T_INTO", required: true }),
  all: flag.toggle("All", { env: "T_ALL", conflicts: ["one"] }),
  one: flag.toggle("One"),
};

afterEach(() => vi.unstubAllEnvs());

function parse(variables, words = []) {
  for (const [name, value] of Object.entries({ T_INTO: "x", ...variables })) vi.stubEnv(name, value);
  return parseCommandLine({ summary: "", flags, run() {} }, words).args;
}

test.for([
  ["the variable gives the value", { T_PORT: "80", T_ALL: "yes" }, [], { port: 80, all: true, into: "x" }],
  ["the flag wins", { T_PORT: "bad" }, ["--port", "81"], { port: 81 }],
  ["a flag that excludes it wins", { T_ALL: "1" }, ["--one"], { all: false, one: true }],
  ["an empty variable is unset", { T_PORT: "", T_ALL: "0" }, [], { port: 22, all: false }],
])("with env, %s", ([, variables, words, args]) => {
  expect(parse(variables, words)).toMatchObject(args);
});

test.for([
  ["a bad value", { T_PORT: "70000" }, /^T_PORT takes a number up to 65535, not "70000"$/],
  ["what may be a secret", { T_PORT: "mysql://a:secret@b" }, /^T_PORT takes a number up to 65535$/],
  ["a bad toggle", { T_ALL: "maybe" }, /^T_ALL takes yes or no/],
  ["no value at all", { T_INTO: "" }, /^--into is required, unless T_INTO is set$/],
])("with env, %s is refused", ([, variables, message]) => {
  expect(() => parse(variables)).toThrow(message);
});

test("the help names the variable", async () => {
  expect(await helpText({ summary: "", flags, run() {} })).toContain("The port (default: 22; env: T_PORT)");
});

const wrapper = { summary: "", operands: ["command..."], flags: { jobs: flag.jobs }, passThrough: true, run() {} };

test.for([
  ["df -h --help", { command: ["df", "-h", "--help"], quiet: false }],
  ["-qj 2 grep -q -- -j", { command: ["grep", "-q", "--", "-j"], quiet: true, jobs: 2 }],
  ["--jobs=3 -- -x -q", { command: ["-x", "-q"], jobs: 3 }],
])("passThrough ends the flags at the first operand of: %s", ([line, args]) => {
  expect(parseCommandLine(wrapper, line.split(" ")).args).toMatchObject(args);
  expect(parseCommandLine({ summary: "", commands: { go: wrapper } }, ["go", ...line.split(" ")]).args).toMatchObject(
    args,
  );
});

test("ask is exit 2 with no terminal", async () => {
  expect(await withBody("await ask(flag.number('Port', { default: 22 }))").shell("echo 1 | ./try.mjs")).toEqual({
    code: 2,
    stdout: "",
    stderr: 'try: there is no terminal to ask for "Port" on\nRun it in a terminal\n',
  });
});

test("ask repeats its question until the flag accepts the answer, and takes the default for none", async (context) => {
  needs(context, "script");
  const box = withBody(
    "print([await ask(flag.size('Limit')), await ask(flag.number('Port', { default: 22 }))].join())",
  );
  const session = box.terminal("./try.mjs");
  for (const [prompt, answer] of [
    [/^Limit: $/, "much"],
    [/It takes a size.*not "much"\r\nLimit: $/, "2K"],
    [/Port \[22\]: $/, ""],
  ]) {
    await until(() => prompt.test(session.soFar("stdout")));
    session.child.stdin.write(`${answer}\n`);
  }
  expect((await session.done).stdout).toMatch(/2048,22\r\n$/);
});
