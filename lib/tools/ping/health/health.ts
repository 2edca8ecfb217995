import { DEFAULTS, type Probe, type Status } from "../probe/probe.ts";
import type { StateChange } from "./change.ts";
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

export function newHealth(): TargetHealth {
  return { state: "unknown", since: 0, totals: {}, lastProbe: 0 };
}

/** A hop that has no label of the user's is named for what it is. */
export function labelOf({ label, role }: Probe): string | undefined {
  if (label !== undefined || role === "off-path") return label;
  return role === "next-hop" ? "next hop" : role;
}

/** `outage` is the health of the target while it is down. */
function changeTo(state: StateChange["state"], outage: TargetHealth, probe: Probe): StateChange {
  const { target, time, status } = probe;
  const { since, cause = status } = outage;
  return { target, state, time, since, seconds: Math.max(0, time - since), cause, label: labelOf(probe) };
}

function recordSuccess(health: TargetHealth, probe: Probe): StateChange | undefined {
  const recovery = health.state === "down" ? changeTo("up", health, probe) : undefined;
  if (health.state !== "up") health.since = probe.time;
  health.state = "up";
  health.cause = undefined;
  return recovery;
}

function recordOutage(health: TargetHealth, probe: Probe, { since }: Streak): StateChange | undefined {
  if (health.state === "down") return undefined;
  health.state = "down";
  health.since = since;
  health.cause = probe.status;
  return changeTo("down", health, probe);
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
  const { target, time } = probe;
  const label = labelOf(probe);

  if (quality.period && !degraded) {
    const { start: since, cause } = quality.period;
    health.degraded = { since, cause };
    return { target, state: "degraded", time, since, seconds: Math.max(0, time - since), cause, label };
  }
  if (degraded && !quality.period) {
    const { since, cause } = degraded;
    const end = quality.goodSince ?? time;
    health.degraded = undefined;
    return { target, state: "recovered", time, since, seconds: Math.max(0, end - since), cause, label };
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
export function updateHealth(
  health: TargetHealth,
  probe: Probe,
  options: Partial<QualityLimits>,
): StateChange | undefined {
  const { downAfter = DEFAULTS.downAfter } = options;
  const { time, status, ms } = probe;
  health.totals[status] = (health.totals[status] ?? 0) + 1;
  health.lastMs = ms;
  health.cannotProbe = status === "error" ? true : undefined;
  health.address = probe.address ?? health.address;

  if (isStale(health, time)) health.quality = undefined;
  const streak = updateStreak(health, time, status);
  recordQuality(health, { time, status, ms, streak }, limitsFrom(options, downAfter));

  let change: StateChange | undefined;
  if (status === "ok") change = recordSuccess(health, probe);
  else if (streak && isOutage(streak, downAfter)) change = recordOutage(health, probe, streak);
  return change ?? takeDegradedChange(health, probe);
}
