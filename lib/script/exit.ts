// The one place where errors and signals become exit codes.
import { once } from "node:events";
import { inspect } from "node:util";
import { ToolError, UsageError } from "../text/errors.ts";
import { cleanUp } from "./clean-up.ts";
import { hideLiveLines } from "./display/live.ts";
import { note, warnOfEnd } from "./messages.ts";
import { failureOf } from "./shell/failure.ts";
import { ClosedPipeError } from "./stdout.ts";
import { interruption, stopping, timeToStopMs } from "./stopping.ts";
import { allFinished } from "./unfinished.ts";

const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
const SUPERVISED = Symbol.for("toolshed.supervised");

/** True once there is no work left that would need time to stop. */
let canExitAtOnce = false;
/** False for a script that is only top-level code. */
let hasMain = false;
let supervision: Promise<void> | undefined;
let markEnded: () => void;
const ended = new Promise<void>((resolve) => {
  markEnded = resolve;
});

/** Once the script is stopping, most errors only say that their work was stopped. */
function isWorthReporting(error: unknown): boolean {
  if (error instanceof ClosedPipeError) return false;
  const failure = failureOf(error);
  if (failure) return !failure.wasInterrupted;
  return !stopping.signal.aborted || error instanceof ToolError;
}

function reportError(error: unknown): void {
  if (!isWorthReporting(error)) return;
  process.exitCode = error instanceof UsageError ? 2 : 1;
  const debug = process.argv.includes("--debug");
  warnOfEnd(error, { debug });
  if (debug) note(...inspect(error).split("\n"));
}

/** For work that cannot be told to stop and has nothing to save: signals end it the system's way, even in a busy loop. */
export function leaveSignalsAlone(): void {
  canExitAtOnce = true;
  for (const signal of Object.keys(SIGNAL_EXIT_CODES)) process.removeAllListeners(signal);
}

/** Waits for whatever has been started and not awaited, such as a timer, as Node itself would before it exits. */
export async function untilIdle(): Promise<void> {
  canExitAtOnce = true;
  hideLiveLines();
  process.removeAllListeners("beforeExit");
  await once(process, "beforeExit");
}

/**
 * A command may fail before the script gets round to awaiting it, so that is no reason to end the script. Returns a
 * function that reports the failures which have still not been awaited.
 */
function collectUnawaitedFailures(): () => void {
  const failures = new Map<Promise<unknown>, unknown>();
  process.on("unhandledRejection", (error, promise) => {
    const isScriptsOwnConcern = process.listenerCount("unhandledRejection") > 1;
    if (isScriptsOwnConcern) return;
    if (!failureOf(error)) throw error;
    failures.set(promise, error);
  });
  process.on("rejectionHandled", (promise) => failures.delete(promise));
  return () => {
    for (const error of new Set(failures.values())) reportError(error);
    failures.clear();
  };
}

/** Resolves at the first signal, to the exit code that goes with it. */
function firstSignal(): Promise<number> {
  return new Promise((resolve) => {
    // Asking twice means now. With the handler gone, that works even while a read is stuck in the kernel.
    for (const [signal, code] of Object.entries(SIGNAL_EXIT_CODES)) process.once(signal, () => resolve(code));
  });
}

/** Ends the script at the first error that `main` cannot be expected to end by. */
function onCrash(error: unknown): void {
  reportError(error);
  // A closed pipe that nobody awaited stops the script as a signal does, so that its `finally` blocks still run.
  if (error instanceof ClosedPipeError && !canExitAtOnce) return interruption.abort();
  stopping.abort();
  markEnded();
}

export function stuckError(): ToolError {
  return new ToolError("it is waiting for something that can never finish");
}

/** Node has nothing left to do. That is how top-level code ends, but a `main` should have returned. */
function onIdle(): void {
  if (hasMain && !stopping.signal.aborted) onCrash(stuckError());
  else markEnded();
}

function startTimeToStop(): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, timeToStopMs());
    // The timer would hide that top-level code has ended.
    if (!hasMain) timer.unref();
  });
}

/** Waits for the script and its commands, cleans up and ends the process. Only then are its locks freed. */
async function superviseToEnd(): Promise<void> {
  Reflect.set(globalThis, SUPERVISED, true);
  let signalExitCode: number | undefined;
  const signalled = firstSignal().then((code) => {
    signalExitCode = code;
    interruption.abort();
  });
  const timeIsUp = new Promise((resolve) =>
    stopping.signal.addEventListener("abort", () => resolve(startTimeToStop())),
  );
  const reportUnawaited = collectUnawaitedFailures();
  process.on("uncaughtException", onCrash);
  process.once("beforeExit", onIdle);
  process.on("exit", hideLiveLines);
  // `print` learns of a failed write from its callback; a failed stderr has nowhere to be reported.
  process.stdout.on("error", () => {});
  process.stderr.on("error", () => {});

  await Promise.race([ended, timeIsUp]);
  await Promise.race([allFinished(), timeIsUp]);
  process.removeAllListeners("beforeExit");
  await cleanUp(signalled);
  reportUnawaited();
  hideLiveLines();
  // Node is about to exit, and only it knows whether a top-level `await` is stuck.
  if (!hasMain && !stopping.signal.aborted) return;
  // A pipe may not have taken everything yet. After a signal, its reader is not waited for without end.
  const flushed = new Promise((resolve) => process.stdout.write("", () => process.stderr.write("", resolve)));
  await Promise.race([flushed, signalled.then(() => timeIsUp)]);
  process.exit(signalExitCode ?? process.exitCode);
}

/** For code outside `script()`: from now on, errors and signals end the process as they end any script. */
export function superviseTopLevel(): void {
  // A file that a tool has loaded has a copy of the kit of its own, which must leave the process to the tool's.
  if (!(SUPERVISED in globalThis)) supervision ??= superviseToEnd();
}

async function runMain(main: (signal: AbortSignal) => Promise<void>): Promise<void> {
  try {
    await main(interruption.signal);
  } catch (error) {
    reportError(error);
    stopping.abort();
  }
  markEnded();
}

/** Runs `main`, and ends the process once that has ended. */
export function runAndExit(main: (signal: AbortSignal) => Promise<void>): void {
  hasMain = true;
  supervision ??= superviseToEnd();
  void runMain(main);
}
