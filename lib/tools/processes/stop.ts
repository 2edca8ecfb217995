import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, reasonFor, ToolError } from "../../text/errors.ts";
import { refuseMisplacedOptions } from "./find.ts";
import { checkOptions, type StopOptions } from "./options.ts";
import { isStillRunning, type ProcessInfo } from "./process-table.ts";

/** What became of one process. */
export interface Stopped {
  /** Its process id. */
  pid: number;
  /**
   * - `gone`: it had ended before any signal.
   * - `signalled`: it was sent the first signal, and not waited for.
   * - `ended`: it ended after the first signal.
   * - `killed`: it ended after KILL.
   * - `failed`: it could not be signalled, or outlived KILL.
   * - `would-signal`: this is a dry run.
   */
  outcome: "gone" | "signalled" | "ended" | "killed" | "failed" | "would-signal";
  /** Why it failed. */
  reason?: string;
}

/** A process, and what has become of it so far. */
interface Target {
  info: ProcessInfo;
  outcome: Stopped["outcome"];
  cause?: unknown;
}

const POLL_MS = 20;
const DEFAULT_GRACE_SECONDS = 5;
const WAIT_AFTER_KILL_SECONDS = 2;

/** Reads `TERM`, `sigterm` or `15`. */
export function parseSignal(text: string): NodeJS.Signals | undefined {
  const fullName = text.toUpperCase().replace(/^(SIG)?/, "SIG");
  for (const [name, number] of Object.entries(constants.signals)) {
    if (name === fullName || String(number) === text) return name as NodeJS.Signals;
  }
  return undefined;
}

function markFailed(target: Target, cause: unknown): void {
  target.outcome = "failed";
  target.cause = cause;
}

/** Returns the targets that the signal reached, and gives them `outcome`. */
function send(targets: Target[], signalName: NodeJS.Signals, outcome: Stopped["outcome"]): Target[] {
  const reached: Target[] = [];
  for (const target of targets) {
    if (!isStillRunning(target.info)) continue;
    try {
      process.kill(target.info.pid, signalName);
      target.outcome = outcome;
      reached.push(target);
    } catch (cause) {
      const hasJustEnded = errorCode(cause) === "ESRCH";
      if (!hasJustEnded) markFailed(target, cause);
    }
  }
  return reached;
}

/** Waits up to `seconds` for the targets to end, and returns those that have not. */
async function waitForExit(targets: Target[], seconds: number, signal: AbortSignal | undefined): Promise<Target[]> {
  const deadline = performance.now() + 1000 * seconds;
  let running = targets;
  while (true) {
    running = running.filter(({ info }) => isStillRunning(info));
    if (running.length === 0 || performance.now() >= deadline) return running;
    await sleep(POLL_MS, undefined, { signal });
  }
}

async function kill(targets: Target[], signal: AbortSignal | undefined): Promise<void> {
  const reached = send(targets, "SIGKILL", "killed");
  for (const target of await waitForExit(reached, WAIT_AFTER_KILL_SECONDS, signal)) {
    markFailed(target, new Error("it is still there after KILL, and may be waiting on a disk"));
  }
}

async function stop(targets: Target[], options: StopOptions): Promise<void> {
  const { first = "SIGTERM", signal } = options;
  if (first === "SIGKILL") return kill(targets, signal);

  const grace = options.grace ?? (first === "SIGTERM" ? DEFAULT_GRACE_SECONDS : undefined);
  if (grace === undefined) {
    send(targets, first, "signalled");
    return;
  }
  const reached = send(targets, first, "ended");
  const survivors = await waitForExit(reached, grace, signal);
  await kill(survivors, signal);
}

/**
 * Sends TERM to each process, then KILL to those that are left after five seconds. Before each signal it checks that
 * the pid has not passed to another process. It resolves to what became of each.
 *
 * A process that cannot be ended has the outcome `failed`, and is also given to `onError` if there is one. `full` and
 * `user` are accepted if every process fits them. An unknown option is refused.
 *
 * @example
 * const workers = await findProcesses("worker.py --queue mail", { full: true });
 * console.log(await stopProcesses(workers, { grace: 10, dryRun: true }));
 */
export async function stopProcesses(processes: readonly ProcessInfo[], options: StopOptions = {}): Promise<Stopped[]> {
  checkOptions("stopProcesses", options);
  await refuseMisplacedOptions(processes, options);
  options.signal?.throwIfAborted();

  const targetsByPid = new Map<number, Target>(processes.map((info) => [info.pid, { info, outcome: "gone" }]));
  const toSignal: Target[] = [];
  for (const target of targetsByPid.values()) {
    const dryRun = options.dryRun || target.info.foundWith?.dryRun;
    if (!dryRun) toSignal.push(target);
    else if (isStillRunning(target.info)) target.outcome = "would-signal";
  }
  await stop(toSignal, options);

  const results: Stopped[] = [];
  for (const [pid, { outcome, cause }] of targetsByPid) {
    if (outcome === "failed") {
      const reason = reasonFor(cause);
      results.push({ pid, outcome, reason });
      options.onError?.(new ToolError(`cannot end process ${pid}: ${reason}`, { cause }));
    } else {
      results.push({ pid, outcome });
    }
  }
  return results;
}
