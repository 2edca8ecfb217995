// Runs the commands of --on-down and --on-up.
import type { ProcessPromise } from "zx/core";
import { onLines, programEnv, programRunner } from "../../../process/program.ts";
import { signalIfRunning } from "../../../process/signal.ts";
import { printable } from "../../../text/quote.ts";
import { isDownOrDegraded, type StateChange } from "../health/change.ts";
import { alertLines, fitLines, type Alert } from "./message.ts";

interface HookOptions {
  /** Takes the lines that the command prints. Without it they go to stderr, since stdout may be the log. */
  onOutput?: (line: string) => void;
}

const TIME_LIMIT_SECONDS = 30;
const STDERR_FD = 2;
/** Linux starts no program that has a variable of over 128 KiB. */
const MAX_VARIABLE_BYTES = 100_000;

/** Our environment, with `PING_TARGET`, `PING_STATE` and so on. */
function hookEnv(alert: Alert): NodeJS.ProcessEnv {
  const { changes = [alert], ...keys } = alert;
  const env = programEnv();
  // The user's command keeps the user's locale.
  env.LC_ALL = process.env.LC_ALL;
  for (const [key, value] of Object.entries(keys)) {
    if (value !== undefined) env[`PING_${key.toUpperCase()}`] = printable(String(value));
  }
  const targets = changes.map(({ target }) => target);
  env.PING_COUNT = String(targets.length);
  env.PING_TARGETS = fitLines(targets, MAX_VARIABLE_BYTES).join("\n");
  env.PING_TEXT = fitLines(alertLines(alert), MAX_VARIABLE_BYTES).join("\n");
  return env;
}

/** Kills the command, and whatever it has started. */
function killHook({ child, pid }: ProcessPromise): void {
  if (process.platform === "win32" || pid === undefined) {
    child?.kill();
    return;
  }
  signalIfRunning(-pid, "SIGKILL");
}

/** Runs the user's command for an alert. Resolves to a message if it failed. */
export async function runHook(
  command: string,
  alert: Alert,
  { onOutput }: HookOptions = {},
): Promise<string | undefined> {
  const $ = await programRunner();
  const output = onOutput ? "pipe" : STDERR_FD;
  // The command is the user's own shell code, so it is not quoted.
  const shell = $({ env: hookEnv(alert), stdio: ["ignore", output, output], prefix: "", quote: (text) => text });
  const hook = shell`${command}`;
  if (onOutput) onLines(hook, onOutput);

  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    killHook(hook);
  }, 1000 * TIME_LIMIT_SECONDS);
  const { exitCode, signal } = await hook;
  clearTimeout(timer);

  if (exitCode === 0) return undefined;
  const name = `the ${hookFlag(alert)} command`;
  if (timedOut) return `${name} was stopped after ${TIME_LIMIT_SECONDS} s`;
  if (signal) return `${name} got ${signal}`;
  return `${name} exited with ${exitCode}`;
}

/** The flag of the command that is run for a change. */
export function hookFlag(change: StateChange): string {
  return isDownOrDegraded(change) ? "--on-down" : "--on-up";
}
