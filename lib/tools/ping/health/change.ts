import type { Status } from "../probe/probe.ts";
import type { DegradedCause } from "./quality.ts";

/** A target going down or coming back, or its line going bad or recovering. Times are in epoch seconds. */
export interface StateChange {
  target: string;
  state: "down" | "up" | "degraded" | "recovered";
  /** When the change was noticed. */
  time: number;
  /** When the outage or the degraded period began. */
  since: number;
  /** How long it lasted, or has so far. */
  seconds: number;
  cause: Status | DegradedCause;
  label?: string;
}

export function isDownOrDegraded({ state }: Pick<StateChange, "state">): boolean {
  return state === "down" || state === "degraded";
}
