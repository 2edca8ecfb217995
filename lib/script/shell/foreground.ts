// For a script that wraps the user's command, as `time` and `env` do.
import { once } from "node:events";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { fileUsageError, UsageError } from "../../text/errors.ts";
import { refuseUnknownOptions } from "../../text/options.ts";
import { hideLiveLines } from "../display/live.ts";
import { holdExit } from "../unfinished.ts";
import type { ShellOptions } from "./types.ts";

/** The options of `runInForeground`. */
export type ForegroundOptions = Pick<ShellOptions, "cwd" | "env">;

const PASSED_ON: NodeJS.Signals[] = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2"];
/** A terminal sends these to the command too, and many programs take a second Ctrl-C to mean "do not clean up". */
const FROM_KEYBOARD: NodeJS.Signals[] = ["SIGINT", "SIGQUIT"];
/** Most other signals would have us dump a core over the command's own. */
const SAFE_TO_RAISE: NodeJS.Signals[] = ["SIGHUP", "SIGINT", "SIGTERM", "SIGKILL"];

/** Gives `signal` to `handler` alone, until the function that this returns is called. */
function takeOver(signal: NodeJS.Signals, handler: () => void): () => void {
  const earlier = process.rawListeners(signal) as (() => void)[];
  process.on(signal, handler);
  for (const listener of earlier) process.off(signal, listener);
  return () => {
    for (const listener of earlier) process.on(signal, listener);
    process.off(signal, handler);
  };
}

/** A shell stops a loop only if its command was ended by SIGINT itself, and not if it exited with 130. */
function endBySignalAtExit(signal: NodeJS.Signals): void {
  process.exitCode = 128 + constants.signals[signal];
  if (!SAFE_TO_RAISE.includes(signal)) return;
  process.once("exit", () => {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

/**
 * Runs a program and its arguments with the script's own stdin, stdout and stderr, and no shell. While it runs, signals
 * go to it and do not stop the script. The script later ends as the program did: with its exit code, or by its signal.
 * Throws a `UsageError` if the program cannot be started. With `passThrough`, a script can wrap its user's command.
 *
 * @example
 * await runInForeground(["make", "test"], { env: { ...process.env, TZ: "UTC" } });
 */
export async function runInForeground(command: readonly string[], options: ForegroundOptions = {}): Promise<void> {
  refuseUnknownOptions("runInForeground", options, { cwd: true, env: true });
  const [program, ...words] = command;
  if (!program) throw new UsageError("there is no command to run");
  const releaseExit = holdExit();
  const { spawn } = await import("node:child_process");
  const isOnTerminal = [0, 1, 2].some((fd) => isatty(fd));
  let child: ReturnType<typeof spawn> | undefined;

  function passOn(signal: NodeJS.Signals): void {
    if (isOnTerminal && FROM_KEYBOARD.includes(signal)) return;
    child?.kill(signal);
  }

  hideLiveLines();
  const restorers = PASSED_ON.map((signal) => takeOver(signal, () => passOn(signal)));
  try {
    child = spawn(program, words, { ...options, stdio: "inherit" });
    const [code, signal] = (await once(child, "exit")) as [number, NodeJS.Signals | null];
    if (signal) endBySignalAtExit(signal);
    else if (code !== 0) process.exitCode = code;
  } catch (cause) {
    throw fileUsageError("run", program, cause);
  } finally {
    for (const restore of restorers) restore();
    releaseExit();
  }
}
