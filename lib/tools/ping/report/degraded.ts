import {
  newQuality,
  resetQuality,
  updateQuality,
  type DegradedCause,
  type QualityChange,
  type QualityLimits,
} from "../health/quality.ts";
import { updateStreak, type StreakState } from "../health/streak.ts";
import type { History } from "./history.ts";
import { decodeLatency, NO_LATENCY } from "./latency-code.ts";
import { LatencyCounts } from "./latency.ts";
import { secondsIn, SpanCursor, withoutSpans, type TimeSpan } from "./span.ts";

/** A period of heavy loss or slow replies. Where outages cut one into parts, each has the figures of the whole. */
export interface DegradedPeriod extends TimeSpan {
  /** Its length: `end - start`. */
  seconds: number;
  /** The limit that was passed first. */
  cause: DegradedCause;
  /** The percentage of its probes that were lost, not counting outages. */
  lossPercent: number;
  /** The median time of its replies. Null if they were not timed. */
  medianMs: number | null;
  /** Where the fault was. Set only if the hops of `--locate` show it. */
  where?: "lan" | "line" | "beyond";
}

interface FoundPeriod extends TimeSpan {
  cause: DegradedCause;
}

interface DegradedOptions extends QualityLimits {
  monitored: TimeSpan[];
  outages: TimeSpan[];
}

const PERCENT_DECIMALS = 1;

function findPeriods(history: History, options: DegradedOptions): FoundPeriod[] {
  const { monitored } = options;
  const periods: FoundPeriod[] = [];
  const quality = newQuality();
  const streakState: StreakState = { lastProbe: 0 };
  let spanIndex = 0;

  function keep(change: QualityChange | undefined): void {
    if (change?.end === undefined) return;
    const { start, cause } = change;
    // Several probes may share a second.
    periods.push({ start, end: Math.max(change.end, start + 1), cause });
  }

  function endSpan(): void {
    const span = monitored[spanIndex];
    if (span) keep(resetQuality(quality, streakState.streak?.since ?? span.end));
    spanIndex++;
  }

  history.forEach((time, status, latencyCode) => {
    const nextSpan = monitored[spanIndex + 1];
    if (nextSpan && time >= nextSpan.start) endSpan();
    const ms = latencyCode === NO_LATENCY ? undefined : decodeLatency(latencyCode);
    const streak = updateStreak(streakState, time, status);
    keep(updateQuality(quality, { time, status, ms, streak }, options));
  });
  endSpan();
  return periods;
}

type Figures = Pick<DegradedPeriod, "lossPercent" | "medianMs">;

export function figuresOf(
  history: History,
  period: TimeSpan,
  outages: SpanCursor<TimeSpan>,
  latencies: LatencyCounts,
): Figures {
  let probes = 0;
  let lost = 0;
  latencies.clear();
  history.forEachIn(period, (time, status, latencyCode) => {
    if (status === "error" || outages.at(time)) return;
    probes++;
    if (status !== "ok") lost++;
    else if (latencyCode !== NO_LATENCY) latencies.add(latencyCode);
  });
  const lossPercent = probes === 0 ? 0 : (100 * lost) / probes;
  return {
    lossPercent: Number(lossPercent.toFixed(PERCENT_DECIMALS)),
    medianMs: latencies.total === 0 ? null : latencies.percentiles({ median: 50 }).median,
  };
}

/** The periods in which the line was bad, by the rule in quality.ts. None overlaps an outage or a gap. */
export function findDegraded(history: History, options: DegradedOptions): DegradedPeriod[] {
  const degraded: DegradedPeriod[] = [];
  const outages = new SpanCursor(options.outages);
  const latencies = new LatencyCounts();
  for (const period of findPeriods(history, options)) {
    const figures = figuresOf(history, period, outages, latencies);
    for (const part of withoutSpans(period, options.outages)) {
      degraded.push({ ...part, seconds: secondsIn(part), cause: period.cause, ...figures });
    }
  }
  return degraded;
}
