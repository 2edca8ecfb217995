import { expect, test } from "vitest";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox, until } from "../helpers/sandbox.ts";
import { EXTRAS, TOOLS } from "../helpers/tools.ts";

test("alone, it lists every tool in a line each", async () => {
  const { code, stdout } = await sandbox().run([]);
  const listed = stdout.match(/(?<=^ {2})\S+(?= +\w.*$)/gm);
  expect(code).toBe(0);
  expect(listed.sort()).toEqual([...TOOLS, ...EXTRAS, "run", "init", "bundle", "completion"].sort());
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
