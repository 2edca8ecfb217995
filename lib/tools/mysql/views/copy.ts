// How a copy's progress and its report look.
import { stdoutColor, ToolError, type Bar, type Column } from "../../../script/mod.ts";
import { formatNumber } from "../../../text/units.ts";
import type { CopiedObject, CopyProgress, CopyReport } from "../copy/types.ts";
import { isFaulty } from "../copy/verify.ts";

interface ReportRow extends Omit<CopiedObject, "status"> {
  status: CopiedObject["status"] | "would be dropped";
}

export function copyBar({ step, table, done, total }: CopyProgress): Bar {
  return { label: `${step} ${table}`, done, total, unit: step === "Verifying" ? undefined : "bytes" };
}

function countText(count: number | undefined): string {
  return count === undefined ? "" : formatNumber(count);
}

function statusText({ status }: ReportRow): string {
  if (status === "planned") return "would be copied";
  if (status === "ok" || status === "rounded" || status === "unchecked" || status === "would be dropped") return status;
  return status.toUpperCase();
}

function statusColor({ status }: ReportRow): ((text: string) => string) | undefined {
  if (status === "planned" || status === "rounded" || status === "unchecked") return undefined;
  return status === "ok" ? stdoutColor.green : stdoutColor.red;
}

export const COPY_COLUMNS: Column<ReportRow>[] = [
  { title: "kind" },
  { title: "name", align: "left" },
  { title: "source rows", align: "right", text: (row) => countText(row.sourceRows) },
  { title: "target rows", align: "right", text: (row) => countText(row.targetRows) },
  { title: "status", text: statusText, color: statusColor },
];

/** A dry run lists what it would drop first. */
export function copyRows({ objects, dropped }: CopyReport, { dryRun }: { dryRun: boolean }): ReportRow[] {
  if (!dryRun) return objects;
  const droppedRows = dropped.map((object): ReportRow => ({ ...object, status: "would be dropped" }));
  return [...droppedRows, ...objects];
}

export const DOUBT_WARNING =
  "the rows match, but the copy is not verified, since it may lack what the source's user cannot see; --strict fails such a copy";

/** Why a report is not `ok`. */
export function copyFailure({ objects }: CopyReport): ToolError {
  if (objects.some(isFaulty)) return new ToolError("the copy differs from the source");
  return new ToolError("the copy is not verified, since it may lack some objects", {
    hint: "Grant the source's user what is missing, or leave out --strict",
  });
}
