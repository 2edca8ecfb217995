import { isDeepStrictEqual } from "node:util";
import { ToolError } from "../../../text/errors.ts";
import { indentAt } from "../syntax/lines.ts";
import { SYNTAXES, type SyntaxName } from "../syntax/table.ts";
import type { Assignment, OldValue, Syntax } from "../syntax/types.ts";

export interface NewValue {
  value: string;
  syntaxName: SyntaxName;
  syntax: Syntax;
  verbatim: boolean | undefined;
  lineEnd: string;
  /** `parse` from the dotenv package, which the caller has loaded. */
  parseDotenv: (text: string) => Record<string, string>;
}

/** A name that no real file uses. */
const PROBE_NAME = "--toolshed--";

function oldValueOf(text: string, target: Assignment): OldValue {
  const source = text.slice(target.start, target.end);
  const quote = /^['"`]/.exec(source)?.[0] ?? "";
  const hasComment = /^[ \t]*#/.test(text.slice(target.end));
  return { ...target, source, quote, hasComment, indent: indentAt(text, target.start) };
}

/** A part of the text, and what takes its place. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Puts a value, already quoted, in one assignment. */
export function spliceFor(text: string, target: Assignment, spelling: string, syntax: Syntax): Splice {
  const { start, end, sign } = target;
  // A comment must not end up joined to the value.
  const followsSpace = /[ \t]/.test(text.charAt(end - 1));
  const commentFollows = text[end] === "#" || (text[end] === ";" && followsSpace);
  const after = commentFollows && !syntax.commentTouchesValue ? " " : "";
  if (spelling === "" && syntax.isBareFlag?.(oldValueOf(text, target))) {
    return { start: text.lastIndexOf(target.name, start - 1) + target.name.length, end, text: after };
  }

  let before = "";
  if (sign === "") before = syntax.sign ?? "=";
  else if (/\s=$/.test(sign ?? "") && /^\r?(\n|$)/.test(text.slice(start, start + 2)) && spelling !== "") before = " ";
  return { start, end, text: before + spelling + after };
}

/** The splices must be in order. */
export function withSplices(text: string, splices: Splice[]): string {
  const parts = splices.map((splice, index) => text.slice(splices[index - 1]?.end ?? 0, splice.start) + splice.text);
  return parts.join("") + text.slice(splices.at(-1)?.end ?? 0);
}

/** dotenv's rules have odd cases, so its own parser says whether this value, and every other, reads back. */
function dotenvReadsBack(text: string, target: Assignment, spelling: string, newValue: NewValue): boolean {
  // The target is renamed, so that a later assignment of the same name cannot hide it.
  const nameStart = text.lastIndexOf(target.name, target.start - 1);
  const nameEnd = nameStart + target.name.length;
  const parseRenamed = (whole: string): object =>
    newValue.parseDotenv(whole.slice(0, nameStart) + PROBE_NAME + whole.slice(nameEnd));
  const expected = { ...parseRenamed(text), [PROBE_NAME]: newValue.value };

  const edited = withSplices(text, [spliceFor(text, target, spelling, SYNTAXES.dotenv)]);
  const reread = SYNTAXES.dotenv.findAssignments(edited).find(({ start }) => start >= target.start);
  const canBeSetAgain = reread !== undefined && edited.slice(reread.start, reread.end) === spelling;
  return canBeSetAgain && isDeepStrictEqual(parseRenamed(edited), expected);
}

function chooseSpelling(text: string, target: Assignment, newValue: NewValue): string | undefined {
  const { value, syntax, syntaxName, verbatim, lineEnd } = newValue;
  if (value.includes("\0")) return undefined;
  if (verbatim) return value;
  const spellings = syntax.spellings(value, oldValueOf(text, target));
  if (syntaxName === "dotenv") return spellings.find((spelling) => dotenvReadsBack(text, target, spelling, newValue));
  // A shell would keep a carriage return as part of the value.
  return syntaxName === "sh" ? spellings[0] : spellings[0]?.replaceAll("\n", lineEnd);
}

/** What a syntax may be unable to hold. */
const FAULTS: [string, RegExp][] = [
  ["it has a NUL byte", /\0/g],
  ["it has a line break", /[\r\n]/g],
  ["it starts or ends with a space", /^\s|\s$/g],
  ["it ends with a backslash", /\\$/g],
  ["it has two spaces in a row", /\s\s/g],
  ["it has a quote mark", /["'`]/g],
  ["it has a backslash", /\\/g],
  ["it has a # that would start a comment", /#/g],
  ["it has a $ that starts no name", /\$/g],
  ["it starts with =", /^=/g],
];

/** Takes one kind of character out after another, until the value can be written. It never shows the value. */
function faultIn(text: string, target: Assignment, newValue: NewValue): string {
  let { value } = newValue;
  if (value === "") return "it is empty";
  for (const [fault, pattern] of FAULTS) {
    value = value.replace(pattern, "x");
    if (chooseSpelling(text, target, { ...newValue, value }) !== undefined) return fault;
  }
  return newValue.syntaxName === "mysql" ? "it is too long" : "it would change how other lines are read";
}

/** The value, quoted so that it reads back the same from this assignment. */
export function spellValue(text: string, target: Assignment, newValue: NewValue): string {
  const spelling = chooseSpelling(text, target, newValue);
  if (spelling !== undefined) return spelling;
  const { value, syntax, syntaxName } = newValue;
  const ownReason = /[\0\r\n]/.test(value) ? undefined : syntax.whyUnwritable?.(oldValueOf(text, target));
  const reason = ownReason ?? `${syntaxName} syntax has no way to write that value: ${faultIn(text, target, newValue)}`;
  throw new ToolError(reason, {
    hint: "To write it as given, with any quotes that it needs, use --verbatim. Or name a --syntax",
  });
}

/** Whether an assignment already has the value. */
export function holdsValue(text: string, assignment: Assignment, newValue: NewValue): boolean {
  const source = text.slice(assignment.start, assignment.end).trim();
  return source === chooseSpelling(text, assignment, newValue) || source === `"${newValue.value}"`;
}
