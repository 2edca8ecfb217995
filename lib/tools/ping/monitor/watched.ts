import { newHealth, type TargetHealth } from "../health/health.ts";
import { DEFAULTS, type Timing } from "../probe/probe.ts";
import type { MonitorState } from "./state.ts";

/** A hop that has missed its rounds for this long is no longer on the route. */
const HOP_GONE_SECONDS = 60;

/** The targets that were given, and the hops that `--locate` has added. The state may also hold former ones. */
export function watchedTargets(
  targets: Iterable<string>,
  state: MonitorState,
  { interval = DEFAULTS.interval, timeout = DEFAULTS.timeout }: Partial<Timing>,
): Map<string, TargetHealth> {
  const goneBefore = Date.now() / 1000 - interval - timeout - HOP_GONE_SECONDS;
  const watched = new Map<string, TargetHealth>();
  for (const target of targets) watched.set(target, state.targets[target] ?? newHealth());
  for (const [target, health] of Object.entries(state.targets)) {
    if (health.isHop && health.lastProbe >= goneBefore) watched.set(target, health);
  }
  return watched;
}
