// Turns FIND into a regular expression, and says how it treats line ends.
import { UsageError } from "../../../text/errors.ts";
import { escapeRegExp } from "../../../text/quote.ts";
import { userRegExp } from "./regex-source.ts";

/** How the text to find is matched. */
export interface MatchOptions {
  /** FIND is a JavaScript regular expression, and WITH may have `$1`, `\1`, `$<name>`, `$&`, `\n`, `\r` and `\t`. */
  regex?: boolean;
  /** Match upper and lower case alike. */
  ignoreCase?: boolean;
}

export interface Pattern {
  regExp: RegExp;
  /** Whether it is given one line at a time, without its line end. */
  byLine: boolean;
  /** Whether a match might reach from one line into the next. */
  spansLines: boolean;
  namesCr: boolean;
  namesCrlf: boolean;
}

/** A line feed that is not part of a CRLF. */
export const BARE_LF = /(?<!\r)\n/g;

const ESCAPE = /\\(?:x\w\w|u\w{4}|c[A-Z]|[^])/g;
const CR_ESCAPE = /^\\(?:r|x0[dD]|u000[dD]|cM)$/;
const LF_ESCAPE = /^\\(?:n|x0[aA]|u000[aA]|cJ)$/;
const BRACKETS = /\\[^]|\[(?:\\[^]|[^\]\\])*\]/g;

/** The pattern with real line ends in place of their escapes. */
function withRealLineEnds(find: string): string {
  return find.replace(ESCAPE, (escape) => {
    if (CR_ESCAPE.test(escape)) return "\r";
    return LF_ESCAPE.test(escape) ? "\n" : escape;
  });
}

function literalRegExp(find: string, flags: string): RegExp {
  const withEitherLineEnd = escapeRegExp(find).replace(BARE_LF, "\r?\n");
  return new RegExp(withEitherLineEnd, `${flags}u`);
}

export function compilePattern(find: string, { regex, ignoreCase }: MatchOptions): Pattern {
  if (find === "") throw new UsageError("FIND is empty");
  const flags = ignoreCase ? "gi" : "g";
  const text = regex ? withRealLineEnds(find) : find;
  const namesCr = text.includes("\r");
  // In [^\r\n], the two are not a line end.
  const namesCrlf = (regex ? text.replace(BRACKETS, " ") : text).includes("\r\n");
  if (!regex) {
    return { regExp: literalRegExp(find, flags), byLine: false, spansLines: text.includes("\n"), namesCr, namesCrlf };
  }

  // As with perl -p, a pattern sees one line at a time, so `\s+$` cannot eat line ends, unless it names one.
  const byLine = !namesCr && !text.includes("\n");
  const lineFlag = byLine ? "s" : "m";
  return { regExp: userRegExp(find, flags + lineFlag), byLine, spansLines: !byLine, namesCr, namesCrlf };
}
