// Says where each degraded period was, by the first hop that suffered about as much as the target.
import type { AnalysedTarget } from "./analyse.ts";
import { figuresOf, type DegradedPeriod } from "./degraded.ts";
import { LatencyCounts } from "./latency.ts";
import { monitoredSpansOf, SpanCursor, withoutSpans } from "./span.ts";

/** A hop's loss or latency as a share of the target's. Between the two, it shows nothing. */
const AFFECTED_SHARE = 0.5;
const CLEAN_SHARE = 0.25;

type HopState = "affected" | "clean" | undefined;

function stateOf(hops: AnalysedTarget[], period: DegradedPeriod, latencies: LatencyCounts): HopState {
  const hop = hops.find(({ report }) => withoutSpans(period, monitoredSpansOf(report)).length === 0);
  if (!hop) return undefined;
  const figures = figuresOf(hop.history, period, new SpanCursor([]), latencies);
  const key = period.cause === "loss" ? "lossPercent" : "medianMs";
  // A hop that answers nothing while traffic passes through it is only ignoring us.
  const share = figures.lossPercent === 100 ? NaN : (figures[key] ?? NaN) / (period[key] ?? NaN);
  if (share >= AFFECTED_SHARE) return "affected";
  return share <= CLEAN_SHARE ? "clean" : undefined;
}

function placeOf(gateway: HopState, nextHop: HopState): DegradedPeriod["where"] {
  // A router may be slow to answer for itself, so a clean hop after it clears it.
  if (nextHop === "clean") return "beyond";
  if (gateway === "affected") return "lan";
  return gateway === "clean" && nextHop === "affected" ? "line" : undefined;
}

function isOffPath({ history }: AnalysedTarget, period: DegradedPeriod): boolean {
  let found = false;
  history.forEachIn(period, (_time, _status, _latencyCode, evidence) => (found ||= evidence === "off-path"));
  return found;
}

/** Sets `where` on the degraded periods of the targets that are not hops. */
export function locateDegraded(targets: AnalysedTarget[]): void {
  const gateways = targets.filter(({ report }) => report.role === "gateway");
  const nextHops = targets.filter(({ report }) => report.role === "next-hop");
  if (gateways.length + nextHops.length === 0) return;
  const latencies = new LatencyCounts();
  for (const target of targets.filter(({ report }) => report.role === undefined)) {
    for (const period of target.report.degraded) {
      if (isOffPath(target, period)) continue;
      const where = placeOf(stateOf(gateways, period, latencies), stateOf(nextHops, period, latencies));
      if (where !== undefined) period.where = where;
    }
  }
}
