// Totals for each local calendar month of a long report.
import { MONTH_NAMES } from "../../../text/time.ts";
import type { TargetReport } from "../report/analyse.ts";
import { mergeSpans, monitoredSpansOf, secondsIn, spansWithin, totalSeconds, type TimeSpan } from "../report/span.ts";
import { incidentsOf } from "./incidents.ts";

/** Five weeks, so that a report on one month is not long. */
const LONG_SECONDS = 35 * 24 * 3600;

export interface MonthTotals {
  name: string;
  /** The targets' time together, so that each counts for as long as it was monitored. */
  uptimePercent: number;
  /** The outages that began in the month. */
  outages: number;
  /** When any target was monitored. So too for `down` and `degraded`. */
  monitored: TimeSpan[];
  down: TimeSpan[];
  degraded: TimeSpan[];
}

export const SHARED_MONTHS_NOTE = "Uptime is the targets' average. The times are those when any target was affected.";

export function isLong(period: TimeSpan): boolean {
  return secondsIn(period) > LONG_SECONDS;
}

/** `Dec 2025`. */
export function monthAndYear(date: Date): string {
  return `${MONTH_NAMES[date.getMonth()]} ${date.getFullYear()}`;
}

/** `17 Dec`. */
export function dayAndMonth(date: Date): string {
  return `${date.getDate()} ${MONTH_NAMES[date.getMonth()]}`;
}

/** Every whole month that has a part of the period. */
export function monthsOf(period: TimeSpan): TimeSpan[] {
  const first = new Date(1000 * period.start);
  const startOf = (index: number): number => new Date(first.getFullYear(), first.getMonth() + index).getTime() / 1000;
  const months: TimeSpan[] = [];
  for (let index = 0; startOf(index) < period.end; index++) {
    months.push({ start: startOf(index), end: startOf(index + 1) });
  }
  return months;
}

/** The parts of each target's ordered spans that lie in `whole`. */
export function partsIn(whole: TimeSpan, spansByTarget: TimeSpan[][]): TimeSpan[] {
  return spansByTarget
    .flatMap((spans) => spansWithin(spans, whole))
    .map(({ start, end }) => ({ start: Math.max(start, whole.start), end: Math.min(end, whole.end) }));
}

/** Only the months that have probes. */
export function monthTotals(targets: readonly TargetReport[], period: TimeSpan): MonthTotals[] {
  const incidents = incidentsOf(targets);
  const monitoredByTarget = targets.map(monitoredSpansOf);
  const outagesByTarget = targets.map(({ outages }) => outages);
  const degradedByTarget = targets.map(({ degraded }) => degraded);
  const totals: MonthTotals[] = [];
  for (const month of monthsOf(period)) {
    const monitored = partsIn(month, monitoredByTarget);
    if (monitored.length === 0) continue;
    const down = partsIn(month, outagesByTarget);
    totals.push({
      name: monthAndYear(new Date(1000 * month.start)),
      uptimePercent: 100 - (100 * totalSeconds(down)) / totalSeconds(monitored),
      outages: incidents.filter(({ start }) => start >= month.start && start < month.end).length,
      monitored: mergeSpans(monitored),
      down: mergeSpans(down),
      degraded: mergeSpans(partsIn(month, degradedByTarget)),
    });
  }
  return totals;
}
