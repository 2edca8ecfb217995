// The tables, figures and legends of the page.
import { markup, type Content, type Markup } from "../../../../text/markup.ts";
import type { TargetReport } from "../../report/analyse.ts";
import { monitoredSpansOf, type TimeSpan } from "../../report/span.ts";
import type { ReportColumn } from "../columns.ts";
import { captionOf, hasUnlistedLoss } from "../format.ts";
import { forBothSides } from "../verdict.ts";

export type ColouredReport = Omit<TargetReport, "degraded"> & { degraded: TimeSpan[] };

export type HtmlColumn<Row> = ReportColumn<Row, Content>;

export interface LegendKey {
  /** The CSS class that has the colour. */
  className: string;
  label: string;
}

/** A longer name loses its middle, so that one URL cannot fill a table. */
const MAX_NAME_LENGTH = 64;
/** The start has the host, so it keeps more. */
const KEPT_END = 20;

/** It carries its column's title, which a phone shows in place of the head. */
function tableCell<Row>(row: Row, { kind, title, text, isBad }: HtmlColumn<Row>): Markup {
  const content = isBad?.(row) ? markup`<strong>${text(row)}</strong>` : text(row);
  return markup`<td class="${kind}" data-title="${title}">${content}</td>`;
}

export function htmlTable<Row>(rows: readonly Row[], columns: readonly HtmlColumn<Row>[]): Markup {
  const headings = columns.map(({ kind, title }) => markup`<th class="${kind}">${title}</th>`);
  const body = rows.map((row) => markup`<tr>${columns.map((column) => tableCell(row, column))}</tr>\n`);
  return markup`<table class="list"><thead><tr>${headings}</tr></thead>\n${body}</table>`;
}

export function legend(keys: readonly LegendKey[]): Markup {
  const items = keys.map(({ className, label }) => markup`<span><i class="${className}"></i>${label}</span>`);
  return markup`<p class="legend">${items}</p>`;
}

/** A chart with its heading, which stay on one sheet of paper. */
export function figure(title: string, ...parts: Content[]): Markup {
  return markup`<figure><h3>${title}</h3>\n${parts}</figure>`;
}

/** A note in small type, or nothing if there is no text. */
export function aside(text: string | false | undefined): Content {
  return text ? markup`<p class="aside">${text}</p>` : undefined;
}

/** The report to colour a map or a timeline from. Heavy loss is never green, even if no period lists it. */
export function asColoured(report: TargetReport, maxLoss: number): ColouredReport {
  return hasUnlistedLoss(report, maxLoss) ? { ...report, degraded: monitoredSpansOf(report) } : report;
}

export function shortened(name: string): Content {
  if (name.length <= MAX_NAME_LENGTH) return name;
  return markup`<span title="${name}">${name.slice(0, MAX_NAME_LENGTH - KEPT_END)}…${name.slice(-KEPT_END)}</span>`;
}

/** The target, after its label or its role if it has one. */
export function targetName(report: ColouredReport, { isWhole = false } = {}): Content {
  const caption = report.label ?? forBothSides(captionOf(report) ?? "");
  const target = isWhole ? report.target : shortened(report.target);
  return caption ? markup`${shortened(caption)} <small>${target}</small>` : target;
}
