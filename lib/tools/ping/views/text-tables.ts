// The lists and tables of the text report.
import { stdoutColor, tableLines, type Column } from "../../../script/mod.ts";
import { formatTime } from "../../../text/time.ts";
import type { TargetReport } from "../report/analyse.ts";
import type { DegradedPeriod } from "../report/degraded.ts";
import type { Outage } from "../report/outages.ts";
import type { PingReport } from "../report/report.ts";
import type { TimeSpan } from "../report/span.ts";
import {
  AFFECTED_COLUMN,
  LENGTH_COLUMN,
  MONTH_COLUMNS,
  PERIOD_LOSS_COLUMN,
  PERIOD_MEDIAN_COLUMN,
  summaryColumns,
  whereColumns,
  type ReportColumn,
} from "./columns.ts";
import { captionOf, countAndTotal, hiddenLossFootnote } from "./format.ts";
import { incidentsOf, type Incident } from "./incidents.ts";
import { monthTotals, SHARED_MONTHS_NOTE } from "./months.ts";
import { longestSpans, summaryTargets } from "./selection.ts";

interface ListOptions<Span> {
  title: string;
  /** The columns that follow the times. */
  columns?: Column<Span>[];
  /** The flag that gives every row. */
  flag?: string;
  /** The most rows to list. */
  limit?: number;
}

const DEFAULT_ROWS = 10;
const INCIDENT_ROWS = 30;

const SPAN_COLUMNS: Column<TimeSpan>[] = [{ title: "when", value: fromTo }, textColumn(LENGTH_COLUMN)];

const CAUSE_COLUMN: Column<Outage> = {
  title: "cause",
  text: ({ cause, recovered }) => (recovered ? cause : `${cause}, still down when the record ends`),
  color: () => stdoutColor.red,
};

// These lists have no headings, so each cell says what it is.
const DEGRADED_COLUMNS: Column<DegradedPeriod>[] = [
  { title: "cause" },
  { title: "loss", value: (period) => `${PERIOD_LOSS_COLUMN.text(period)} lost`, align: "right" },
  { title: "median", value: (period) => `median ${PERIOD_MEDIAN_COLUMN.text(period)}` },
];

function textColumn<Row>({ title, kind, text }: ReportColumn<Row>): Column<Row> {
  return { title, value: text, align: kind === "number" ? "right" : "left" };
}

export function fromTo({ start, end }: TimeSpan): string {
  return `${formatTime(start)} to ${formatTime(end)}`;
}

export function indent(lines: (string | undefined)[]): string[] {
  return lines.filter((line) => line !== undefined).map((line) => `  ${line}`);
}

export function nameOf(report: TargetReport): string {
  const caption = captionOf(report);
  return caption ? `${caption} (${report.target})` : report.target;
}

/** A heading and a line for each span, or nothing if there are none. */
export function spanLines<Span extends TimeSpan>(spans: Span[], options: ListOptions<Span>): string[] {
  const { title, columns = [], flag = "--json", limit = DEFAULT_ROWS } = options;
  if (spans.length === 0) return [];
  const { shown, note } = longestSpans(spans, { limit, flag });
  const table = tableLines(shown, [...SPAN_COLUMNS, ...columns], { header: false });
  return [`${title}: ${countAndTotal(spans)}`, ...indent([...table, note])];
}

export function outageLines({ outages }: TargetReport, limit: number): string[] {
  return spanLines<Outage>(outages, {
    title: "Down",
    columns: [...whereColumns(outages).map(textColumn), CAUSE_COLUMN],
    limit,
    flag: "--csv",
  });
}

export function degradedLines({ degraded }: TargetReport): string[] {
  const columns = [...whereColumns(degraded).map(textColumn), ...DEGRADED_COLUMNS];
  return spanLines<DegradedPeriod>(degraded, { title: stdoutColor.yellow("Degraded"), columns });
}

export function incidentLines(targets: TargetReport[]): string[] {
  const incidents = incidentsOf(targets);
  const columns = [...whereColumns(incidents), AFFECTED_COLUMN].map(textColumn<Incident>);
  return spanLines(incidents, { title: stdoutColor.bold("Outages"), columns, limit: INCIDENT_ROWS, flag: "--csv" });
}

export function summaryLines({ targets, maxLoss }: PingReport): string[] {
  // The name comes last, so that one long URL does not push every row's figures off the screen.
  const columns = [...summaryColumns(maxLoss).map(textColumn), { title: "Target", value: nameOf }];
  const { shown, note } = summaryTargets(targets);
  const notes = [hiddenLossFootnote(shown), note, "--target NAME gives a target's details."];
  return [...tableLines(shown, columns), ...notes.filter((line) => line !== undefined)];
}

export function monthLines(targets: TargetReport[], period: TimeSpan): string[] {
  const table = tableLines(monthTotals(targets, period), MONTH_COLUMNS.map(textColumn));
  return targets.length > 1 ? [...table, SHARED_MONTHS_NOTE] : table;
}
