import { chmodSync, symlinkSync } from "node:fs";
import { readProcess } from "../../lib/tools/processes/process-table.ts";
import { needs } from "./needs.ts";
import { ROOT, sandbox, until } from "./sandbox.ts";
import { SSH_PROGRAMS, startSshd } from "./sshd.ts";

/** A sandbox with the executable `./try.mjs`, which calls `script({ summary, SPEC })`. It needs no compiling. */
export function withScript(spec, files = {}) {
  const source = [
    `#!${process.execPath}`,
    'import * as fs from "node:fs";',
    `import { command, flag, script, ToolError } from ${JSON.stringify(`${ROOT}/dist/script.js`)};`,
    `script({ summary: "A trial.", ${spec} });`,
  ];
  const box = sandbox({ "try.mjs": source.join("\n"), ...files });
  chmodSync(box.path("try.mjs"), 0o755);
  return box;
}

/** The same, for a script that has only a body. It has the whole context at hand. */
export function withBody(body, files) {
  const context =
    "{ $, progress, report, confirm, ask, tempDir, defer, print, write, note, info, warn, fail, stdin, signal }";
  return withScript(`flags: { json: flag.json, yes: flag.yes }, async run(args, ${context}) { ${body} }`, files);
}

/** Whether the process whose id a command wrote to `file` has ended. One that nobody has reaped yet counts. */
export function hasEnded(box, file = "pid") {
  return readProcess(Number(box.read(file))) === undefined;
}

export function untilWritten(box, file = "pid") {
  return until(() => box.exists(file) && box.read(file) !== "");
}

/** Gives the programs of `box` an sshd of their own, and its `ssh`. */
export async function withSshd(context, box) {
  needs(context, ...SSH_PROGRAMS);
  const sshd = await startSshd();
  context.onTestFinished(sshd.stop);
  symlinkSync(`${sshd.bin}/ssh`, box.path("../bin/ssh"));
  return sshd;
}
