// The rule for "down", which a watch, the report and the rule for a bad line share.
import type { Status } from "../probe/probe.ts";

/** Failed probes in a row. It is saved in the state file, so its keys must stay. */
export interface Streak {
  count: number;
  /** The time of the first, in epoch seconds. */
  since: number;
}

export interface StreakState {
  /** Undefined after a success. */
  streak?: Streak;
  /** In epoch seconds. */
  lastProbe: number;
}

/** A little over the longest interval. A shorter pause ends no streak, or brief runs from cron would never alert. */
const STALE_SECONDS = 25 * 3600;

/** Whether the last probe is too long before `time` for the two to be in a row. */
export function isStale({ lastProbe }: StreakState, time: number): boolean {
  return time - lastProbe > STALE_SECONDS;
}

/** Counts a target's next probe. Returns the streak that a failure is part of, or that a success ends. */
export function updateStreak(state: StreakState, time: number, status: Status): Streak | undefined {
  if (isStale(state, time)) state.streak = undefined;
  state.lastProbe = time;
  if (status === "error") return undefined;
  if (status === "ok") {
    const ended = state.streak;
    state.streak = undefined;
    return ended;
  }
  state.streak ??= { count: 0, since: time };
  state.streak.count++;
  return state.streak;
}

/** A shorter streak is only loss. */
export function isOutage(streak: Streak | undefined, downAfter: number): boolean {
  return streak !== undefined && streak.count >= downAfter;
}
