// Adapts the CREATE statement of a trigger, routine or event to its target. The body is never changed.
import { ToolError } from "../../../text/errors.ts";
import { quoteName } from "../escape.ts";
import { isIdentifier, standsAt, tokenize, type Token } from "../lexer.ts";

interface HeaderRules {
  /** The `sql_mode` that the statement was written in. */
  mode: string;
  keepsDefiner(user: string, host: string): boolean;
  disablesEvent(name: string): boolean;
}

interface Splice {
  start: number;
  end: number;
  text: string;
}

/** MariaDB keeps a trigger's header as it was typed, and `ON shop.t` would put the copy's trigger in `shop`. */
function dropQualifiers(tokens: Token[], triggerAt: number): Splice[] {
  const splices: Splice[] = [];

  /** Returns where the name ends. */
  function readName(index: number): number {
    const dotAt = isIdentifier(tokens[index]) ? index + 1 : index;
    const first = tokens[index];
    const name = tokens[dotAt + 1];
    if (!first || !standsAt(tokens, dotAt, ".") || !isIdentifier(name)) return index + 1;
    // After a dot even a keyword is a name, so alone it needs quotes.
    splices.push({ start: first.start, end: name.end, text: quoteName(name.text) });
    return dotAt + 2;
  }

  const nameAt = triggerAt + (standsAt(tokens, triggerAt + 1, "IF", "NOT", "EXISTS") ? 4 : 1);
  const timingAt = readName(nameAt);
  const onAt = tokens.findIndex((_, index) => index > timingAt && standsAt(tokens, index, "ON"));
  const hasTiming = standsAt(tokens, timingAt, "BEFORE") || standsAt(tokens, timingAt, "AFTER");
  if (!hasTiming || !standsAt(tokens, readName(onAt + 1), "FOR", "EACH", "ROW")) {
    throw new ToolError("cannot tell from a trigger's header which database it would go to");
  }
  return splices;
}

function disableEvent(tokens: Token[]): Splice[] {
  const enable = tokens.find((_, index) => standsAt(tokens, index - 1, "PRESERVE", "ENABLE"));
  return enable ? [{ start: enable.start, end: enable.end, text: "DISABLE" }] : [];
}

/** Any other statement comes back as it is. */
export function adaptHeader(sql: string, rules: HeaderRules): string {
  const tokens = tokenize(sql, rules.mode);
  if (!standsAt(tokens, 0, "CREATE")) return sql;
  const splices: Splice[] = [];
  let kindAt = standsAt(tokens, 1, "OR", "REPLACE") ? 3 : 1;

  if (standsAt(tokens, kindAt, "DEFINER", "=")) {
    // A role has no host.
    const clause = tokens.slice(kindAt, kindAt + (standsAt(tokens, kindAt + 3, "@") ? 5 : 3));
    const [keyword, , user, , host] = clause;
    if (keyword && user && !rules.keepsDefiner(user.text, host?.text ?? "")) {
      const { end } = host ?? user;
      splices.push({ start: keyword.start, end: sql[end] === " " ? end + 1 : end, text: "" });
    }
    kindAt += clause.length;
  }
  if (standsAt(tokens, kindAt, "TRIGGER")) splices.push(...dropQualifiers(tokens, kindAt));
  if (standsAt(tokens, kindAt, "EVENT") && rules.disablesEvent(tokens[kindAt + 1]?.text ?? "")) {
    splices.push(...disableEvent(tokens));
  }
  return splices.reduceRight((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), sql);
}
