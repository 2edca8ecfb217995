import { formatBytes, formatNumber, type Column } from "../../script/mod.ts";
import type { CountOptions } from "./count-files.ts";
import type { CountRow, FileCounts } from "./rows.ts";

const NAME_TITLES = { dir: "directory", ext: "extension", file: "file" };

function displayName({ name }: CountRow): string {
  return name === "" ? "(none)" : name;
}

function countLine(row: CountRow): string {
  const line = `${displayName(row)}\t${row.inodes ?? row.files}`;
  return row.bytes === undefined ? `${line}\n` : `${line}\t${row.bytes}\n`;
}

/** The output for a pipe. Paths are as `find` prints them, so this is not the kit's TSV, which escapes them. */
export function countLines(rows: readonly CountRow[]): string {
  return rows.map(countLine).join("");
}

/** The columns for a terminal. A row's share is of the bytes, unless there are none or the rows are sorted by count. */
export function countColumns(
  total: FileCounts["total"],
  { by = "dir", sort }: Pick<CountOptions, "by" | "sort">,
): Column<CountRow>[] {
  const hasSizes = total.bytes !== undefined;
  const counted = total.inodes === undefined ? "files" : "inodes";
  const measure = hasSizes && sort !== "count" ? "bytes" : counted;
  const whole = total[measure] ?? 0;

  function shareOf(row: CountRow): number {
    return whole === 0 ? 0 : (row[measure] ?? 0) / whole;
  }

  const columns: Column<CountRow>[] = [];
  if (by !== "file") columns.push({ title: counted, align: "right", text: (row) => formatNumber(row[counted] ?? 0) });
  if (hasSizes) columns.push({ title: "size", align: "right", text: (row) => formatBytes(row.bytes ?? 0) });
  columns.push(
    { title: "share", align: "right", text: (row) => `${(100 * shareOf(row)).toFixed(1)}%` },
    { title: "", value: shareOf, bar: true },
    { title: NAME_TITLES[by], value: displayName, align: "left", cut: "start" },
  );
  return columns;
}
