import { setTimeout as sleep } from "node:timers/promises";

/** Signals some processes, and tells whether any was still there. As with `kill`, 0 only asks. */
export type SendSignal = (signal: NodeJS.Signals | 0) => boolean | Promise<boolean>;

export interface EndOptions {
  /** Default: `SIGTERM`. */
  first?: NodeJS.Signals;
  /** How long they have before SIGKILL. Default: two seconds. */
  graceMs?: number;
}

const CHECK_EVERY_MS = 25;
/** A process may start another just before it is killed. One that is not ours to kill is given up. */
const KILL_ROUNDS = 8;

/** Asks processes to end, kills those that do not, and resolves when they are gone. */
export async function endProcesses(
  send: SendSignal,
  { first = "SIGTERM", graceMs = 2000 }: EndOptions = {},
): Promise<void> {
  const deadline = performance.now() + graceMs;
  let isAlive = await send(first);
  while (isAlive && performance.now() < deadline) {
    await sleep(CHECK_EVERY_MS);
    isAlive = await send(0);
  }
  for (let round = 0; isAlive && round < KILL_ROUNDS; round++) {
    isAlive = await send("SIGKILL");
    await sleep(CHECK_EVERY_MS);
  }
}
