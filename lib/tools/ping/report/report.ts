import { UsageError, type FailureOptions } from "../../../text/errors.ts";
import { DEFAULT_LIMITS } from "../health/quality.ts";
import type { DateOrder } from "../log/foreign/calendar.ts";
import { DEFAULTS } from "../probe/probe.ts";
import { analyseTarget, type AnalysedTarget, type TargetReport } from "./analyse.ts";
import { chooseTargets } from "./choose-targets.ts";
import { compareTargets } from "./compare.ts";
import { locateDegraded } from "./locate-degraded.ts";
import { locateOutages } from "./locate.ts";
import type { UnreadableLines } from "./log-reader.ts";
import type { OutageSpan } from "./outages.ts";
import { readLogs } from "./read-logs.ts";
import type { TimeSpan } from "./span.ts";

/** Options for `reportPingLogs`. */
export interface ReportOptions extends FailureOptions {
  /** Leave out probes before this time, in epoch seconds. */
  since?: number;
  /** Leave out probes at this time and after it, in epoch seconds. */
  until?: number;
  /** Failures in a row that make an outage. Default 3. */
  downAfter?: number;
  /** More loss than this, in percent, makes a period degraded. Default 10. */
  maxLoss?: number;
  /** A period is also degraded if most replies take longer than this, in seconds. Default 0.5. */
  maxLatency?: number;
  /** Report only on these targets or labels. The others still help to say where an outage was. */
  targets?: readonly string[];
  /** Whether a date such as `01/02/2025` has the day or the month first. Needed only if the log does not show it. */
  dateOrder?: DateOrder;
  /** Stops the reading, and makes the promise reject. */
  signal?: AbortSignal;
}

/** What `reportPingLogs` finds, and what `toolshed ping-monitor report --json` prints. */
export interface PingReport {
  /** The figures for each target, sorted by name. */
  targets: TargetReport[];
  /** When two or more targets were being probed and every one was down, which points to the line and not a site. */
  allDown: OutageSpan[];
  /** When every target that was down had failed to resolve, while something beyond the local network answered. */
  dnsOnly: OutageSpan[];
  /** How many failures in a row were taken to be an outage. */
  downAfter: number;
  /** The loss, in percent, above which a period was taken to be degraded. */
  maxLoss: number;
  /** The same for latency, in seconds. */
  maxLatency: number;
  /** How many lines were left out, in all the logs, because they are not probes. */
  unreadableLines: number;
  /** The logs that have such lines. */
  unreadable: UnreadableLines[];
  /** A message for each log that could not be read to its end, or that covers the same time as another. */
  problems: string[];
  /** What had to be assumed to read another program's log, such as its year. */
  assumptions: string[];
}

export interface Analysis {
  report: PingReport;
  /** The report's targets with their probes, for drawing charts. */
  targets: AnalysedTarget[];
  /** Whether the logs have any probes, even outside `since` and `until`. */
  hasProbes: boolean;
}

/** `reportPingLogs`, with the data behind the report. */
export async function analyseLogs(files: readonly string[], options: ReportOptions = {}): Promise<Analysis> {
  const { since, until, downAfter = DEFAULTS.downAfter, onError } = options;
  const { maxLoss = DEFAULT_LIMITS.maxLoss, maxLatency = DEFAULT_LIMITS.maxLatency } = options;
  const limits = { downAfter, maxLoss, maxLatency };
  const { histories, unreadable, assumptions, failures, anyOpened } = await readLogs(files, options);
  if (!anyOpened) {
    const [failure] = failures;
    if (!failure) throw new UsageError("no log was named");
    throw new UsageError(failure.message, { path: failure.path, cause: failure.cause });
  }
  for (const failure of failures) onError?.(failure);

  const everyTarget: AnalysedTarget[] = [];
  for (const [target, history] of histories) {
    if (history.isEmpty) continue;
    everyTarget.push({ report: analyseTarget(target, history, { since, until, ...limits }), history });
  }
  everyTarget.sort((one, other) => (one.report.target < other.report.target ? -1 : 1));
  const dnsSpans = locateOutages(everyTarget);
  locateDegraded(everyTarget);
  const targets = chooseTargets(everyTarget, options.targets ?? []);

  const report: PingReport = {
    targets: targets.map((target) => target.report),
    ...compareTargets(targets, dnsSpans),
    ...limits,
    unreadableLines: unreadable.reduce((sum, { lines }) => sum + lines, 0),
    unreadable,
    problems: failures.map(({ message }) => message),
    assumptions,
  };
  return { report, targets, hasProbes: histories.size > 0 };
}

/**
 * Works out uptime, loss, latency and outages for each target in some ping logs. The logs may be plain or gzipped and
 * in any order, and `-` is stdin.
 *
 * A log that cannot be read to its end, or that covers the same time as another, does not stop the report. It is
 * listed in `problems`, and given to `onError` once the logs have been read. If no log can be opened, it rejects.
 * Lines that are not probes are only counted, in `unreadable`.
 *
 * @example
 * const { targets } = await reportPingLogs(["ping.log"], { onError: (error) => console.error(error.message) });
 * for (const { target, uptimePercent, outages } of targets) console.log(target, uptimePercent, outages.length);
 */
export async function reportPingLogs(files: readonly string[], options: ReportOptions = {}): Promise<PingReport> {
  const { report } = await analyseLogs(files, options);
  return report;
}

/** From the first target's start to the last one's end. */
export function periodOf({ targets }: PingReport): TimeSpan {
  const starts = targets.map(({ start }) => start);
  const ends = targets.map(({ end }) => end);
  return { start: Math.min(...starts), end: Math.max(...ends) };
}
