import type { Probe, Status } from "../probe/probe.ts";
import type { DegradedCause, Quality } from "./quality.ts";
import type { StateChange } from "./change.ts";

/** What is known of one target. It is saved in the state file, so its keys must stay. Times are in epoch seconds. */
export interface TargetHealth {
  state: "unknown" | "up" | "down";
  /** When that state began. 0 while it is unknown. */
  since: number;
  /** Why it is down. */
  cause?: Status;
  /** The failures in a row so far. */
  streak?: { count: number; since: number };
  /** Probes since the state file was new. */
  totals: Partial<Record<Status, number>>;
  lastProbe: number;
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

/** Failures further apart than the longest interval, which is a day, are not in a row. */
const STALE_SECONDS = 25 * 3600;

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
  health.streak = undefined;
  health.cause = undefined;
  return recovery;
}

function recordFailure(health: TargetHealth, probe: Probe, downAfter: number): StateChange | undefined {
  health.streak ??= { count: 0, since: probe.time };
  health.streak.count++;
  if (health.state === "down" || health.streak.count < downAfter) return undefined;
  health.state = "down";
  health.since = health.streak.since;
  health.cause = probe.status;
  return changeTo("down", health, probe);
}

/** Updates `health` with a probe, and returns the change that it makes. Being up from the start is no change. */
export function updateHealth(
  health: TargetHealth,
  probe: Probe,
  { downAfter }: { downAfter: number },
): StateChange | undefined {
  const { time, status, ms } = probe;
  health.totals[status] = (health.totals[status] ?? 0) + 1;
  if (time - health.lastProbe > STALE_SECONDS) {
    health.streak = undefined;
    health.quality = undefined;
  }
  health.lastProbe = time;
  health.lastMs = ms;
  health.cannotProbe = status === "error" ? true : undefined;
  health.address = probe.address ?? health.address;

  if (status === "error") return undefined;
  if (status === "ok") return recordSuccess(health, probe);
  return recordFailure(health, probe, downAfter);
}
