// Finds the values that a dump cannot carry. They are changed before we see them, so no checksum of ours would tell.
import { quote } from "../../../../text/quote.ts";
import { quoteName } from "../../escape.ts";
import type { DbColumn } from "../inventory.ts";
import { fullName, refusalOf, type Side } from "../side.ts";
import type { CopyOptions } from "../types.ts";

interface Loss {
  /** A condition that holds for a row that would be changed. */
  test: string;
  reason: string;
}

/** Every value in these comes back from UTF-8 as it was. */
const EXACT_CHARSET = /^(utf8|utf8mb3|utf8mb4|latin1|binary)$/;
/** These have characters that utf8mb3 lacks. */
const WIDE_CHARSET = /^(utf8mb4|utf16|utf16le|utf32|gb18030)$/;
const GENERATED = /(VIRTUAL|STORED) GENERATED/;

/** The server writes a FLOAT with six digits, and so a dump does. It can take nine to tell two of them apart. */
function isRoundedSql(value: string, { hasFloatCast }: { hasFloatCast: boolean }): string {
  const text = `CAST(${value} AS CHAR)`;
  // Comparing as DOUBLE finds every rounded value, and some exact ones too.
  const readBack = hasFloatCast ? `CAST(${text} AS FLOAT)` : text;
  return `${value} + 0e0 <> ${readBack} + 0e0`;
}

function isGarbledSql(value: string, { charset, through }: { charset: string; through: string }): string {
  const readBack = `CONVERT(CONVERT(${value} USING ${through}) USING ${quoteName(charset)})`;
  return `CAST(${value} AS BINARY) <> CAST(${readBack} AS BINARY)`;
}

function possibleLosses(column: DbColumn, server: { hasFloatCast: boolean; allowRounding?: boolean }): Loss[] {
  const { type, fullType, charset, extra } = column;
  const value = quoteName(column.name);
  const losses: Loss[] = [];
  // A definition is written in utf8mb3, with a question mark for each character that this lacks.
  if (charset && fullType.includes("?")) {
    const reason = "a dump writes an emoji or the like in an ENUM or a SET as ?, and some rows here have one";
    losses.push({ test: isGarbledSql(value, { charset, through: "utf8mb3" }), reason });
  }
  // The target works these out for itself.
  if (GENERATED.test(extra)) return losses;
  if (type === "float") {
    const reason = `a dump keeps only six digits of a FLOAT, and some in ${quote(column.name)} need more`;
    const cure = "; make it a DOUBLE, or accept that with --allow-rounding";
    losses.push({ test: isRoundedSql(value, server), reason: server.allowRounding ? reason : reason + cure });
  }
  if (charset && !EXACT_CHARSET.test(charset)) {
    const reason = `a dump is in UTF-8, and some ${charset} text here would not come back from it the same`;
    losses.push({ test: isGarbledSql(value, { charset, through: "utf8mb4" }), reason });
  }
  return losses;
}

/** Reads the table once, and only as far as the first such row. */
async function firstLoss(source: Side, table: string, losses: Loss[]): Promise<Loss | undefined> {
  const cases = losses.map(({ test }, index) => `WHEN ${test} THEN ${index}`);
  const which = `CASE ${cases.join(" ")} END`;
  const select = `SELECT ${which} FROM ${fullName(source, table)} WHERE ${which} IS NOT NULL LIMIT 1`;
  const index = (await source.connection.rawQuery<number>(select)).next();
  return index === undefined ? undefined : losses[index];
}

/** For each table with a value in one of `columns` that would not be read back as it is, the reason. */
export async function findLosses(
  source: Side,
  columns: DbColumn[],
  { allowRounding }: CopyOptions,
): Promise<Map<string, string>> {
  const hasFloatCast = (await refusalOf(source, "SELECT CAST(0 AS FLOAT)")) === undefined;
  const byTable = new Map<string, Loss[]>();
  for (const column of columns) {
    const losses = possibleLosses(column, { hasFloatCast, allowRounding });
    if (losses.length > 0) byTable.set(column.table, [...(byTable.get(column.table) ?? []), ...losses]);
  }
  const reasons = new Map<string, string>();
  for (const [table, losses] of byTable) {
    const loss = await firstLoss(source, table, losses);
    if (loss) reasons.set(table, loss.reason);
  }
  return reasons;
}

export function mayBeRounded({ type }: DbColumn, { allowRounding }: CopyOptions): boolean {
  return allowRounding === true && type === "float";
}

/** A default is written in utf8mb3 too. Once it has been, a question mark cannot be told from a lost character. */
export function doubtfulDefinitions(columns: DbColumn[]): string[] {
  const doubtful = columns.filter(({ charset, fullType, shownDefault }) => {
    return WIDE_CHARSET.test(charset ?? "") && `${fullType}${shownDefault}`.includes("?");
  });
  return doubtful.map(({ table, name }) => {
    return `${quote(table)}: if a ? in the definition of ${quote(name)} stands for an emoji or the like, that is lost`;
  });
}
