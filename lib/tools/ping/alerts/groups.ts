// For --group-alerts: holds changes back for a few seconds, so that those of one incident make one alert.
// A group stays open for a short window, and after that only while another target of its incident is still to join.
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
}

const MIN_WINDOW_SECONDS = 5;
const MAX_INTERVAL_SECONDS = 60;
/** A router comes back a minute or two before its line does. */
const LONGEST_WAIT_SECONDS = 120;

/** One target may fail at once, and another only in the next round, after a lookup and a probe have both timed out. */
export function windowSecondsFor({ interval, timeout }: Timing): number {
  return Math.max(MIN_WINDOW_SECONDS, 2 * timeout + Math.min(interval, MAX_INTERVAL_SECONDS));
}

/** The targets that are not in the group, but could still make its change. */
function candidates({ state, changes }: AlertGroup, watched: Map<string, TargetHealth>): TargetHealth[] {
  const members = new Set(changes.map(({ target }) => target));
  const others = [...watched].filter(([target]) => !members.has(target)).map(([, health]) => health);
  if (state === "up") return others.filter((health) => health.state === "down");
  if (state === "recovered") return others.filter((health) => health.degraded !== undefined);
  return others.filter((health) => health.state !== "down");
}

/** Positive even if the clock was set back. */
function ageOf({ openedAt }: AlertGroup, now: number): number {
  return Math.abs(now - openedAt);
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
  readonly #windowSeconds: number;

  /** `groups` is the saved state's own array, oldest first, and is kept up to date. */
  constructor(groups: AlertGroup[], windowSeconds: number) {
    this.#groups = groups;
    this.#windowSeconds = windowSeconds;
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
    if (group) group.changes.push(change);
    else this.#groups.push({ state: change.state, changes: [change], openedAt: now });
  }

  /** Removes the groups that need wait no longer, and gives their alerts. */
  takeDue(watched: Map<string, TargetHealth>, now: number): Alert[] {
    return this.#takeUntil(watched, (group) => {
      const isOpen = ageOf(group, now) < this.#windowSeconds && candidates(group, watched).length > 0;
      return isOpen || this.#expectsMore(group, watched, now);
    });
  }

  /** For the end of a run: like `takeDue`, but no group waits out its window. */
  takeSettled(watched: Map<string, TargetHealth>, now: number): Alert[] {
    return this.#takeUntil(watched, (group) => this.#expectsMore(group, watched, now));
  }

  takeAll(watched: Map<string, TargetHealth>): Alert[] {
    return this.#takeUntil(watched, () => false);
  }

  #takeUntil(watched: Map<string, TargetHealth>, mustWait: (group: AlertGroup) => boolean): Alert[] {
    const firstWaiting = this.#groups.findIndex(mustWait);
    const taken = this.#groups.splice(0, firstWaiting === -1 ? this.#groups.length : firstWaiting);
    return taken.map((group) => alertFor(group, watched));
  }

  /** Whether another target of the same incident has yet to make the group's change. */
  #expectsMore(group: AlertGroup, watched: Map<string, TargetHealth>, now: number): boolean {
    const others = candidates(group, watched).filter(({ cannotProbe }) => !cannotProbe);
    const began = Math.min(...group.changes.map(({ since }) => since));
    const beganWithIt = (since: number): boolean => Math.abs(since - began) <= this.#windowSeconds;
    // A streak soon ends one way or the other, so it needs no limit.
    if (group.state === "down") return others.some(({ streak }) => streak && beganWithIt(streak.since));

    const holdsUpOutage = this.#groups.some(({ state }) => state === "down");
    if (holdsUpOutage || ageOf(group, now) >= LONGEST_WAIT_SECONDS) return false;
    if (group.state === "up") return others.some(({ since }) => beganWithIt(since));
    // Loss is random, so the targets on one bad line pass the limit at different times.
    if (group.state === "recovered") return others.length > 0;
    return others.some(({ degraded, quality }) => !degraded && (quality?.bad.length ?? 0) > 1);
  }
}
