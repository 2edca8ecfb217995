// For --group-alerts: holds changes back for a few seconds, so that those of one incident make one alert.
import { isDownOrDegraded, type StateChange } from "../health/change.ts";
import type { TargetHealth } from "../health/health.ts";
import type { Timing } from "../probe/probe.ts";
import type { Alert } from "./message.ts";

/** Changes to the same state that are not announced yet. It is saved in the state file. Times are in epoch seconds. */
export interface AlertGroup {
  state: StateChange["state"];
  changes: StateChange[];
  /** When its first change came. */
  openedAt: number;
  /** When its latest came. */
  joinedAt: number;
}

const MIN_QUIET_SECONDS = 5;
const MAX_INTERVAL_SECONDS = 60;
/** Changes that keep coming hold a group back for no more than this many quiet periods. */
const MAX_QUIET_PERIODS = 3;
/** A router comes back a minute or two before its line does. */
const RECOVERY_WAIT_SECONDS = 120;
/** Loss is random, so the targets on one bad line pass the limit at different times. */
const BAD_LINE_WAIT_SECONDS = 30;

/** One target may fail at once, and another only in the next round, after a lookup and a probe have both timed out. */
export function quietSecondsFor({ interval, timeout }: Timing): number {
  return Math.max(MIN_QUIET_SECONDS, 2 * timeout + Math.min(interval, MAX_INTERVAL_SECONDS));
}

/** The targets that are not in the group, but could still make its change. */
function candidates({ state, changes }: AlertGroup, watched: Map<string, TargetHealth>): TargetHealth[] {
  const members = new Set(changes.map(({ target }) => target));
  const others = [...watched].filter(([target]) => !members.has(target)).map(([, health]) => health);
  if (state === "up") return others.filter((health) => health.state === "down");
  if (state === "recovered") return others.filter((health) => health.degraded !== undefined);
  return others.filter((health) => health.state !== "down");
}

function alertFor(group: AlertGroup, watched: Map<string, TargetHealth>): Alert {
  const { changes } = group;
  const first = changes.reduce((earliest, change) => (change.since < earliest.since ? change : earliest));
  const time = Math.max(...changes.map((change) => change.time));
  const seconds = Math.max(...changes.map((change) => change.seconds));
  const remaining = isDownOrDegraded(group) ? undefined : candidates(group, watched).length;
  return { ...first, time, seconds, changes, remaining };
}

export class AlertGroups {
  readonly #groups: AlertGroup[];
  readonly #quietSeconds: number;
  readonly #startedAt: number;

  /** `groups` is the saved state's own array, oldest first, and is kept up to date. */
  constructor(groups: AlertGroup[], { quietSeconds, now }: { quietSeconds: number; now: number }) {
    this.#groups = groups;
    this.#quietSeconds = quietSeconds;
    this.#startedAt = now;
  }

  get isEmpty(): boolean {
    return this.#groups.length === 0;
  }

  add(change: StateChange, now: number): void {
    // A target's changes must be announced in order.
    const previous = this.#groups.findLastIndex(({ changes }) =>
      changes.some(({ target }) => target === change.target),
    );
    const group = this.#groups.slice(previous + 1).find(({ state }) => state === change.state);
    if (group === undefined) {
      this.#groups.push({ state: change.state, changes: [change], openedAt: now, joinedAt: now });
      return;
    }
    group.changes.push(change);
    group.joinedAt = now;
  }

  /** Removes the groups that have waited long enough, or that no other target can join, and gives their alerts. */
  takeDue(watched: Map<string, TargetHealth>, now: number): Alert[] {
    return this.#takeUntil(
      watched,
      (group) => this.#isEarly(group, watched, now) && candidates(group, watched).length > 0,
    );
  }

  /** Like `takeDue`, but leaves a group only while there is a sign that another target is about to join it. */
  takeSettled(watched: Map<string, TargetHealth>, now: number): Alert[] {
    return this.#takeUntil(watched, (group) => !this.#isOverdue(group, now) && this.#expectsMore(group, watched));
  }

  takeAll(watched: Map<string, TargetHealth>): Alert[] {
    return this.#takeUntil(watched, () => false);
  }

  #takeUntil(watched: Map<string, TargetHealth>, mustWait: (group: AlertGroup) => boolean): Alert[] {
    const firstWaiting = this.#groups.findIndex(mustWait);
    const taken = this.#groups.splice(0, firstWaiting === -1 ? this.#groups.length : firstWaiting);
    return taken.map((group) => alertFor(group, watched));
  }

  #isEarly(group: AlertGroup, watched: Map<string, TargetHealth>, now: number): boolean {
    // A group from the last run waits for this run's first results.
    if (Math.abs(now - this.#startedAt) < this.#quietSeconds) return true;
    if (Math.abs(now - group.openedAt) < this.#longWaitSeconds(group, watched)) return true;
    return now - group.joinedAt < this.#quietSeconds && !this.#isOverdue(group, now);
  }

  /** A long wait never holds up the news of an outage. */
  #longWaitSeconds(group: AlertGroup, watched: Map<string, TargetHealth>): number {
    if (this.#groups.some(({ state }) => state === "down")) return 0;
    if (group.state !== "up") return BAD_LINE_WAIT_SECONDS;
    return this.#expectsMore(group, watched) ? RECOVERY_WAIT_SECONDS : 0;
  }

  /** Also if the clock was set back. */
  #isOverdue({ openedAt }: AlertGroup, now: number): boolean {
    return Math.abs(now - openedAt) >= MAX_QUIET_PERIODS * this.#quietSeconds;
  }

  #expectsMore(group: AlertGroup, watched: Map<string, TargetHealth>): boolean {
    const others = candidates(group, watched);
    if (group.state === "down") return others.some(({ streak }) => streak !== undefined);
    if (group.state !== "up") return false;
    const began = Math.min(...group.changes.map(({ since }) => since));
    return others.some(({ since }) => Math.abs(since - began) <= this.#quietSeconds);
  }
}
