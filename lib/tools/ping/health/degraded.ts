// Turns the report's rule for a bad line into changes to announce.
import { DEFAULTS, type Probe } from "../probe/probe.ts";
import { DEFAULT_LIMITS, newQuality, updateQuality, type QualityLimits } from "./quality.ts";
import type { StateChange } from "./change.ts";
import { labelOf, type TargetHealth } from "./health.ts";

/** Undefined unless a limit was given. The other then has the report's default. */
export function limitsFrom(options: Partial<QualityLimits>): QualityLimits | undefined {
  if (options.maxLoss === undefined && options.maxLatency === undefined) return undefined;
  const {
    maxLoss = DEFAULT_LIMITS.maxLoss,
    maxLatency = DEFAULT_LIMITS.maxLatency,
    downAfter = DEFAULTS.downAfter,
  } = options;
  return { maxLoss, maxLatency, downAfter };
}

/** Judges a target's next probe. Without `limits`, it forgets what an earlier run has judged. */
export function judgeLine(health: TargetHealth, probe: Probe, limits: QualityLimits | undefined): void {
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
export function takeLineChange(health: TargetHealth, probe: Probe): StateChange | undefined {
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
