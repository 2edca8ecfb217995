// A trigger outlives a column that it uses, and is dumped, but no server will make it again.
import { UsageError } from "../../../../text/errors.ts";
import { quote } from "../../../../text/quote.ts";
import { quoteName } from "../../escape.ts";
import type { Definition } from "../definitions.ts";
import { describeObject } from "../inventory.ts";
import { fullName, refusalOf, type Side } from "../side.ts";
import { isIdentifier, standsAt, tokenize } from "../../lexer.ts";

/** After anything else, `old.x` may be a table in a database called `old`. */
const BEFORE_VALUE = ["SET", "IF", "WHEN", "WHERE", "AND", "OR", "SELECT", "=", "<", ">", "+", "-", "*", "/", "(", ","];

function rowColumns({ sql, mode }: Definition): Set<string> {
  const tokens = tokenize(sql, mode);
  const columns = tokens.filter((token, index) => {
    const isOfRow = standsAt(tokens, index - 2, "NEW", ".") || standsAt(tokens, index - 2, "OLD", ".");
    if (!isOfRow || !isIdentifier(token)) return false;
    if (standsAt(tokens, index + 1, ".") || standsAt(tokens, index + 1, "(")) return false;
    return BEFORE_VALUE.some((text) => standsAt(tokens, index - 3, text));
  });
  return new Set(columns.map(({ text }) => text));
}

export async function refuseBrokenTriggers(source: Side, objects: Definition[]): Promise<void> {
  for (const object of objects) {
    const { kind, table } = object;
    if (kind !== "trigger" || table === null) continue;
    const columns = [...rowColumns(object)].map(quoteName);
    if (columns.length === 0) continue;
    const refusal = await refusalOf(source, `SELECT ${columns.join(", ")} FROM ${fullName(source, table)} LIMIT 0`);
    if (refusal?.code !== "ER_BAD_FIELD_ERROR") continue;
    throw new UsageError(`${describeObject(object)} uses a column that its table lacks: ${refusal.message}`, {
      hint: `Repair the trigger, or --exclude ${quote(table)}`,
    });
  }
}
