import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { namesOf } from "../../lib/tools/processes/names.ts";
import { sandbox, until } from "../helpers/sandbox.ts";

/** Starts a script with a name of its own, which notes a HUP and ends. */
async function startScript(firstLine) {
  const box = sandbox();
  const name = `nightly-backup-${box.dir.split("/").at(-2)}.sh`;
  box.write(name, `${firstLine}\ntrap 'echo HUP; exit' HUP; echo started; while :; do sleep 0.05 & wait; done`);
  chmodSync(box.path(name), 0o755);
  const running = box.startShell(`exec ./${name}`);
  await until(() => running.soFar("stdout") !== "");
  return { box, name, running };
}

test.concurrent.for([
  ["#!/bin/sh", "-9", { code: "SIGKILL" }],
  ["#!/usr/bin/env bash", "-HUP", { stdout: "started\nHUP\n" }],
])("a script with a long name and %s is found, and gets %s", async ([firstLine, signal, ending]) => {
  const { box, name, running } = await startScript(firstLine);
  expect((await box.run(["kill-matching", name.slice(0, -1), "--exact", "-n"])).code).toBe(1);
  await box.run(["kill-matching", signal, name, "--exact", "--yes"]);
  expect(await running.done).toMatchObject(ending);
});

test.concurrent("the rest of its pipeline is spared", async () => {
  const box = sandbox();
  const text = box.dir.split("/").at(-2);
  const { stderr } = await box.shell(
    `yes ${text} | toolshed kill-matching -f ${text} -n | grep -v ${text} | grep -v ${text}`,
  );
  expect(stderr).toContain("no process has");
});

test.for([
  ["an editor", "vim", ["vim", "./job.sh"], ["vim", "vim"]],
  ["a shell's command", "sh", ["sh", "-c", "./job.sh"], ["sh", "sh"]],
  ["a script after a flag", "python3", ["python3", "-u", "/opt/job.py"], ["python3", "python3", "job.py"]],
  ["a script of the kit's", "node", ["node", "/usr/bin/toolshed", "run", "./job.ts"], ["node", "node", "job.ts"]],
  ["a name that was cut short", "nightly-backup-", ["/bin/x", "/a/nightly-backup-job"], ["x", "nightly-backup-job"]],
])("the names of %s", ([, name, words, names]) => {
  expect(namesOf({ name, words }).filter(Boolean)).toEqual(names);
});
