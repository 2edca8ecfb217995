import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { statFields } from "../../lib/process/proc.ts";
import { readProcess } from "../../lib/tools/processes/process-table.ts";
import { stopProcesses } from "../../lib/tools/processes/stop.ts";
import { needs } from "../helpers/needs.ts";
import { sandbox, until } from "../helpers/sandbox.ts";

/** Children of our own, which alone have a random marker in their names or arguments. */
async function children(...setUps) {
  const box = sandbox();
  const marker = randomUUID();
  const started = setUps.map((setUp) =>
    box.startShell(`exec node -e '${setUp}; console.log("ready"); setInterval(() => {}, 1e3)' "$M"`, {
      env: { M: marker },
    }),
  );
  await until(() => started.every((each) => each.soFar("stdout").includes("ready")));
  return { box, marker, started, alive: () => started.map(({ child }) => readProcess(child.pid) !== undefined) };
}

test("TERM first, and KILL for those left; never itself or the shell that ran it", async () => {
  const { box, marker, started } = await children("", 'process.on("SIGTERM", () => {})');
  const result = await box.shell(`toolshed kill-matching ${marker} --full --yes --grace 500ms; echo survived $?`);
  expect(result.stdout.trim().split("\n")).toEqual([
    expect.stringContaining("command"),
    ...started.map(() => expect.stringContaining(marker)),
    "survived 0",
  ]);
  expect(result.stderr).toMatch(/^Of 2 processes: (1 ended, 1 killed|1 killed, 1 ended)\n$/);
  expect((await Promise.all(started.map(({ done }) => done))).map(({ code }) => code)).toEqual(["SIGTERM", "SIGKILL"]);
});

test("nothing is signalled without --yes, on a dry run, by name alone, or for another user", async () => {
  const { box, marker, alive, started } = await children("");
  const run = (...args) => box.run(["kill-matching", marker, ...args]);
  expect((await run("--full")).code).toBe(2);
  expect(JSON.parse((await run("--full", "--dry-run", "--yes", "--json")).stdout)).toMatchObject([
    { pid: started[0].child.pid },
  ]);
  expect((await run("--yes")).code).toBe(1);
  expect((await run("--full", "--yes", "--user", "54321")).code).toBe(1);
  expect(alive()).toEqual([true]);
});

test("a long name matches, and another signal is not followed by KILL", async () => {
  const { box, marker, alive, started } = await children(
    'process.title = process.argv[1]; process.on("SIGHUP", () => console.log("reloaded"))',
  );
  expect((await box.run(["kill-matching", marker, "-y", "--signal", "hup"])).stderr).toBe(
    "Of 1 process: 1 signalled\n",
  );
  await until(() => started[0].soFar("stdout").includes("reloaded"));
  expect(alive()).toEqual([true]);
});

test("a long command line is listed whole", async () => {
  const { box, marker } = await children(`/* ${"x".repeat(500)} */`);
  const { stdout } = await box.run(["kill-matching", marker, "--full", "--dry-run"]);
  expect(stdout).toMatch(new RegExp(`^ *pid +uid  command\n.*x{500}.*${marker}\n$`));
});

test("answering no sends nothing, and is exit 1", async (context) => {
  needs(context, "script");
  const { box, marker, alive } = await children("");
  const session = box.terminal('exec toolshed kill-matching "$M" --full', { env: { M: marker } });
  await until(() => session.soFar("stdout").includes("Send SIGTERM to 1 process? [y/N]"));
  session.child.stdin.write("n\n");
  expect(await session.done).toMatchObject({ code: 1, stdout: expect.stringContaining("no signal was sent") });
  expect(alive()).toEqual([true]);
});

test("a pid that is now another process is left alone", async () => {
  const { started, alive } = await children("");
  const { pid } = started[0].child;
  expect(await stopProcesses([{ ...readProcess(pid), started: "1" }])).toEqual([{ pid, outcome: "gone" }]);
  expect(alive()).toEqual([true]);
});

test.for(["", " "])("the text %j is refused", async (text) => {
  expect(await sandbox().run(["kill-matching", text, "--dry-run"])).toMatchObject({ code: 2, stdout: "" });
});

test("no name can pass for other fields of /proc/PID/stat", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."() Z1\n") }), (name) => {
      expect(statFields(`7 (${name}) S 3 ${"0 ".repeat(17)}99 0`)).toEqual({
        name,
        parent: 3,
        group: 0,
        session: 0,
        started: "99",
        ended: false,
      });
    }),
  );
});
