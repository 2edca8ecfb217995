// What the syntaxes share in which each assignment starts a line.
import type { Assignment, Syntax } from "./types.ts";

/** `[name]`, and perhaps a comment. */
export const SECTION_LINE = /^[ \t]*\[(?<heading>[ \t]*[^\s\]][^\]\r\n]*)\][ \t]*(?:[;#].*)?$/gm;

export const VALID_INI_NAME = /^[^\s=#;[]([^=\r\n]*[^\s=])?$/;
export const LINE_END = /[\r\n]/;

// Parts of the patterns that find assignments.
export const SPACES = String.raw`[ \t]*`;
export const EQUALS = `${SPACES}=${SPACES}`;
/** Its length is limited, so that a long line with no sign is given up quickly. */
const INI_NAME = String.raw`[^\s=#;[][^=\r\n]{0,500}?`;
export const REST_OF_LINE = String.raw`(?:.*\S)?`;
/** The rest of the line, and the next too if this one ends with a backslash. */
export const CONTINUED_LINE = String.raw`(?:\\\r?\n|\\.|[^\r\n])*`;

/** Each part is the source of a regular expression. */
interface LineParts {
  /** What may stand before the name. */
  prefix?: string;
  name?: string;
  sign?: string;
  /** Each matches one form of value, and stops short of a comment. */
  values: string[];
  sectionLine?: RegExp;
}

export function assignmentFinder(parts: LineParts): Syntax["findAssignments"] {
  const { prefix = SPACES, name = INI_NAME, sign = EQUALS, values, sectionLine } = parts;
  const assignmentLine = `^${prefix}(?<name>${name})(?<sign>${sign})(?<value>${values.join("|")})`;
  const pattern = new RegExp(sectionLine ? `${sectionLine.source}|${assignmentLine}` : assignmentLine, "gm");

  return (text) => {
    const assignments: Assignment[] = [];
    let section: string | undefined;
    for (const match of text.matchAll(pattern)) {
      const { heading, name, sign, value } = match.groups ?? {};
      if (heading !== undefined) section = heading.trim();
      if (name === undefined || value === undefined) continue;
      // After `NAME=` with no value, spaces belong to the comment.
      const matched = value === "" ? match[0].replace(/(?<=\S=)[ \t]+$/, "") : match[0];
      const end = match.index + matched.length;
      assignments.push({ name, start: end - value.length, end, section, sign });
    }
    return assignments;
  };
}

/** For a syntax with no quotes, whose reader trims each line. */
export function asOneTrimmedLine(value: string): string[] {
  if (LINE_END.test(value) || value !== value.trim()) return [];
  return [value];
}

export function inDoubleQuotes(value: string): string {
  return `"${value.replace(/["\\]/g, "\\$&")}"`;
}

export function escapeLineEnds(value: string): string {
  return value.replaceAll("\r", "\\r").replaceAll("\n", "\\n");
}

export function lowerCase(name: string): string {
  return name.toLowerCase();
}

/** The indentation of the line that a position is on. */
export function indentAt(text: string, position: number): string {
  const lineStart = text.lastIndexOf("\n", position - 1) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, position))?.[0] ?? "";
}
