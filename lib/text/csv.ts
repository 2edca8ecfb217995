// Reads a table as spreadsheets save it.
import { isUtf8 } from "node:buffer";
import type * as CsvParse from "csv-parse/sync";
import { decodeAs, decodeDocument, detectEncoding, hasMultiByteUtf8 } from "./decode.ts";
import { reasonFor, ToolError, UsageError } from "./errors.ts";
import { escapeRegExp, quote } from "./quote.ts";
import { formatCount } from "./units.ts";

export interface CsvOptions {
  /** Default: what a first line of `sep=;` says, or else whichever of tab, `;`, `,` and `|` fits the first rows. */
  separator?: string;
  /** Such as `gbk` or `windows-1250`. Default: UTF-8 or UTF-16 if the bytes are that, and otherwise Windows-1252. */
  encoding?: string;
  /** Told if the encoding was guessed, or if rows with fewer cells than the header were filled up with empty ones. */
  warn?: (message: string) => void;
}

interface CsvRecord {
  record: string[];
  info: { lines: number };
}

type Row = Record<string, string>;
type RecordReader = (separator: string, limit?: number) => CsvRecord[];

/** A comma comes late, since it is also the one most often found inside a value. */
const SEPARATORS = ["\t", ";", ",", "|"];
const RECORDS_TO_SAMPLE = 20;
/** Excel's way to name the separator. Saved again, the line may be quoted, or padded with empty cells. */
const SEPARATOR_LINE = /^\s*"?sep=([^\r\n"])"?[,;\t|]*(?=[\r\n]|$)/i;

function decodeTable(bytes: Buffer, { encoding, warn }: CsvOptions): string {
  if (encoding !== undefined) {
    const text = decodeAs(encoding, bytes);
    if (text === undefined) throw new UsageError(`there is no encoding called ${quote(encoding)}`);
    return text;
  }
  // Valid UTF-8 beside invalid bytes means damage, or a code page other than Windows-1252.
  const isNotUnicode = detectEncoding(bytes) === "utf8" && !isUtf8(bytes);
  if (isNotUnicode && hasMultiByteUtf8(bytes)) {
    throw new ToolError("the input is only partly UTF-8", { hint: 'Name its encoding, as in { encoding: "gbk" }' });
  }
  if (isNotUnicode) {
    warn?.('the input is not UTF-8, so it was read as Windows-1252. To choose, use stdin.csv({ encoding: "NAME" })');
  }
  return decodeDocument(bytes, []);
}

/**
 * Puts right the two liberties that spreadsheets allow: blanks before a quoted cell, and a quote within a bare one.
 * The parser's own `relax_quotes` would also let a quote that is never closed swallow the next row.
 */
function withStrictQuotes(text: string, separator: string): string {
  const boundary = `${escapeRegExp(separator)}|\\r|\\n`;
  const quotedCell = ` *("[^"]*(?:""[^"]*)*")(?=${boundary}|$)`;
  const bareCell = `(?!")(?:(?!${boundary})[^])+`;
  const cells = new RegExp(`(?<=^|${boundary})(?:${quotedCell}|${bareCell})`, "g");
  const inQuotes = (cell: string): string => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  return text.replace(cells, (cell, quoted: string | undefined) => quoted ?? inQuotes(cell));
}

function recordReader(textFor: (separator: string) => string, parse: typeof CsvParse.parse): RecordReader {
  return (separator, limit) => {
    const records = parse(textFor(separator), {
      delimiter: separator,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      skip_records_with_empty_values: true,
      // Tab-separated files are often written with no quoting at all.
      relax_quotes: separator === "\t",
      info: true,
      to: limit,
    });
    return records as unknown as CsvRecord[];
  };
}

/** How many cells each of the first records has with this separator. Empty if they cannot be read with it. */
function sampleWidths(read: RecordReader, separator: string): number[] {
  try {
    return read(separator, RECORDS_TO_SAMPLE).map(({ record }) => record.length);
  } catch {
    return [];
  }
}

function detectSeparator(read: RecordReader): string {
  const samples = SEPARATORS.map((separator) => ({ separator, widths: sampleWidths(read, separator) }));
  const inHeader = samples.filter(({ widths }) => (widths[0] ?? 0) > 1);
  const fitting = inHeader.find(({ widths }) => widths.every((width) => width === widths[0]));
  // Where none fits, the likeliest one is taken, so that the error names the line that is wrong. That is the header
  // if it is really a title.
  const inEveryRow = samples.find(({ widths }) => widths.length > 1 && widths.slice(1).every((width) => width > 1));
  return (fitting ?? inHeader[0] ?? inEveryRow)?.separator ?? ",";
}

/** Each name with its column's index. A column with no name and no values, as spreadsheets leave, is dropped. */
function readHeader({ record, info }: CsvRecord, rows: CsvRecord[]): Map<string, number> {
  const columns = new Map<string, number>();
  for (const [index, cell] of record.entries()) {
    const name = cell.trim();
    if (name === "" && rows.every((row) => !row.record[index])) continue;
    // Only the first may be nameless, as a table's row labels are.
    if (name === "" && index > 0) {
      throw new ToolError(`column ${index + 1} has no name in line ${info.lines}`, {
        hint: "Is that line the header?",
      });
    }
    if (columns.has(name)) throw new ToolError(`two columns are called ${quote(name)}`);
    columns.set(name, index);
  }
  return columns;
}

function refuseExtraCells({ record, info }: CsvRecord, header: CsvRecord): void {
  const width = header.record.length;
  if (record.slice(width).every((cell) => cell === "")) return;
  const cells = formatCount(record.length, "cell");
  throw new ToolError(`line ${info.lines} has ${cells}, but the header in line ${header.info.lines} has ${width}`, {
    hint: "The first line must be the header. If the separator was misread, pass { separator }",
  });
}

function readTable(read: RecordReader, { separator = detectSeparator(read), warn }: CsvOptions): Row[] {
  let records: CsvRecord[];
  try {
    records = read(separator);
  } catch (cause) {
    throw new ToolError(`the input is not valid CSV: ${reasonFor(cause)}`, { cause });
  }
  const header = records.shift();
  if (!header) return [];
  for (const row of records) refuseExtraCells(row, header);
  const short = records.filter(({ record }) => record.length < header.record.length);
  if (short[0]) {
    const count = formatCount(short.length, "row");
    warn?.(`filled up ${count} with fewer cells than the header, starting with line ${short[0].info.lines}`);
  }
  const columns = [...readHeader(header, records)];
  return records.map(({ record }) => Object.fromEntries(columns.map(([name, index]) => [name, record[index] ?? ""])));
}

/** An object for each row, keyed by the header. The text may be UTF-8, UTF-16 or Windows-1252. */
export async function parseCsv(bytes: Buffer, options: CsvOptions = {}): Promise<Row[]> {
  const { parse } = await import("csv-parse/sync");
  const text = decodeTable(bytes, options);
  const table = text.replace(SEPARATOR_LINE, "");
  const tableOptions = { ...options, separator: options.separator ?? SEPARATOR_LINE.exec(text)?.[1] };
  const asItIs = recordReader(() => table, parse);
  const mended = recordReader((separator) => withStrictQuotes(table, separator), parse);
  // As it is first, since misplaced quotes are what rules out a wrong separator.
  try {
    return readTable(asItIs, tableOptions);
  } catch {
    return readTable(mended, tableOptions);
  }
}
