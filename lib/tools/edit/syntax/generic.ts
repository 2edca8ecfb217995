// The syntaxes for files whose reader we do not know.
import {
  asOneTrimmedLine,
  assignmentFinder,
  CONTINUED_LINE,
  inDoubleQuotes,
  LINE_END,
  SECTION_LINE,
  SPACES,
  VALID_INI_NAME,
} from "./lines.ts";
import type { OldValue, Syntax } from "./types.ts";

const THEN_COMMENT_OR_END = `(?=${SPACES}(?:[#;]|$))`;
const DOUBLE_QUOTED = String.raw`"(?:\\.|[^"\\\r\n])*"${THEN_COMMENT_OR_END}`;
const SINGLE_QUOTED = String.raw`'(?:\\'|[^'\r\n])*'${THEN_COMMENT_OR_END}`;
/** Words, up to one that starts a comment. The first may be such as `#fff`. */
const BARE_WORDS = String.raw`(?:(?![#;](?:\s|$))\S(?:\S|[ \t]+(?=[^\s#;]))*)?`;

function iniSpellings(value: string, old: OldValue): string[] {
  if (LINE_END.test(value)) return [];
  const needsQuotes = /^[\s']|\s$|[#;"\\\t]/.test(value);
  if (old.quote === "" && !needsQuotes) return [value];
  const fitsSingleQuotes = !/['\\]/.test(value);
  if (old.quote === "'" && fitsSingleQuotes) return [`'${value}'`];
  return [inDoubleQuotes(value)];
}

const findIniAssignments = assignmentFinder({
  values: [DOUBLE_QUOTED, SINGLE_QUOTED, BARE_WORDS],
  sectionLine: SECTION_LINE,
});

/** Readers disagree on whether a backslash or a deeper indent continues a value. */
function mayContinue(text: string, end: number): boolean {
  const lineStart = text.lastIndexOf("\n", end - 1) + 1;
  const lines = /^([ \t]*)(.*)\r?\n([ \t]*)(.*)/.exec(text.slice(lineStart));
  const [, indent = "", line = "", nextIndent = "", nextLine = ""] = lines ?? [];
  if (line.endsWith("\\") && nextLine !== "") return true;
  return nextIndent.length > indent.length && /^[^#;[]/.test(nextLine) && !/^[\w. -]+=(?!=)/.test(nextLine);
}

export const INI: Syntax = {
  validName: VALID_INI_NAME,
  findAssignments: findIniAssignments,
  spellings: iniSpellings,
  sections: { line: SECTION_LINE, top: "unknown" },
  whyNotSettable(name, text) {
    const continues = findIniAssignments(text).some((found) => found.name === name && mayContinue(text, found.end));
    return continues ? "its value may go on in the next line, so name the file's dialect with --syntax" : undefined;
  },
};

export const RAW: Syntax = {
  validName: VALID_INI_NAME,
  findAssignments: assignmentFinder({
    prefix: String.raw`${SPACES}(?:export[ \t]+)?`,
    values: [CONTINUED_LINE],
    sectionLine: SECTION_LINE,
  }),
  spellings: (value) => (LINE_END.test(value) ? [] : [value]),
  sections: { line: SECTION_LINE, top: "unknown" },
};

export const KEY_VALUE: Syntax = {
  validName: /^\w[\w.-]*$/,
  findAssignments: assignmentFinder({
    name: String.raw`\w[\w.-]*`,
    sign: String.raw`[ \t]+|$`,
    values: [String.raw`(?:[^\s#](?:\S|[ \t]+(?=[^\s#]))*)?`],
  }),
  spellings: (value) => (/^$|(^|\s)#/.test(value) ? [] : asOneTrimmedLine(value)),
  caution: (value) =>
    /["'\\#]/.test(value) ? "that value was written with no quoting; if it needs some, choose a --syntax" : undefined,
  sign: " ",
  repeatable: /./,
};
