// The tables that the page opens with.
import { markup, type Markup } from "../../../../text/markup.ts";
import type { TargetReport } from "../../report/analyse.ts";
import type { TimeSpan } from "../../report/span.ts";
import { MONTH_COLUMNS, summaryColumns } from "../columns.ts";
import { formatMs, hiddenLossFootnote } from "../format.ts";
import { monthTotals, SHARED_MONTHS_NOTE } from "../months.ts";
import { aside, figure, htmlTable, targetName, type HtmlColumn } from "./elements.ts";

/** Loss above `maxLoss` percent stands out. */
export function summaryTable(targets: TargetReport[], maxLoss: number): Markup {
  const columns: HtmlColumn<TargetReport>[] = [
    { title: "Target", kind: "name", text: targetName },
    ...summaryColumns(maxLoss),
    { title: "95th pct.", kind: "number", text: ({ latency }) => formatMs(latency?.p95) },
    { title: "Jitter", kind: "number", text: ({ latency }) => formatMs(latency?.jitter) },
  ];
  return markup`${htmlTable(targets, columns)}${aside(hiddenLossFootnote(targets))}`;
}

export function monthTable(targets: TargetReport[], period: TimeSpan): Markup {
  const table = htmlTable(monthTotals(targets, period), MONTH_COLUMNS);
  return figure(
    "Totals by month",
    markup`<div class="months">${table}</div>`,
    aside(targets.length > 1 && SHARED_MONTHS_NOTE),
  );
}
