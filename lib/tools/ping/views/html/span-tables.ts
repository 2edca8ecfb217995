// The page's lists of outages, degraded periods and gaps.
import { markup, type Content } from "../../../../text/markup.ts";
import { formatTime } from "../../../../text/time.ts";
import type { Status } from "../../probe/probe.ts";
import type { TargetReport } from "../../report/analyse.ts";
import type { Outage } from "../../report/outages.ts";
import type { TimeSpan } from "../../report/span.ts";
import { AFFECTED_COLUMN, LENGTH_COLUMN, PERIOD_LOSS_COLUMN, PERIOD_MEDIAN_COLUMN, whereColumns } from "../columns.ts";
import { countAndTotal, hiddenLossFootnote, hiddenLossMark } from "../format.ts";
import { incidentsOf, type Incident } from "../incidents.ts";
import { longestSpans } from "../selection.ts";
import { forBothSides } from "../verdict.ts";
import { aside, htmlTable, shortened, targetName, type HtmlColumn } from "./elements.ts";

interface SpanTableOptions<Span> {
  title: string;
  /** The most rows to list. */
  limit: number;
  /** The columns that follow the times. */
  columns?: HtmlColumn<Span>[];
  /** The flag that gives every row. */
  flag?: string;
}

type DegradedRow = TargetReport["degraded"][number] & { report: TargetReport };

const CAUSES: Partial<Record<Status, string>> = {
  timeout: "No reply",
  unreachable: "Network or host unreachable",
  "dns-error": "DNS lookup failed",
  refused: "Connection refused",
  "http-error": "HTTP error",
};

const FROM_COLUMN: HtmlColumn<TimeSpan> = { title: "From", kind: "time", text: ({ start }) => formatTime(start) };
const TO_COLUMN: HtmlColumn<TimeSpan> = { title: "To", kind: "time", text: ({ end }) => formatTime(end) };

const DEGRADED_COLUMNS: HtmlColumn<DegradedRow>[] = [
  { title: "Cause", kind: "word", text: ({ cause }) => (cause === "loss" ? "Loss" : "Latency") },
  { ...PERIOD_LOSS_COLUMN, text: (row) => PERIOD_LOSS_COLUMN.text(row) + hiddenLossMark(row.report) },
  PERIOD_MEDIAN_COLUMN,
];

function causeText({ cause, recovered }: Outage): string {
  const text = CAUSES[cause] ?? cause;
  return recovered ? text : `${text} (still down when the record ends)`;
}

/** A heading and a table, or nothing if there are no spans. */
export function spanTable<Span extends TimeSpan>(spans: Span[], options: SpanTableOptions<Span>): Content {
  const { title, limit, columns = [], flag = "--json" } = options;
  if (spans.length === 0) return undefined;
  const { shown, note } = longestSpans(spans, { limit, flag });
  const table = htmlTable(shown, [FROM_COLUMN, TO_COLUMN, LENGTH_COLUMN, ...columns]);
  return markup`<h3>${title}: ${countAndTotal(spans)}</h3>\n${aside(note)}\n${table}`;
}

export function outageTable({ outages }: TargetReport, limit: number): Content {
  const columns: HtmlColumn<Outage>[] = [
    { title: "Cause", kind: "text", text: causeText },
    ...whereColumns(outages, forBothSides),
  ];
  return spanTable(outages, { title: "Outages", limit, columns, flag: "--csv" });
}

/** The outages of many targets, with a row for each cut. */
export function incidentTable(targets: TargetReport[], limit: number): Content {
  const incidents = incidentsOf(targets);
  const columns: HtmlColumn<Incident>[] = [
    ...whereColumns(incidents, forBothSides),
    { ...AFFECTED_COLUMN, text: (incident) => shortened(AFFECTED_COLUMN.text(incident)) },
  ];
  return spanTable(incidents, { title: "Outages", limit, columns, flag: "--csv" });
}

/** With several targets, each row names its own. */
export function degradedTable(targets: TargetReport[], limit: number): Content {
  const rows = targets.flatMap((report) => report.degraded.map((period) => ({ ...period, report })));
  if (rows.length === 0) return undefined;
  rows.sort((one, other) => one.start - other.start);
  const { shown, note } = longestSpans(rows, { limit, flag: "--json" });
  const footnote = aside(hiddenLossFootnote(shown.map(({ report }) => report)));
  const columns: HtmlColumn<DegradedRow>[] = [...DEGRADED_COLUMNS, ...whereColumns(rows, forBothSides)];
  if (targets.length === 1) return [spanTable(rows, { title: "Degraded", limit, columns }), footnote];

  const target: HtmlColumn<DegradedRow> = { title: "Target", kind: "name", text: ({ report }) => targetName(report) };
  const table = htmlTable(shown, [target, FROM_COLUMN, LENGTH_COLUMN, ...columns]);
  return markup`<h3>Degraded periods</h3>\n${aside(note)}\n${table}${footnote}`;
}
