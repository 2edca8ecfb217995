// Only so much of TOML as changes a string, a number or a boolean, or adds one of the last two.
import { assignmentFinder } from "./lines.ts";
import type { OldValue, Syntax } from "./types.ts";

const TABLE_LINE = /^[ \t]*\[\[?(?<heading>[^\]\r\n]+)\]\]?[ \t]*(?:#.*)?$/gm;
const STRING = String.raw`"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\r\n])*"|'[^'\r\n]*'`;
const NUMBER = /^[+-]?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const BOOLEAN = /^(true|false)$/;

const findAssignments = assignmentFinder({
  name: String.raw`[\w."'-][^=\r\n]{0,500}?`,
  values: [STRING, String.raw`(?:[^#\r\n]*[^#\s])?`],
  sectionLine: TABLE_LINE,
});

/** The value keeps its type. */
function spellings(value: string, old: OldValue): string[] {
  if (old.quote !== "") return [JSON.stringify(value).replaceAll("\x7f", "\\u007f")];
  if (old.source === "") return BOOLEAN.test(value) || NUMBER.test(value) ? [value] : [];
  const type = BOOLEAN.test(old.source) ? BOOLEAN : NUMBER;
  return type.test(value) ? [value] : [];
}

function whyNotSettable(name: string, text: string): string | undefined {
  const assignments = findAssignments(text);
  const sourceOf = ({ start, end }: { start: number; end: number }): string => text.slice(start, end);
  const named = assignments.filter((assignment) => assignment.name === name).map(sourceOf);
  const isSimple = (source: string): boolean => /^["']/.test(source) || NUMBER.test(source) || BOOLEAN.test(source);
  if (!named.every(isSimple)) return "in TOML, only a string, a decimal number or a boolean can be set";
  // Arrays are not parsed, so the lines of a string in one would be taken for assignments.
  const longQuotesIn = (source: string): number => source.match(/"""|'''/g)?.length ?? 0;
  const strings = assignments.map(sourceOf).filter((source) => /^["']/.test(source));
  if (longQuotesIn(strings.join(" ")) === longQuotesIn(text.replace(/^[ \t]*#.*/gm, ""))) return undefined;
  return "this TOML has a multi-line string in an array, or in a comment";
}

export const TOML: Syntax = {
  validName: /^[\w.-]+$/,
  findAssignments,
  spellings,
  whyNotSettable,
  whyUnwritable: ({ source }) =>
    source === ""
      ? "a new TOML value needs a type, and this is no number or boolean"
      : "toml syntax has no way to write that value: it is not of the old value's type",
  refusesRepeats: true,
  repeatable: /./,
  sections: { line: TABLE_LINE, top: "unknown" },
};
