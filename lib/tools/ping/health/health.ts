import { DEFAULTS, type Probe, type Status } from "../probe/probe.ts";
import type { StateChange } from "./change.ts";
import { gapBefore } from "./gap.ts";
import {
  DEFAULT_LIMITS,
  newQuality,
  updateQuality,
  type DegradedCause,
  type JudgedProbe,
  type Quality,
  type QualityLimits,
} from "./quality.ts";
import { isOutage, isStale, updateStreak, type Streak, type StreakState } from "./streak.ts";

/** What is known of one target. It is saved in the state file, so its keys must stay. Times are in epoch seconds. */
export interface TargetHealth extends StreakState {
  state: "unknown" | "up" | "down";
  /** When that state began. 0 while it is unknown. */
  since: number;
  /** Why it is down. */
  cause?: Status;
  reason?: string;
  /** While it is down, its replies in a row. */
  replies?: Streak;
  /** The seconds of its present streak or outage in which nothing was probed. */
  unwatched?: number;
  /** The times of its latest probes. */
  recent?: number[];
  /** Probes since the state file was new. */
  totals: Partial<Record<Status, number>>;
  lastMs?: number;
  /** The last address that was probed, where the target is a name. */
  address?: string;
  /** Set if `--locate` added it, and the user did not name it. */
  isHop?: true;
  /** Set while the last probe is an `error`, so that `state` may be out of date. */
  cannotProbe?: true;
  /** Kept only with `--max-loss` or `--max-latency`. */
  quality?: Quality;
  /** Set while a degraded period has been announced, and its end has not. */
  degraded?: { since: number; cause: DegradedCause };
}

interface HealthOptions extends Partial<QualityLimits> {
  /** Replies in a row that end an outage. */
  upAfter?: number;
  interval?: number;
}

export function newHealth(): TargetHealth {
  return { state: "unknown", since: 0, totals: {}, lastProbe: 0 };
}

/** A hop that has no label of the user's is named for what it is. */
export function labelOf({ label, role }: Probe): string | undefined {
  if (label !== undefined || role === "off-path") return label;
  return role === "next-hop" ? "next hop" : role;
}

/** The change for the outage in `health`, which lasted, or has so far, until `end`. */
function outageChange(state: "down" | "up", health: TargetHealth, probe: Probe, end: number): StateChange {
  const { target, time, status, family } = probe;
  const { since, cause = status, reason } = health;
  const seconds = Math.max(0, end - since);
  const unwatched = health.unwatched || undefined;
  return { target, state, time, since, seconds, unwatched, cause, reason, label: labelOf(probe), family };
}

function recordSuccess(health: TargetHealth, probe: Probe, upAfter: number): StateChange | undefined {
  if (health.state === "up") return undefined;
  health.replies ??= { count: 0, since: probe.time };
  health.replies.count++;
  const { count, since } = health.replies;
  const wasDown = health.state === "down";
  if (wasDown && count < upAfter) return undefined;

  const recovery = wasDown ? outageChange("up", health, probe, since) : undefined;
  health.state = "up";
  health.since = since;
  health.cause = undefined;
  health.reason = undefined;
  health.replies = undefined;
  return recovery;
}

function recordOutage(health: TargetHealth, probe: Probe, { since }: Streak): StateChange | undefined {
  if (health.state === "down") return undefined;
  health.state = "down";
  health.since = since;
  health.cause = probe.status;
  health.reason = probe.code === undefined ? probe.reason : `HTTP ${probe.code}`;
  return outageChange("down", health, probe, probe.time);
}

/** Adds up the gaps from the first failure of an outage to the first of the replies that end it. */
function recordGap(health: TargetHealth, { time, status }: Probe, interval: number): void {
  if (status === "error") return;
  health.recent ??= health.lastProbe > 0 ? [health.lastProbe] : [];
  const gap = gapBefore(time, health.recent, interval);
  const isFailing = health.state === "down" || (health.streak !== undefined && !isStale(health, time));
  const isAfterOutage = health.replies !== undefined && status === "ok";
  if (!isFailing) health.unwatched = undefined;
  else if (!isAfterOutage) health.unwatched = (health.unwatched ?? 0) + gap;
}

/** Without `limits`, it forgets what an earlier run has judged. */
function recordQuality(health: TargetHealth, probe: JudgedProbe, limits: QualityLimits | undefined): void {
  if (limits === undefined) {
    health.quality = undefined;
    health.degraded = undefined;
    return;
  }
  health.quality ??= newQuality();
  const change = updateQuality(health.quality, probe, limits);
  // A long outage has taken the period's place, and the outage's end is announced for both.
  if (change?.isCutShort) health.degraded = undefined;
}

/** The start or end of a degraded period, if it has not been announced yet. It then counts as announced. */
function takeDegradedChange(health: TargetHealth, probe: Probe): StateChange | undefined {
  const { quality, degraded } = health;
  if (quality === undefined || health.state !== "up") return undefined;
  const { target, time, family } = probe;
  const label = labelOf(probe);

  if (quality.period && !degraded) {
    const { start: since, cause } = quality.period;
    health.degraded = { since, cause };
    return { target, state: "degraded", time, since, seconds: Math.max(0, time - since), cause, label, family };
  }
  if (degraded && !quality.period) {
    const { since, cause } = degraded;
    const end = quality.goodSince ?? time;
    health.degraded = undefined;
    return { target, state: "recovered", time, since, seconds: Math.max(0, end - since), cause, label, family };
  }
  return undefined;
}

/** Undefined unless a limit was given. The other then has the report's default. */
function limitsFrom(options: Partial<QualityLimits>, downAfter: number): QualityLimits | undefined {
  if (options.maxLoss === undefined && options.maxLatency === undefined) return undefined;
  const { maxLoss = DEFAULT_LIMITS.maxLoss, maxLatency = DEFAULT_LIMITS.maxLatency } = options;
  return { maxLoss, maxLatency, downAfter };
}

/** Updates `health` with a probe, and returns the change that it makes. Being up from the start is no change. */
export function updateHealth(health: TargetHealth, probe: Probe, options: HealthOptions): StateChange | undefined {
  const { downAfter = DEFAULTS.downAfter, upAfter = 1, interval = DEFAULTS.interval } = options;
  const { time, status, ms } = probe;
  health.totals[status] = (health.totals[status] ?? 0) + 1;
  health.lastMs = ms;
  health.cannotProbe = status === "error" ? true : undefined;
  health.address = probe.address ?? health.address;

  recordGap(health, probe, interval);
  if (status !== "ok" && status !== "error") health.replies = undefined;
  if (isStale(health, time)) health.quality = undefined;
  const streak = updateStreak(health, time, status);
  recordQuality(health, { time, status, ms, streak }, limitsFrom(options, downAfter));

  let change: StateChange | undefined;
  if (status === "ok") change = recordSuccess(health, probe, upAfter);
  else if (streak && isOutage(streak, downAfter)) change = recordOutage(health, probe, streak);
  return change ?? takeDegradedChange(health, probe);
}
