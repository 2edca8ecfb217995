import { roundAt } from "../probe/clock.ts";
import type { MonitorState } from "./state.ts";

/** Where a run continues from the last: the next `{n}`, and when the next round is due. */
export type Position = Pick<MonitorState, "counter" | "nextRound">;

/** Times are in epoch milliseconds. */
interface ScheduleOptions {
  intervalMs: number;
  count?: number;
  /** Seconds, from `bookedAt`. */
  duration?: number;
  /** When this run started. */
  bookedAt: number;
  /** When the run before this one stops sending, if it is still going. */
  freeFrom?: number;
}

/** The duration of each run that a crontab line starts. */
export const CRON_RUN_SECONDS = 60;
/** How far ahead a run with no end reserves its `{n}`s: well past its next save. */
const RESERVE_AHEAD_MS = 120_000;
/** A first round this soon after the start of the run counts as on time. */
const ON_TIME_MS = 200;
/** Keeps a rounding error from adding a round. */
const EPSILON = 1e-6;

function firstRoundTime(nextRound: number, options: ScheduleOptions, now: number): number {
  const { intervalMs, duration, bookedAt, freeFrom } = options;
  const earliest = Math.max(now, freeFrom ?? now);
  const overlapsLastRun = freeFrom !== undefined;

  const isOneOfSeries = duration !== undefined || overlapsLastRun;
  const isMissed = nextRound <= now - intervalMs / 2;
  // A round that is far ahead was reserved by a run that was killed, or before the clock was set back.
  const isFarAhead = nextRound > earliest + intervalMs;
  if (isOneOfSeries && !isMissed && !isFarAhead) return nextRound;

  const isOnTime = now - bookedAt < Math.min(ON_TIME_MS, intervalMs / 2);
  return isOnTime && !overlapsLastRun ? bookedAt : earliest;
}

function roundsWithinDuration(startAt: number, options: ScheduleOptions): number | undefined {
  const { intervalMs, duration, bookedAt } = options;
  if (duration === undefined) return undefined;
  const availableMs = bookedAt - startAt + 1000 * duration;
  return Math.max(0, Math.ceil(availableMs / intervalMs - EPSILON));
}

/** Which rounds are this run's, so that it neither skips nor repeats one of the last run's. */
export class Schedule {
  readonly firstCounter: number;
  /** When the first round is due, in epoch milliseconds. */
  readonly startAt: number;
  /** Undefined for a run with no duration. */
  readonly rounds: number | undefined;
  /** Undefined for a run with no end. */
  readonly #plannedRounds: number | undefined;
  readonly #intervalMs: number;
  readonly #monotonicStart: number;
  #isFinished = false;

  constructor({ counter, nextRound }: Position, options: ScheduleOptions, now = Date.now()) {
    this.firstCounter = counter;
    this.startAt = firstRoundTime(nextRound, options, now);
    this.rounds = roundsWithinDuration(this.startAt, options);
    this.#plannedRounds = this.rounds ?? options.count;
    this.#intervalMs = options.intervalMs;
    this.#monotonicStart = performance.now() + this.startAt - now;
  }

  finish(): void {
    this.#isFinished = true;
  }

  /** Where the next run continues: after all that this one plans to send or, once it has finished, has sent. */
  successor(): Position {
    const currentRound = roundAt(performance.now() - this.#monotonicStart, this.#intervalMs);
    const begun = Math.max(0, currentRound + 1);
    const planned = this.#plannedRounds ?? begun + Math.ceil(RESERVE_AHEAD_MS / this.#intervalMs);
    const used = this.#isFinished ? Math.min(begun, planned) : planned;
    return { counter: this.firstCounter + used, nextRound: this.startAt + used * this.#intervalMs };
  }
}
