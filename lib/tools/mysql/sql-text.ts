// Changes a query's text before it is sent.
import { UsageError } from "../../text/errors.ts";
import { formatCount } from "../../text/units.ts";
import { toLiteral, type SqlValue } from "./escape.ts";
import { splitSql } from "./lexer.ts";

/** Code that ends where LIMIT or OFFSET expects a number. */
const BEFORE_ROW_COUNT = /\b(limit|offset)\s+([\d?]+\s*,\s*)?$/i;
/** How far back to look for that, so that a query with many marks stays quick. */
const LOOK_BEHIND_CHARACTERS = 40;

export function applyRules(text: string, rules: readonly (readonly [string | RegExp, string])[]): string {
  let result = text;
  for (const [find, replacement] of rules) {
    // Only after a pattern does a $ in the replacement have a meaning.
    if (typeof find === "string") result = result.split(find).join(replacement);
    else result = result.replaceAll(find, replacement);
  }
  return result;
}

/** Passes each stretch of code through `change`, and keeps the strings, quoted names and comments between them. */
function changeCode(text: string, mode: string, change: (code: string) => string): string {
  let changed = "";
  for (const span of splitSql(text, mode)) changed += span.kind === "code" ? change(span.text) : span.text;
  return changed;
}

/** LIMIT takes no string, and all that comes from a command line is one. */
function isRowCount(value: unknown, code: string, offset: number): value is string {
  if (typeof value !== "string" || !/^\d+$/.test(value)) return false;
  const before = code.slice(Math.max(0, offset - LOOK_BEHIND_CHARACTERS), offset);
  return BEFORE_ROW_COUNT.test(before);
}

/** The text with each `?` that is outside strings, names and comments replaced by its value. */
export function fillMarks(text: string, values: readonly SqlValue[], mode = ""): string {
  let markCount = 0;

  function fillMark(_mark: string, offset: number, code: string): string {
    const value = values[markCount];
    markCount++;
    if (markCount > values.length) return "";
    const literal = isRowCount(value, code, offset) ? value : toLiteral(value);
    // The spaces keep it from joining up with what is beside it.
    return ` ${literal} `;
  }

  const filled = changeCode(text, mode, (code) => code.replaceAll("?", fillMark));
  if (markCount !== values.length) {
    const marks = formatCount(markCount, "? mark");
    throw new UsageError(`the query has ${marks} but ${formatCount(values.length, "value")}`);
  }
  return filled;
}

/** The text with each run of white space outside literals made one space. A line comment keeps its line end. */
export function foldSpace(text: string, mode = ""): string {
  return changeCode(text, mode, (code) => code.replace(/[ \t\r\n]+/g, " ")).trim();
}
