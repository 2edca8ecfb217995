// How the rows of a query look in each format.
import { RowPrinter, stdoutColor, type Column, type ReportOptions, type RowFormat } from "../../../script/mod.ts";
import { formatCount } from "../../../text/units.ts";
import type { RowBatch, SqlOutcome } from "../result.ts";

type Cells = unknown[];

interface ResultLayout extends Pick<ReportOptions<Cells>, "width" | "onCut"> {
  format: RowFormat;
  header: boolean;
  /** One JSON object, keyed by the first column. */
  keyed: boolean;
}

function binaryAsHex(cell: unknown): unknown {
  return Buffer.isBuffer(cell) ? `0x${cell.toString("hex").toUpperCase()}` : cell;
}

function cellText(cell: unknown): string {
  const value = binaryAsHex(cell);
  return typeof value === "string" ? value : JSON.stringify(value);
}

function cellJson(cell: unknown): string {
  return JSON.stringify(binaryAsHex(cell));
}

/** Joins the JSON by hand, since an object would move the columns that are named like numbers to the front. */
function jsonWriter(names: string[]): (cells: Cells) => string {
  if (names.length === 1) return (cells) => cellJson(cells[0]);
  const keys = names.map((name) => JSON.stringify(name));
  return (cells) => {
    const members = keys.map((key, index) => `${key}:${cellJson(cells[index])}`);
    return `{${members.join(",")}}`;
  };
}

function plainColumn(title: string, index: number): Column<Cells> {
  return { title, value: (cells) => binaryAsHex(cells[index]) };
}

function tableColumn(title: string, index: number): Column<Cells> {
  return {
    ...plainColumn(title, index),
    text: (cells) => (cells[index] === null ? "NULL" : cellText(cells[index])),
    color: (cells) => (cells[index] === null ? stdoutColor.dim : undefined),
  };
}

function rowOptions(names: string[], { keyed, ...layout }: ResultLayout): ReportOptions<Cells> {
  if (keyed) {
    const restJson = jsonWriter(names.slice(1));
    return { format: "json", key: (cells) => cellText(cells[0]), json: (cells) => restJson(cells.slice(1)) };
  }
  const columns = names.map(layout.format === "table" ? tableColumn : plainColumn);
  return { ...layout, columns, tsvNull: "\\N", json: jsonWriter(names) };
}

/** Prints each result set as it comes; a CALL may have several. A statement that has none gives its outcome. */
export async function printResultSets(
  batches: AsyncIterable<RowBatch>,
  options: ResultLayout,
): Promise<SqlOutcome | undefined> {
  let names: string[] | undefined;
  let printer: RowPrinter<Cells> | undefined;
  let outcome: SqlOutcome | undefined;
  for await (const batch of batches) {
    if (batch.outcome) {
      outcome = { affectedRows: batch.outcome.affectedRows, insertId: batch.outcome.insertId };
      continue;
    }
    if (!printer || batch.columns !== names) {
      await printer?.end();
      names = batch.columns;
      printer = new RowPrinter(rowOptions(names, options));
    }
    await printer.add(batch.rows);
  }
  await printer?.end();
  return printer ? undefined : outcome;
}

export function outcomeLine({ affectedRows, insertId }: SqlOutcome): string {
  const affected = `${formatCount(affectedRows, "row")} affected`;
  return insertId ? `${affected}; insert id ${insertId}` : affected;
}
