import { assignmentFinder, LINE_END, SECTION_LINE } from "./lines.ts";
import type { OldValue, Syntax } from "./types.ts";

/** Quoted parts may span lines. In `"C:\"` at the end of a line, the backslash is no escape. */
const PART = String.raw`"(?:\\"(?!$)|\\[^"]|[^"\\])*\\?"|'[^']*'|[^\s;]`;
const SWITCH = /^(on|off|yes|no|true|false)$/i;
const ERROR_LEVELS = /^[~(]*E_[A-Z_]+\)*( *[&|^] *[~( ]*E_[A-Z_]+\)*)*$/;
const PLAIN = /^[\w./,:@+-]*$/;
/** Bare, PHP would put something else in its place. Constants may be in any extension, so all capitals count. */
const KEYWORD_OR_CONSTANT = [/^(none|null)$/i, /^[A-Z_][A-Z\d_]+$/];

function spellings(value: string, old: OldValue): string[] {
  if (LINE_END.test(value)) return [];
  const inQuotes = `"${value.replace(/["\\]|\$(?=\{)/g, "\\$&")}"`;
  // These mean what they should only when bare.
  if (ERROR_LEVELS.test(value) && /error_reporting/.test(old.name)) return [value];
  if (SWITCH.test(value)) {
    const wasSwitch = SWITCH.test(old.source) || /^\d*$/.test(old.source);
    return [wasSwitch ? value : inQuotes];
  }
  const isWord = KEYWORD_OR_CONSTANT.some((pattern) => pattern.test(value));
  return [old.quote === "" && PLAIN.test(value) && !isWord ? value : inQuotes];
}

export const PHP: Syntax = {
  validName: /^[\w.-]+(\[[\w.-]*\])?$/,
  findAssignments: assignmentFinder({
    values: [String.raw`(?:[ \t]*(?:${PART}))*`],
    sectionLine: SECTION_LINE,
  }),
  spellings,
  lists: /^extension$|\[\]$/,
  settableLists: /^zend_extension$/,
  sections: { line: SECTION_LINE, top: "allowed", exceptions: /^(PATH|HOST)=/i },
  addBefore: /^[ \t]*\[(PATH|HOST)=/im,
};
