import { stdoutColor, tableLines, type Bar, type Column, type ReportOptions } from "../../../script/mod.ts";
import { toJson } from "../../../text/json.ts";
import { printable } from "../../../text/quote.ts";
import { formatCount, formatNumber } from "../../../text/units.ts";
import type { BatchResult } from "../batch-result.ts";
import { describeBatch, type Batch } from "../batch.ts";
import type { LeftOut } from "../retry-file.ts";
import type { LeftOutReason } from "../retry-rule.ts";
import { MAX_SAMPLE_IDS, type BatchSummary, type FailureGroup } from "../summary.ts";

export const OUTPUT_FORMATS = ["json", "ndjson", "csv"] as const;

export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const RESULT_COLUMNS = [
  { title: "operation_id", value: (result) => result.operationId },
  { title: "status_code", value: (result) => result.statusCode },
  { title: "title", value: (result) => result.problem().title },
  { title: "detail", value: (result) => result.problem().detail },
  { title: "fields", value: (result) => result.problem().fields.join(" ") },
  { title: "response", value: (result) => result.responseText() },
] satisfies Column<BatchResult>[];

/** A result's own text keeps its large integers and key order. Within the array, it is one level deep. */
function resultJson(result: BatchResult, indent: number): string {
  return indent === 0 ? result.toText() : result.toText(1);
}

export function resultLayout(format: OutputFormat = "json"): ReportOptions<BatchResult> {
  return { format, columns: RESULT_COLUMNS, json: resultJson };
}

/** Without the signed URL, which lets anyone read the results. */
const BATCH_FIELDS = [
  "id",
  "status",
  "total_operations",
  "finished_operations",
  "errored_operations",
  "submitted_at",
  "completed_at",
] as const;

function countColumn(title: string, key: keyof Batch): Column<Batch> {
  function text(batch: Batch): string {
    const count = batch[key];
    return typeof count === "number" ? formatNumber(count) : (count ?? "");
  }
  return { title, text, align: "right" };
}

const BATCH_TABLE_COLUMNS: Column<Batch>[] = [
  { title: "id", align: "left" },
  { title: "status", align: "left" },
  countColumn("operations", "total_operations"),
  countColumn("done", "finished_operations"),
  countColumn("failed", "errored_operations"),
  { title: "submitted", value: (batch) => batch.submitted_at, align: "left" },
  { title: "completed", value: (batch) => batch.completed_at, align: "left" },
];

/** Without a format it is a table, in a pipe too. */
export function batchLayout(format: OutputFormat | undefined): ReportOptions<Batch> {
  if (format === undefined) return { format: "table", columns: BATCH_TABLE_COLUMNS };
  return { format, columns: BATCH_FIELDS };
}

export function batchBar(batch: Batch): Bar {
  return { label: describeBatch(batch), done: batch.finished_operations, total: batch.total_operations };
}

function statusLines(statuses: BatchSummary["statuses"]): string[] {
  const rows = Object.entries(statuses).map(([status, count]) => ({
    status: `HTTP ${status}`,
    count: formatNumber(count),
  }));
  return tableLines(rows, [{ title: "status" }, { title: "count", align: "right" }], { header: false });
}

function groupLines(
  { title, field, count, detail, operationIds }: FailureGroup,
  noun: "operation" | "refused member",
): string[] {
  const heading = field === "" ? title : `${title}, in ${field}`;
  const lines = ["", `${stdoutColor.red(printable(heading))}: ${formatCount(count, noun)}`];
  if (detail !== "") lines.push(`  ${printable(detail)}`);
  if (operationIds.length > 0) {
    // One operation may refuse many members, so their count says nothing of the ids until the sample is full.
    const mayHaveMore = noun === "operation" || operationIds.length === MAX_SAMPLE_IDS;
    const ids = mayHaveMore && count > operationIds.length ? [...operationIds, "..."] : operationIds;
    lines.push(`  ids: ${printable(ids.join(", "))}`);
  }
  return lines;
}

export function summaryText({ statuses, failures, refusals }: BatchSummary): string {
  const lines = [
    ...statusLines(statuses),
    ...failures.flatMap((group) => groupLines(group, "operation")),
    ...refusals.flatMap((group) => groupLines(group, "refused member")),
  ];
  return lines.map((line) => `${line}\n`).join("");
}

export function summaryJson(summary: BatchSummary, format: OutputFormat): string {
  return format === "ndjson" ? JSON.stringify(summary) : toJson(summary);
}

export function countLines({ failed, total, partlyFailed, refusedMembers }: BatchSummary): string[] {
  const lines = [`${formatNumber(failed)} of ${formatCount(total, "operation")} failed`];
  if (partlyFailed === 0) return lines;
  const members = formatCount(refusedMembers, "member was", "members were");
  return [...lines, `${members} refused by ${formatCount(partlyFailed, "operation")} with a successful status`];
}

const LEFT_OUT_REASONS: Record<LeftOutReason, string> = {
  "partly done": "whose operation partly succeeded",
  "perhaps done": "that may have taken effect before a timeout or a server error",
  unmatched: "whose operation_id is not in the request, or does not tell which operation failed",
};

export function leftOutLine(reason: LeftOutReason, { failures, ids }: LeftOut): string {
  const sample = ids.slice(0, MAX_SAMPLE_IDS).map((id) => (id === "" ? "(no id)" : printable(id)));
  if (ids.length > sample.length) sample.push("...");
  return `left out ${formatCount(failures, "failure")} ${LEFT_OUT_REASONS[reason]}: ${sample.join(", ")}`;
}
