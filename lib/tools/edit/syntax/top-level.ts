// Files that are more than a list of settings: source code, and configs with blocks. Only their plainest lines are set.
import { INI } from "./generic.ts";
import { indentAt, LINE_END, VALID_INI_NAME } from "./lines.ts";
import type { Assignment, OldValue, Syntax } from "./types.ts";

/** The first and the last line of a block, in braces or as Apache writes them. */
const BLOCK_EDGE = /^[ \t]*(?:(?<opens>(?:[^\s#}].*)?\{|<\w[^>\n]*>)|\};?|<\/\w+>)[ \t]*(?:#.*)?$/gm;
const LONG_STRING = /("""|''')[^]*?\1/g;
/** What can stand without quotes, whatever was there before. */
const LITERAL = /^(-?\d+(\.\d+)?|True|False|None|true|false|null|nil|\[.*\]|\{.*\}|\(.*\))$/;

type Range = [start: number, end: number];

function blocksIn(text: string): Range[] {
  const blocks: Range[] = [];
  let depth = 0;
  for (const { index, groups } of text.matchAll(BLOCK_EDGE)) {
    if (groups?.opens !== undefined && depth === 0) blocks.push([index, text.length]);
    if (groups?.opens === undefined && depth === 1) blocks.at(-1)![1] = index;
    depth = Math.max(0, depth + (groups?.opens === undefined ? -1 : 1));
  }
  return blocks;
}

/** Both lists are in order. */
function outside(ranges: Range[], assignments: Assignment[]): Assignment[] {
  let next = 0;
  return assignments.filter(({ start }) => {
    while (next < ranges.length && ranges[next]![1] <= start) next++;
    return start < (ranges[next]?.[0] ?? Infinity);
  });
}

export function outsideBlocks(syntax: Syntax): Syntax {
  return { ...syntax, findAssignments: (text) => outside(blocksIn(text), syntax.findAssignments(text)) };
}

/** Those at the left margin, and those that are the only one of their name, as a constant in a module is. */
function sourceAssignments(text: string): Assignment[] {
  const strings = [...text.matchAll(LONG_STRING)].map(({ 0: string, index }): Range => [
    index + 1,
    index + string.length,
  ]);
  const all = outside(strings, INI.findAssignments(text));
  const counts = new Map<string, number>();
  for (const { name } of all) counts.set(name, (counts.get(name) ?? 0) + 1);
  const plain = all.filter(({ name, start }) => counts.get(name) === 1 || indentAt(text, start) === "");
  return plain.map((assignment) => ({ ...assignment, section: undefined }));
}

/** Whether a value is sure to end where it seems to. */
function isWhole(source: string): boolean {
  const code = source.replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g, "s");
  const count = (pattern: RegExp): number => code.match(pattern)?.length ?? 0;
  const isBalanced = count(/[([{]/g) === count(/[)\]}]/g);
  return isBalanced && !/^("""|''')/.test(source) && !/["'`#;]|\/\/|^=|[^\w)\]}]$/.test(code);
}

function sourceSpellings(value: string, { quote }: OldValue): string[] {
  if (LINE_END.test(value)) return [];
  if (quote === "") return LITERAL.test(value) ? [value] : [];
  // Some languages fill these in, and each escapes them in its own way.
  if (quote === '"' && /[$@]\w|[#$]\{/.test(value)) return /['\\]/.test(value) ? [] : [`'${value}'`];
  return [quote + value.replaceAll("\\", "\\\\").replaceAll(quote, `\\${quote}`) + quote];
}

export const SOURCE_CODE: Syntax = {
  validName: VALID_INI_NAME,
  findAssignments: sourceAssignments,
  spellings: sourceSpellings,
  whyUnwritable: () => "it is source code, where only a string can be set to text",
  whyNotSettable(name, text) {
    const all = sourceAssignments(text);
    if (
      !all.some(({ name: other, start }) => /^\w+$/.test(other) && (other === name || indentAt(text, start) === ""))
    ) {
      return "it is source code with no simple assignments";
    }
    const isSimple = all.every((found) => found.name !== name || isWhole(text.slice(found.start, found.end)));
    return isSimple ? undefined : "it is source code, and this is not a simple assignment on one line";
  },
};
