import { asOneTrimmedLine } from "./lines.ts";
import type { Assignment, Syntax } from "./types.ts";

const LOGICAL_LINE = /(?:\\\r?\n|\\.|[^\r\n])+/g;
const MODIFIERS = String.raw`^[ \t]*(?:(?:export|override|private)[ \t]+)*`;
/** Spaces before a comment are part of the value. */
const ASSIGNMENT = new RegExp(
  String.raw`${MODIFIERS}(?<name>[^\s:#=]+?)(?<sign>[ \t]*(?::{1,3}|[?+!])?=[ \t]*)(?<value>(?:\\[^]|[^#])*)`,
);
const DEFINE = new RegExp(String.raw`${MODIFIERS}define[ \t]+([^\s:?+!=]+)`);
const END_OF_DEFINE = /^[ \t]*endef\b/;
/** These do not end a recipe. */
const COMMENT_OR_CONDITIONAL = /^\s*(#|$|(ifn?eq|ifn?def|else|endif)\b)/;
/** A rule, a conditional, a directive or a `:=` may need the variable's value at once. */
const FIRST_USE = /(?<!\\\r?\n)^(?: *(?:ifn?eq|ifn?def|define|-?include)\b|[^=#\n]*(?::(?!:*=)|[:!]=.*[$\\]))/m;

interface Makefile {
  assignments: Assignment[];
  /** The names that a `define` block or `!=` gives a value. */
  computed: Set<string>;
}

function scan(text: string): Makefile {
  const makefile: Makefile = { assignments: [], computed: new Set() };
  let defineDepth = 0;
  let isInRule = false;
  for (const { 0: line, index } of text.matchAll(LOGICAL_LINE)) {
    if (isInRule && line.startsWith("\t")) continue;
    const defined = DEFINE.exec(line)?.[1];
    if (defined !== undefined) {
      makefile.computed.add(defined);
      defineDepth++;
      isInRule = false;
    }
    if (defineDepth > 0) {
      if (END_OF_DEFINE.test(line)) defineDepth--;
      continue;
    }
    if (COMMENT_OR_CONDITIONAL.test(line)) continue;

    const match = ASSIGNMENT.exec(line);
    isInRule = !match && line.includes(":");
    if (!match) continue;
    const { name = "", sign = "", value = "" } = match.groups ?? {};
    if (sign.includes("!")) makefile.computed.add(name);
    const end = index + match[0].length;
    makefile.assignments.push({ name, sign, start: end - value.length, end });
  }
  return makefile;
}

function spellings(value: string): string[] {
  if (value.endsWith("\\")) return [];
  return asOneTrimmedLine(value.replace(/\$/g, "$&$&").replace(/(\\*)#/g, "$1$1\\#"));
}

export const MAKE: Syntax = {
  validName: /^[\w.-]+$/,
  findAssignments: (text) => scan(text).assignments,
  spellings,
  caution: (value) =>
    /\$[({]/.test(value) ? "each $ was written as $$; for a reference such as $(CC), use --verbatim" : undefined,
  whyNotSettable(name, text) {
    if (/^\.RECIPEPREFIX\b/m.test(text)) return "with .RECIPEPREFIX, recipes cannot be told from assignments";
    return scan(text).computed.has(name) ? "it gets its value from a define block or from !=" : undefined;
  },
  commentTouchesValue: true,
  appendSign: "+=",
  addBefore: FIRST_USE,
};
