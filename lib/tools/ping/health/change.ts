import type { Family, Status } from "../probe/probe.ts";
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
  /** For how many of those seconds nothing was probed, if for any. */
  unwatched?: number;
  cause: Status | DegradedCause;
  /** More about the cause, such as `HTTP 503` or `CERT_HAS_EXPIRED`. */
  reason?: string;
  label?: string;
  family?: Family;
}

export function isDownOrDegraded({ state }: Pick<StateChange, "state">): boolean {
  return state === "down" || state === "degraded";
}
