// Reads FIND as a regular expression. What sed or Perl would read in another way is translated or refused, since
// JavaScript would quietly match something else.
import { reasonFor, UsageError } from "../../../text/errors.ts";

const POSIX_CLASSES: Record<string, string> = {
  alpha: "\\p{Alphabetic}",
  alnum: "\\p{Alphabetic}0-9",
  upper: "\\p{Uppercase}",
  lower: "\\p{Lowercase}",
  word: "\\w",
  digit: "0-9",
  xdigit: "0-9A-Fa-f",
  space: "\\s",
  blank: " \\t",
  punct: "\\p{P}\\p{S}",
  cntrl: "\\p{Cc}",
  graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
  print: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}",
};

/** An escape, or a bracket expression with any POSIX classes inside it. */
const TOKEN = /\\[^]|\[(?:\[([:=.])[^\]]*?\1\]|\\[^]|[^\]\\])*\]/g;
const IN_BRACKETS = /\\[^]|(?!^)\[([:=.])([^\]]*?)\1\]/g;
const BARE_CLASS = /^\[:(\w+):\]$/;
const MEANINGFUL_AFTER_BACKSLASH = /[\w^$\\.*+?()[\]{}|/]/;
/** Outside Unicode mode, a backslash before any other letter is ignored. */
const PLAIN_MODE_LETTERS = /[bBcdDfknrsStvwW]|x[\da-fA-F]{2}|u[\da-fA-F]{4}/y;

function notARegExp(reason: string, hint?: string): UsageError {
  return new UsageError(`FIND is not a regular expression: ${reason}`, { hint });
}

/** Unicode mode forbids needless escapes, such as \- and \", which people write all the time. */
function respellEscape(escape: string): string {
  const character = escape.charAt(1);
  if (!/[ -~]/.test(character) || MEANINGFUL_AFTER_BACKSLASH.test(character)) return escape;
  return `\\x${character.charCodeAt(0).toString(16)}`;
}

function translateBrackets(brackets: string): string {
  const bareName = BARE_CLASS.exec(brackets)?.[1];
  if (bareName !== undefined && Object.hasOwn(POSIX_CLASSES, bareName)) {
    throw notARegExp(`${brackets} needs a second pair of brackets`, `Write [${brackets}]`);
  }
  return brackets.replace(IN_BRACKETS, (token, mark: string | undefined, name: string) => {
    if (mark === undefined) return respellEscape(token);
    if (mark !== ":" || !Object.hasOwn(POSIX_CLASSES, name)) throw notARegExp(`there is no class ${token}`);
    return POSIX_CLASSES[name]!;
  });
}

function translate(find: string): string {
  return find.replace(TOKEN, (token) => (token.startsWith("\\") ? respellEscape(token) : translateBrackets(token)));
}

function refuseUnlessPlain(source: string): void {
  for (const { 0: token } of source.matchAll(TOKEN)) {
    if (token === "[]" || token === "[^]")
      throw notARegExp(`${token} ends at its first ]`, "Inside brackets, write \\]");
  }
  for (const { 0: escape, index } of source.matchAll(/\\[^]/g)) {
    PLAIN_MODE_LETTERS.lastIndex = index + 1;
    if (!/[a-z]/i.test(escape) || PLAIN_MODE_LETTERS.test(source)) continue;
    if (/p/i.test(escape)) throw notARegExp("a class of characters is unknown, or stands with a lone brace or bracket");
    throw notARegExp(`JavaScript has no ${escape}`);
  }
}

export function userRegExp(find: string, flags: string): RegExp {
  const source = translate(find);
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    // Unicode mode also forbids a lone brace, so it is worth trying without.
  }
  refuseUnlessPlain(source);
  try {
    return new RegExp(source, flags);
  } catch (cause) {
    // The message repeats the pattern before it gives the reason.
    throw notARegExp(reasonFor(cause).replace(/^.*: /s, "").toLowerCase());
  }
}
