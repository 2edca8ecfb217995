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

const NEEDS_QUOTES = /^[\s']|\s$|[#;"\\\t]/g;

function iniSpellings(value: string, old: OldValue): string[] {
  if (LINE_END.test(value)) return [];
  if (old.quote === "" && !value.match(NEEDS_QUOTES)) return [value];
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

/** For an unknown reader, which may take quotes for part of the value. The values in `text` show what it does. */
export function iniAsIn(text: string): Syntax {
  const sources = findIniAssignments(text).map(({ start, end }) => text.slice(start, end));
  const bare = sources.filter((source) => !/^["']/.test(source));
  const usesQuotes = bare.length < sources.length;
  const quotesSpaces = usesQuotes && !bare.some((source) => source.includes(" "));
  const bareText = bare.join("");

  function spellings(value: string, old: OldValue): string[] {
    if (old.quote !== "" || LINE_END.test(value)) return iniSpellings(value, old);
    const special = value.match(NEEDS_QUOTES) ?? [];
    const isNewPhrase = old.source === "" && value.includes(" ");
    if (special.length === 0) return [isNewPhrase && quotesSpaces ? inDoubleQuotes(value) : value];
    const startsComment = /(^|\s)[#;]/.test(value);
    if (!startsComment && special.every((mark) => /\S/.test(mark) && bareText.includes(mark))) return [value];
    return usesQuotes ? iniSpellings(value, old) : [];
  }
  const whyUnwritable = (): string => "its dialect is unknown, and no value in it shows whether this one needs quotes";
  return { ...INI, spellings, whyUnwritable };
}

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
