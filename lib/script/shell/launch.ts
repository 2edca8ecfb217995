// Starts a command's process on this machine.
import type * as ChildProcess from "node:child_process";
import { createRequire } from "node:module";
import { basename } from "node:path";
import type { SendSignal } from "../../process/end.ts";
import { FAMILY_VARIABLE, familySignaller } from "../../process/family.ts";
import { programPath } from "../../process/program-path.ts";
import type { Settings } from "./options.ts";

/** A command that has been started, here or on a host. */
export interface Launch {
  child: ChildProcess.ChildProcess;
  /** Signals the command and all that it has started. */
  send: SendSignal;
  /** Takes out of stderr what is not the command's. */
  filterStderr?: (chunk: Buffer) => Buffer;
  /** Once `child` has ended: why the command never ran, if it did not. */
  whyNotRun?: () => string | undefined;
}

let commandCount = 0;

export function spawn(program: string, words: string[], options: ChildProcess.SpawnOptions): ChildProcess.ChildProcess {
  const childProcess = createRequire(import.meta.url)("node:child_process") as typeof ChildProcess;
  const child = childProcess.spawn(program, words, options);
  // A command need not read all its input, as `head` does not. Its exit code says how it went.
  child.stdin?.on("error", () => {});
  return child;
}

/** The shell's `set` line. An older dash has no pipefail, and exits if it is asked for. */
export function strictPrefix(shell: string): string {
  if (basename(shell) === "bash") return "set -euo pipefail;";
  return "set -eu; (set -o pipefail) 2>/dev/null && set -o pipefail;";
}

/** The program and arguments that have `shell` run `text`. */
export function shellWords(shell: string, text: string, settings: Settings): string[] {
  const { prefix = strictPrefix(shell), postfix = "" } = settings;
  // Node's pipes are sockets. bash takes that for a remote login, and would read ~/.bashrc.
  const flags = basename(shell) === "bash" ? ["--norc", "-c"] : ["-c"];
  return [shell, ...flags, prefix + text + postfix];
}

export function defaultShell(): string {
  if (process.platform === "win32") return "bash";
  return programPath("bash") ?? "/bin/sh";
}

/** `options` are the ones that zx would start it with. */
export function launchHere(text: string, settings: Settings, options: ChildProcess.SpawnOptions): Launch {
  const family = `${process.pid}.${++commandCount}`;
  const env = { ...options.env, ...settings.addEnv, [FAMILY_VARIABLE]: family };
  const shell = settings.shell === true ? "/bin/sh" : (settings.shell ?? defaultShell());
  const [program, ...words] = shellWords(shell, text, settings);
  const child = spawn(program!, words, { ...options, env, shell: false });
  return { child, send: familySignaller(child, family) };
}
