// Under cron, a run starts while the last is still waiting for its final replies. So a log has a few slots, each a
// lock. A new run takes a free slot and asks the holders of the others when they will stop. It probes from then on,
// and writes once they are gone.
import { setTimeout as sleep } from "node:timers/promises";
import { askHolder, tryLock, type Holder, type Lock } from "../../../fs/lock.ts";
import { realPathIfPossible } from "../../../fs/stat.ts";
import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import type { Position } from "./schedule.ts";

/** Hung runs keep their slots, so no more than this can ever pile up. */
const SLOT_COUNT = 4;
const ANSWER_TIMEOUT_MS = 1500;
/** A run with no end of its own waits this long for its turn. */
const MAX_WAIT_MS = 10_000;

/**
 * What a run tells later ones about itself, as JSON. The other run may be of another version, so the keys must stay.
 * Times are in epoch milliseconds.
 */
export interface RunInfo {
  pid: number;
  /** When the run started. */
  bookedAt: number;
  /** No round is sent from this time on. Null for never. */
  until: number | null;
  /** For how many milliseconds after that it may still be writing. */
  linger: number;
  /** Where the next run continues, once that is known. */
  successor?: Position;
}

interface LockSlot extends Lock {
  /** Settles when the earlier runs have finished, or should have. */
  earlierRunsEnded: Promise<unknown>;
  /** When the last of them stops sending. Undefined if there are none. */
  freeFrom: number | undefined;
  /** Where that one says to continue, which it may not have saved yet. */
  position: Position | undefined;
  /** Whether a run was ignored because it did not answer. */
  foundHungRun: boolean;
}

interface EarlierRun extends RunInfo {
  /** Infinity for never. */
  until: number;
  gone: Promise<void>;
}

function parseRunInfo(message: string | undefined): RunInfo | undefined {
  if (message === undefined) return undefined;
  try {
    const run = JSON.parse(message) as RunInfo;
    return typeof run.linger === "number" ? run : undefined;
  } catch {
    return undefined;
  }
}

function startedBefore(one: RunInfo, other: RunInfo): boolean {
  if (one.bookedAt === other.bookedAt) return one.pid < other.pid;
  return one.bookedAt < other.bookedAt;
}

function earlierRunsAmong(holders: Holder[], ours: RunInfo): EarlierRun[] {
  const runs: EarlierRun[] = [];
  for (const { message, gone } of holders) {
    const run = parseRunInfo(message);
    if (run && startedBefore(run, ours)) runs.push({ ...run, until: run.until ?? Infinity, gone });
  }
  return runs;
}

/** The latest time at which it is still worth starting to probe. */
function latestStart({ bookedAt, until }: RunInfo, intervalMs: number): number {
  if (until === null) return bookedAt + MAX_WAIT_MS;
  const halfOfRun = (until - bookedAt) / 2;
  return until - Math.min(intervalMs, halfOfRun);
}

function waitForEnd({ gone, until, linger }: EarlierRun): Promise<void> {
  const timeLeft = Math.max(0, until + linger - Date.now());
  return Promise.race([gone, sleep(timeLeft, undefined, { ref: false })]);
}

async function lockFirstFree(slots: string[], ours: RunInfo): Promise<Lock | undefined> {
  for (const slot of slots) {
    const lock = await tryLock(slot, { message: () => JSON.stringify(ours) });
    if (lock) return lock;
  }
  return undefined;
}

/** Throws a `UsageError` if no slot is free, or if another run will go on writing `log` for too long. */
export async function takeSlot(log: string, ours: RunInfo, { intervalMs }: { intervalMs: number }): Promise<LockSlot> {
  const realPath = realPathIfPossible(log) ?? log;
  const slots = Array.from({ length: SLOT_COUNT }, (_, index) => `${realPath}#${index}`);
  const lock = await lockFirstFree(slots, ours);
  if (!lock) {
    throw new UsageError(`${SLOT_COUNT} earlier runs still hold ${quote(log)}`, {
      hint: "They may be hung: look for them with ps",
      path: log,
    });
  }

  const answers = await Promise.all(slots.map((slot) => askHolder(slot, ANSWER_TIMEOUT_MS)));
  const holders = answers.filter((holder) => holder !== undefined);
  const earlierRuns = earlierRunsAmong(holders, ours);
  const blockingRun = earlierRuns.find(({ until }) => until > latestStart(ours, intervalMs));
  if (blockingRun) {
    lock.release();
    throw new UsageError(`another ping-monitor (process ${blockingRun.pid}) is writing ${quote(log)}`, {
      hint: "Stop it, or use another log",
      path: log,
    });
  }

  const lastToStop = earlierRuns.toSorted((one, other) => one.until - other.until).at(-1);
  return {
    release: () => lock.release(),
    earlierRunsEnded: Promise.all(earlierRuns.map(waitForEnd)),
    freeFrom: lastToStop?.until,
    position: lastToStop?.successor,
    foundHungRun: holders.some(({ message }) => message === undefined),
  };
}
