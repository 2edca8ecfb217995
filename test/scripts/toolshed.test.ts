import { expect, test } from "vitest";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox, until } from "../helpers/sandbox.ts";
import { EXTRAS, TOOLS } from "../helpers/tools.ts";

test.for([[[]], [["help"]], [["--help"]]])("with %j it names every tool on one small screen", async ([words]) => {
  const { code, stdout } = await sandbox().run(words);
  const unnamed = [...TOOLS, ...EXTRAS, "run", "init", "bundle", "completion"].filter(
    (name) => !stdout.split(/[\s,]+/).includes(name),
  );
  expect(code).toBe(0);
  expect(unnamed).toEqual([]);
  expect(stdout.split("\n").length).toBeLessThanOrEqual(24);
  expect(stdout).not.toMatch(/^(?!Manual: ).{81}/m);
});

test.for(["md5list", "mask encode", "ping-monitor report", "bundle"])("help %s is its --help", async (command) => {
  const box = sandbox();
  const help = await box.shell(`toolshed help ${command}`);
  expect(help.stdout).toContain(`Usage: toolshed ${command} `);
  expect(help).toEqual(await box.shell(`toolshed ${command} --help`));
});

test("help runs nothing", async () => {
  const box = sandbox({ "loud.ts": 'console.log("it ran");' });
  expect((await box.run(["help", "run", "loud.ts"])).stdout).toMatch(/^Run a script of your own/);
  expect(await box.run(["help", "md5lsit"])).toMatchObject({ code: 2, stderr: expect.stringContaining("md5list?") });
});

test("completion offers only flags that exist, and the tools after help", async () => {
  const box = sandbox();
  const offered = async (words) => (await box.shell(`toolshed --get-yargs-completions toolshed ${words}`)).stdout;
  const flags = (await offered("md5list --")).trim().split("\n");
  const { stdout: help } = await box.run(["md5list", "--help-all"]);
  expect(flags.sort()).toEqual(help.match(/(?<=^ {2}(?:-\w,| {3}) )--[\w-]+/gm).sort());
  expect(await offered("help md5")).toBe("md5list\n");
});

test("completion takes the name of a shell that it serves", async () => {
  const box = sandbox();
  const { stdout } = await box.run(["completion"]);
  expect(await box.run(["completion", "bash"])).toEqual({ code: 0, stdout, stderr: "" });
  expect(await box.run(["completion", "fish"])).toMatchObject({ code: 2, stdout: "" });
});

test.for([
  ["md5lsit", "Did you mean md5list?"],
  ["ping", "Did you mean ping-monitor?"],
  ["constructor", "For the list"],
])("%s gets %j", async ([typed, hint]) => {
  expect(await sandbox().run([typed])).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(hint) });
});

async function expectCompletion(shell, context) {
  needs(context, "script", shell.split(" ")[0]);
  const box = sandbox({ "picture.png": "" });
  const session = box.terminal(shell);
  session.child.stdin.write(
    `source <(toolshed completion); toolshed() { case $1$* in *STOP) echo "$*" > typed ;; *) command toolshed "$@" ;; esac; }; touch ready\r`,
  );
  await until(() => box.exists("ready"));
  session.child.stdin.write("toolshed mas\tenc\t--lev\t2 pic\tSTOP\r");
  await until(() => box.exists("typed") && box.read("typed") !== "");
  expect(box.read("typed")).toBe("mask encode --levels 2 picture.png STOP\n");
}

test("Tab completes tools, commands, flags and files in bash", (context) => expectCompletion("bash --norc", context));

test("Tab completes them in zsh too", SYSTEM, (context) => expectCompletion("zsh -f", context));

test("on a Node that cannot require an ES module, only the tools that need it are refused", async () => {
  const box = sandbox({ "page.html": "<html></html>" });
  const env = { NODE_OPTIONS: "--no-experimental-require-module" };
  expect(await box.run(["filecount"], { env })).toMatchObject({ code: 0, stderr: "" });
  expect((await box.run(["fictionpress", "page.html"], { env })).stderr).toMatch(
    /^fictionpress: this needs Node .*\n$/,
  );
});

test("an error names no file of the build", async () => {
  const box = sandbox();
  expect((await box.run(["eval", "null.x"])).stderr).toMatch(/^eval: .*\nAdd --debug for the details\n$/);
  expect((await box.run(["eval", "null.x", "--debug"])).stderr).not.toContain("dist.new");
});

test.for(["mask encode", "ping-monitor report", "bundle"])(
  "a mistake in %s points to its own help",
  async (command) => {
    const { stderr } = await sandbox().shell(`toolshed ${command}`);
    expect(stderr).toContain(`For the flags and examples: toolshed ${command} --help\n`);
  },
);
