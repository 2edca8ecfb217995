import { isDeepStrictEqual } from "node:util";
import { ToolError } from "../../../text/errors.ts";
import { indentAt } from "./names.ts";
import { SYNTAXES, type SyntaxName } from "../syntax/table.ts";
import type { Assignment, OldValue } from "../syntax/types.ts";

export interface NewValue {
  value: string;
  syntaxName: SyntaxName;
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

/** The text with a value, already quoted, in one assignment. */
export function withSpelling(text: string, target: Assignment, spelling: string, syntaxName: SyntaxName): string {
  const { start, end, sign } = target;
  const syntax = SYNTAXES[syntaxName];
  let before = "";
  if (sign === "") before = syntax.sign ?? "=";
  else if (/\s=$/.test(sign ?? "") && /^\r?(\n|$)/.test(text.slice(start, start + 2)) && spelling !== "") before = " ";

  // A comment must not end up joined to the value.
  const followsSpace = /[ \t]/.test(text.charAt(end - 1));
  const commentFollows = text[end] === "#" || (text[end] === ";" && followsSpace);
  const after = commentFollows && !syntax.commentTouchesValue ? " " : "";
  return text.slice(0, start) + before + spelling + after + text.slice(end);
}

/** dotenv's rules have odd cases, so its own parser says whether this value, and every other, reads back. */
function dotenvReadsBack(text: string, target: Assignment, spelling: string, newValue: NewValue): boolean {
  // The target is renamed, so that a later assignment of the same name cannot hide it.
  const nameStart = text.lastIndexOf(target.name, target.start - 1);
  const nameEnd = nameStart + target.name.length;
  const parseRenamed = (whole: string): object =>
    newValue.parseDotenv(whole.slice(0, nameStart) + PROBE_NAME + whole.slice(nameEnd));
  const expected = { ...parseRenamed(text), [PROBE_NAME]: newValue.value };

  const edited = withSpelling(text, target, spelling, "dotenv");
  const reread = SYNTAXES.dotenv.findAssignments(edited).find(({ start }) => start >= target.start);
  const canBeSetAgain = reread !== undefined && edited.slice(reread.start, reread.end) === spelling;
  return canBeSetAgain && isDeepStrictEqual(parseRenamed(edited), expected);
}

function chooseSpelling(text: string, target: Assignment, newValue: NewValue): string | undefined {
  const { value, syntaxName, verbatim, lineEnd } = newValue;
  if (value.includes("\0")) return undefined;
  if (verbatim) return value;
  const spellings = SYNTAXES[syntaxName].spellings(value, oldValueOf(text, target));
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
  if (newValue.syntaxName === "toml") return "it is not of the old value's type";
  return newValue.syntaxName === "mysql" ? "it is too long" : "it would change how other lines are read";
}

/** The value, quoted so that it reads back the same from this assignment. */
export function spellValue(text: string, target: Assignment, newValue: NewValue): string {
  const spelling = chooseSpelling(text, target, newValue);
  if (spelling !== undefined) return spelling;
  const fault = faultIn(text, target, newValue);
  throw new ToolError(`${newValue.syntaxName} syntax has no way to write that value: ${fault}`, {
    hint: "If it is already quoted as the file needs, use --verbatim",
  });
}

/** Whether an assignment already has the value. */
export function holdsValue(text: string, assignment: Assignment, newValue: NewValue): boolean {
  const source = text.slice(assignment.start, assignment.end).trim();
  return source === chooseSpelling(text, assignment, newValue) || source === `"${newValue.value}"`;
}
