// How the value of a one-liner is shown: as text, or as rows for `report`.
import { formatNumber, toJson, type ReportOptions, type RowFormat } from "../../script/mod.ts";
import { cellText, isRecord } from "../../script/rows/column.ts";
import { isCommandResult } from "../../script/stdout.ts";
import { isCountResult } from "./counts.ts";
import { explainFailure } from "./evaluate.ts";

type Items = Iterable<unknown> | AsyncIterable<unknown>;

type Shown = { text: Iterable<string> | AsyncIterable<string> } | { rows: Items; options: ReportOptions<never> };

interface ShowOptions {
  /** What was asked for, if anything was. */
  format: RowFormat | undefined;
  onTerminal: boolean;
}

function asLine(text: string): string {
  return text.endsWith("\n") ? text : `${text}\n`;
}

/** A command's result stands for its output. */
export function plainItem(item: unknown): unknown {
  return isCommandResult(item) ? item.stdout.replace(/\n$/, "") : item;
}

function isList(value: unknown): value is Items {
  if (!(value instanceof Object) || value instanceof Map) return false;
  return Symbol.asyncIterator in value || Symbol.iterator in value;
}

async function* itemsOf(list: Items): AsyncGenerator<unknown> {
  try {
    for await (const item of list) yield plainItem(item);
  } catch (error) {
    throw explainFailure(error);
  }
}

function showCounts(counts: Record<string, number>, format: RowFormat): Shown {
  const rows = Object.entries(counts)
    .map(([value, count]) => ({ value, count }))
    .sort((one, other) => other.count - one.count);
  if (format !== "table") return { rows, options: { format } };
  const count = { title: "count", text: (row: { count: number }) => formatNumber(row.count) };
  return { rows, options: { format, columns: [count, { title: "value", align: "left" }] } };
}

function isTableRow(item: unknown): boolean {
  if (Array.isArray(item)) return item.length > 0;
  return isRecord(item) && Object.keys(item).length > 0 && !(item instanceof Error);
}

async function showList(list: Items, { format, onTerminal }: ShowOptions): Promise<Shown> {
  const items: unknown[] = [];
  for await (const item of itemsOf(list)) items.push(item);
  if (format !== undefined) return { rows: items, options: { format } };
  if (items.every((item) => typeof item === "string")) return { text: [items.map((item) => `${item}\n`).join("")] };
  return { rows: items, options: { format: onTerminal && items.every(isTableRow) ? "table" : "json" } };
}

async function* linesOf(items: AsyncIterable<unknown>): AsyncGenerator<string> {
  for await (const item of items) yield `${typeof item === "string" ? item : toJson(item, 0)}\n`;
}

/** It may never end, so its first item decides the form. */
async function showGenerator(generator: Items, { format, onTerminal }: ShowOptions): Promise<Shown> {
  const items = itemsOf(generator);
  if (format !== undefined) return { rows: items, options: { format } };
  const first = await items.next();
  if (first.done) return { text: [] };

  async function* all(): AsyncGenerator<unknown> {
    yield first.value;
    yield* items;
  }
  if (typeof first.value === "string") return { text: linesOf(all()) };
  return { rows: all(), options: { format: onTerminal && isTableRow(first.value) ? "table" : "json" } };
}

/**
 * A string as it is, a list of strings one per line, a command's result as its output, and anything else as JSON. On
 * a terminal, rows and counts are tables.
 */
export async function showValue(value: unknown, options: ShowOptions): Promise<Shown> {
  const { format, onTerminal } = options;
  if (value === undefined) return { text: [] };
  if (typeof value === "function") return { text: [asLine(String(value))] };
  if (isCommandResult(value)) return { text: [format === "json" ? asLine(toJson(value.stdout)) : value.stdout] };
  if (Array.isArray(value) || value instanceof Set || value instanceof Uint8Array) return showList(value, options);
  if (isList(value)) return showGenerator(value, options);

  if (isCountResult(value) && format !== "json" && (format !== undefined || onTerminal)) {
    return showCounts(value, format ?? "table");
  }
  if (format === undefined || format === "json") {
    return { text: [asLine(typeof value === "string" && format === undefined ? value : toJson(value))] };
  }
  return { rows: value instanceof Map ? [...value] : [value], options: { format } };
}

/** One line for one value of `--each`: a list's items with tabs between them, and an object as JSON. */
export function eachValueLine(value: unknown): string {
  if (typeof value === "string") return `${value}\n`;
  if (isCommandResult(value)) return value.stdout === "" ? "" : asLine(value.stdout);
  return `${Array.isArray(value) ? value.map(cellText).join("\t") : cellText(value)}\n`;
}
