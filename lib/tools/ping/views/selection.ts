// What the text and the page show of a large report, and how they say what they leave out.
import { formatCount, formatNumber } from "../../../text/units.ts";
import type { TargetReport } from "../report/analyse.ts";
import { secondsIn, totalSeconds, type TimeSpan } from "../report/span.ts";

/** What is listed, and a sentence about the rest if there is any. */
interface Selection<Item> {
  shown: Item[];
  note?: string;
}

const MAX_TARGETS = 32;
const ROLE_ORDER = ["gateway", "next-hop", undefined];

/** Without the hops, which only help to place outages, unless the report has nothing else. */
export function mainTargets({ targets }: { targets: TargetReport[] }): TargetReport[] {
  const others = targets.filter(({ role }) => role === undefined);
  return others.length > 0 ? others : targets;
}

/** The router, the next hop and then the rest, as a packet meets them. */
export function inPathOrder(targets: readonly TargetReport[]): TargetReport[] {
  return targets.toSorted((one, other) => ROLE_ORDER.indexOf(one.role) - ROLE_ORDER.indexOf(other.role));
}

function badShare({ downSeconds, degraded, monitoredSeconds }: TargetReport): number {
  // A target that could never be probed needs looking at as much as a dead one.
  if (monitoredSeconds === 0) return 1;
  return (downSeconds + totalSeconds(degraded)) / monitoredSeconds;
}

function worstFirst(one: TargetReport, other: TargetReport): number {
  return badShare(other) - badShare(one) || (other.lossPercent ?? 0) - (one.lossPercent ?? 0);
}

/** All the targets if they fit a summary, and otherwise the worst. */
export function summaryTargets(targets: readonly TargetReport[]): Selection<TargetReport> {
  if (targets.length <= MAX_TARGETS) return { shown: inPathOrder(targets) };
  const ranked = targets.toSorted(worstFirst);
  const rest = ranked.slice(MAX_TARGETS);
  const troubled = rest.filter((target) => badShare(target) > 0).length;
  const note =
    `These are the worst ${MAX_TARGETS} of ${formatCount(targets.length, "target")}. ` +
    `Of the other ${formatNumber(rest.length)}, ${troubled === 0 ? "none" : formatNumber(troubled)} had an outage or ` +
    "a degraded period. --json gives them all.";
  return { shown: inPathOrder(ranked.slice(0, MAX_TARGETS)), note };
}

/** The longest spans, still in order of time. `flag` is the one that gives them all. */
export function longestSpans<Span extends TimeSpan>(
  spans: Span[],
  { limit, flag }: { limit: number; flag: string },
): Selection<Span> {
  if (spans.length <= limit) return { shown: spans };
  const longestFirst = spans.toSorted((one, other) => secondsIn(other) - secondsIn(one));
  const chosen = new Set(longestFirst.slice(0, limit));
  const note = `The ${limit} longest are listed. ${flag} gives them all.`;
  return { shown: spans.filter((span) => chosen.has(span)), note };
}
