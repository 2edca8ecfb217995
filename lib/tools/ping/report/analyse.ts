import type { QualityLimits } from "../health/quality.ts";
import { monitoredSpans } from "./coverage.ts";
import { findDegraded, type DegradedPeriod } from "./degraded.ts";
import type { History } from "./history.ts";
import { decodeLatency, NO_LATENCY } from "./latency-code.ts";
import { LatencyCounts, type LatencyStats } from "./latency.ts";
import { findOutages, type Outage } from "./outages.ts";
import { gapsBetween, totalSeconds, type TimeSpan } from "./span.ts";

/** The figures for one target, from `start` to `end`. */
export interface TargetReport extends TimeSpan {
  /** The target as it was given, such as `{n}.example.org`. One that was watched twice is `nas (IPv6)` or the like. */
  target: string;
  /** Its label in a `--targets` file, if it had one. */
  label?: string;
  /** Set for a hop that `--locate` watched. */
  role?: "gateway" | "next-hop";
  /** How many probes were sent, not counting `errors`. */
  probes: number;
  /** How many of those failed. */
  lost: number;
  /** How many probes had a local problem, such as a missing `ping`. They say nothing about the network. */
  errors: number;
  /** `lost` as a percentage of `probes`. Null if there were no probes. */
  lossPercent: number | null;
  /** The percentage of the monitored time that is outside outages. Null if no time was monitored. */
  uptimePercent: number | null;
  /** For how long the target was being probed. */
  monitoredSeconds: number;
  /** The length of all the outages together. */
  downSeconds: number;
  /** Round-trip times. Null if no reply was timed. */
  latency: LatencyStats | null;
  /** The outages, in order. */
  outages: Outage[];
  /** The periods of heavy loss or slow replies outside outages, in order. */
  degraded: DegradedPeriod[];
  /** The gaps in which nothing was probed. They count as neither up nor down. */
  unmonitored: TimeSpan[];
}

interface AnalyseOptions extends QualityLimits {
  since?: number;
  until?: number;
}

const PERCENT_DECIMALS = 6;
const MS_DECIMALS = 3;

function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

function countProbes(history: History): Pick<TargetReport, "probes" | "lost" | "errors" | "latency"> {
  const latencies = new LatencyCounts();
  let probes = 0;
  let lost = 0;
  let errors = 0;
  let totalMs = 0;
  let totalDifferenceMs = 0;
  let previousMs: number | undefined;

  history.forEach((_time, status, latencyCode) => {
    if (status === "error") {
      errors++;
      return;
    }
    probes++;
    if (status !== "ok") {
      lost++;
    } else if (latencyCode !== NO_LATENCY) {
      const ms = decodeLatency(latencyCode);
      latencies.add(latencyCode);
      totalMs += ms;
      if (previousMs !== undefined) totalDifferenceMs += Math.abs(ms - previousMs);
      previousMs = ms;
    }
  });

  const replies = latencies.total;
  if (replies === 0) return { probes, lost, errors, latency: null };
  const latency = {
    ...latencies.percentiles({ min: 0, p50: 50, p90: 90, p95: 95, p99: 99, max: 100 }),
    mean: round(totalMs / replies, MS_DECIMALS),
    jitter: round(totalDifferenceMs / Math.max(1, replies - 1), MS_DECIMALS),
  };
  return { probes, lost, errors, latency };
}

/** The time that a target's report covers. */
function reportedSpan(history: History, monitored: TimeSpan[], { since, until }: AnalyseOptions): TimeSpan {
  let start = history.first;
  let end = Math.max(history.last + 1, monitored.at(-1)?.end ?? 0);
  // A gap that `since` or `until` cuts through is still a gap, if it is longer than the wait for the next probe.
  const interval = end - history.last;
  if (since !== undefined && history.continuesBefore && start - since > interval) start = Math.ceil(since);
  if (until !== undefined && history.continuesAfter && until - end > interval) end = Math.ceil(until);
  return { start, end };
}

export function analyseTarget(target: string, history: History, options: AnalyseOptions): TargetReport {
  const { downAfter, until = Infinity } = options;
  const { label, role } = history;
  const monitored = monitoredSpans(history);
  const lastSpan = monitored.at(-1);
  // The last probe stands for the interval after it, which may not be over yet.
  const latestEnd = Math.max(history.last + 1, Math.floor(Date.now() / 1000));
  if (lastSpan) lastSpan.end = Math.min(lastSpan.end, latestEnd, Math.ceil(until));

  const whole = reportedSpan(history, monitored, options);
  const outages = findOutages(history, monitored, { downAfter });
  const { probes, lost, errors, latency } = countProbes(history);
  const monitoredSeconds = totalSeconds(monitored);
  const downSeconds = totalSeconds(outages);
  return {
    target,
    ...(label === undefined ? {} : { label }),
    ...(role === undefined ? {} : { role }),
    ...whole,
    probes,
    lost,
    errors,
    lossPercent: probes > 0 ? round((100 * lost) / probes, PERCENT_DECIMALS) : null,
    uptimePercent: monitoredSeconds > 0 ? round(100 - (100 * downSeconds) / monitoredSeconds, PERCENT_DECIMALS) : null,
    monitoredSeconds,
    downSeconds,
    latency,
    outages,
    degraded: findDegraded(history, { ...options, monitored, outages }),
    unmonitored: gapsBetween(monitored, whole),
  };
}

/** A target's figures, and the probes behind them. */
export interface AnalysedTarget {
  report: TargetReport;
  history: History;
}
