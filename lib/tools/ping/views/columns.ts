// The columns that the text report and the page share.
import { formatDuration, formatNumber, formatPercent } from "../../../text/units.ts";
import type { TargetReport } from "../report/analyse.ts";
import type { DegradedPeriod } from "../report/degraded.ts";
import type { Place } from "../report/outages.ts";
import { secondsIn, totalSeconds, type TimeSpan } from "../report/span.ts";
import { formatLoss, formatMs, hiddenLossMark, totalOrNone } from "./format.ts";
import { affectedText, type Incident } from "./incidents.ts";
import type { MonthTotals } from "./months.ts";
import { PLACES } from "./verdict.ts";

export interface ReportColumn<Row, Cell = string> {
  title: string;
  /** A number is aligned on the right. On the page, only text wraps, between words, and a name, anywhere. */
  kind: "number" | "time" | "word" | "text" | "name";
  text: (row: Row) => Cell;
  /** Whether the page makes the cell stand out. */
  isBad?: (row: Row) => boolean;
}

export const LENGTH_COLUMN: ReportColumn<TimeSpan> = {
  title: "Length",
  kind: "number",
  text: (span) => formatDuration(secondsIn(span)),
};

export const AFFECTED_COLUMN: ReportColumn<Incident> = { title: "Down", kind: "name", text: affectedText };

export const PERIOD_LOSS_COLUMN: ReportColumn<DegradedPeriod> = {
  title: "Loss",
  kind: "number",
  text: ({ lossPercent }) => formatLoss(lossPercent),
};

export const PERIOD_MEDIAN_COLUMN: ReportColumn<DegradedPeriod> = {
  title: "Median",
  kind: "number",
  text: ({ medianMs }) => formatMs(medianMs ?? undefined),
};

export const MONTH_COLUMNS: ReportColumn<MonthTotals>[] = [
  { title: "Month", kind: "name", text: ({ name }) => name },
  { title: "Monitored", kind: "number", text: ({ monitored }) => formatDuration(totalSeconds(monitored)) },
  { title: "Uptime", kind: "number", text: ({ uptimePercent }) => formatPercent(uptimePercent) },
  { title: "Outages", kind: "number", text: ({ outages }) => formatNumber(outages) },
  { title: "Time down", kind: "number", text: ({ down }) => totalOrNone(down) },
  { title: "Degraded", kind: "number", text: ({ degraded }) => totalOrNone(degraded) },
];

/** A target's figures. Loss above `maxLoss` percent is bad. */
export function summaryColumns(maxLoss: number): ReportColumn<TargetReport>[] {
  return [
    { title: "Uptime", kind: "number", text: ({ uptimePercent }) => formatPercent(uptimePercent) },
    { title: "Outages", kind: "number", text: ({ outages }) => formatNumber(outages.length) },
    { title: "Down", kind: "number", text: ({ outages }) => totalOrNone(outages) },
    {
      title: "Degraded",
      kind: "number",
      text: ({ degraded }) => totalOrNone(degraded),
      isBad: ({ degraded }) => degraded.length > 0,
    },
    {
      title: "Loss",
      kind: "number",
      text: (report) => formatPercent(report.lossPercent) + hiddenLossMark(report),
      isBad: ({ lossPercent }) => (lossPercent ?? 0) > maxLoss,
    },
    { title: "Median", kind: "number", text: ({ latency }) => formatMs(latency?.p50) },
  ];
}

/** None if it would only say "not known". */
export function whereColumns(
  spans: { where?: Place }[],
  reword: (words: string) => string = String,
): ReportColumn<{ where?: Place }>[] {
  if (spans.every(({ where = "unknown" }) => where === "unknown")) return [];
  return [{ title: "Where", kind: "text", text: ({ where = "unknown" }) => reword(PLACES[where]) }];
}
