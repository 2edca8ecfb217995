// Writes a value so that the shell reads back exactly its text, in whatever place it stands.
import { ToolError } from "../../text/errors.ts";
import { escapeStrayBytes, isPlainWord, shellQuote } from "../../text/quote.ts";
import { framesAtEnd, mayEndDocument, type Frame, type HereDocument } from "./places.ts";
import { codeForSecondShell } from "./second-shell.ts";

/** The text of the command around a value. */
export interface Surroundings {
  before: string;
  /** Up to the next value, or with a line end added if there is none. */
  after: string;
  /** All of the command's own text, without its values. */
  template: string;
}

/** Its message completes "the value ...". */
export class BadValue extends ToolError {}

function unsafe(problem: string): BadValue {
  return new BadValue(problem, { hint: 'Pass it with input, or with addEnv and use it as "$NAME"' });
}

/** In these, shells differ about quotes, or read the text twice. A value may have no character that could matter. */
const FRAGILE_KINDS: Frame["kind"][] = ["backticks", "parameter", "subscript", "comment"];
const SYNTAX_CHARACTER = /[\\`'"$(){}[\]\n\udc80-\udcff]/u;

/** bash does arithmetic on these words after it has removed their quotes, and so runs the command in `a[$(command)]`. */
const ARITHMETIC = /\(\(|\$\[|\$\{\w+(\[|:[^-=+?])|\s-(eq|ne|[lg][te]|v|i)\s|\b(let|declare|typeset|read|unset)\s/;
/** bash expands the word after `>&` twice. */
const DUPLICATION_TARGET = />& *(?![\d-])[^\s;|)]*$/;

function inSingleQuotes(text: string): string {
  return shellQuote(text).replace(/^'(.*)'$/s, "$1");
}

function inDoubleQuotes(text: string): string {
  return escapeStrayBytes(text.replace(/[\\$`"]/g, "\\$&"));
}

function inDocument(text: string, { isLiteral }: HereDocument): string {
  if (!isLiteral) return escapeStrayBytes(text.replace(/[\\$`]/g, "\\$&"));
  if (!text.isWellFormed()) throw unsafe("is not UTF-8, and stands in a quoted here-document");
  return text;
}

function hasCommandInSubscript(text: string): boolean {
  const subscriptStart = text.search(/\w\[/);
  return subscriptStart !== -1 && /\$[({]|`/.test(text.slice(subscriptStart, text.lastIndexOf("]")));
}

/** The `$` or `$name` that a value would run into. */
function variableBefore({ kind, document }: Frame, before: string): string | undefined {
  if (kind === "single quotes" || document?.isLiteral) return undefined;
  const withoutPairs = before.replace(/\\.|\$\$/gs, " ");
  return /\$([A-Za-z_]\w*)?$/.exec(withoutPairs)?.[0];
}

function refuseIfFragile(text: string, frames: Frame[], { before, template }: Surroundings): void {
  const { kind } = frames.at(-1)!;
  if (variableBefore(frames.at(-1)!, before) === "$") throw unsafe("follows a $, which would evaluate it");
  if (kind === "arithmetic" || (hasCommandInSubscript(text) && ARITHMETIC.test(template))) {
    throw unsafe("would be evaluated as arithmetic");
  }
  const isFragile = frames.some((frame) => FRAGILE_KINDS.includes(frame.kind));
  const isExpandedTwice = DUPLICATION_TARGET.test(before);
  if ((isFragile || isExpandedTwice) && SYNTAX_CHARACTER.test(text)) {
    throw unsafe("has a character that the shell could act on there");
  }
}

/** dash loses a byte that is not ASCII if the line matches the delimiter up to there. */
function isMisreadByDash(line: string, { delimiter }: HereDocument): boolean {
  const asciiStart = /^\t*([\0-\x7f]+)[^\0-\x7f]/.exec(line)?.[1];
  return asciiStart !== undefined && delimiter.startsWith(asciiStart);
}

/** The shell cuts a here-document into lines before it looks at any quotes. */
function refuseIfDocumentChanges(quoted: string, frames: Frame[], { before, after }: Surroundings): void {
  const document = frames.find((frame) => frame.document)?.document;
  if (!document) return;
  const lineStart = before.slice(before.lastIndexOf("\n") + 1);
  const wholeLines = `${lineStart}${quoted}${after.slice(0, after.indexOf("\n") + 1)}`.split("\n").slice(0, -1);
  if (wholeLines.some((line) => mayEndDocument(line, document))) {
    throw unsafe(`would end its here-document, with the line ${document.delimiter}`);
  }
  if (wholeLines.some((line) => isMisreadByDash(line, document))) {
    throw unsafe(`has a line that starts like ${document.delimiter}, which dash would damage`);
  }
  const startsLine = /^\t*$/.test(lineStart);
  if (document.stripsTabs && `${startsLine ? "\n" : ""}${quoted}`.includes("\n\t")) {
    throw unsafe("has a line that starts with a tab, which <<- would remove");
  }
  if (!frames.at(-1)!.document && quoted.includes("\n")) {
    throw unsafe("has several lines, and stands in a command inside a here-document");
  }
}

function quoteIn({ kind, document }: Frame, text: string): string {
  if (document) return inDocument(text, document);
  if (kind === "single quotes") return inSingleQuotes(text);
  if (kind === "double quotes") return inDoubleQuotes(text);
  // Inside "${name:-...}", single quotes would be part of the text.
  if (kind === "parameter" && !isPlainWord(text)) return `"${text}"`;
  return shellQuote(text);
}

/** What keeps `$dir` and a value `x` from becoming `$dirx`, and the 2 of `echo ${2}>file` from meaning stderr. */
function separatorBefore(frame: Frame, { before, after }: Surroundings): string {
  const mayBeDescriptor = frame.kind === "command" && /^[<>](?!&)/.test(after) && /(?<!\bexec)\s$/.test(before);
  if (mayBeDescriptor) return '""';
  const variable = variableBefore(frame, before);
  if (variable === undefined || variable === "$") return "";
  return frame.document ? "$(:)" : '""';
}

/** `words`, as they must be written between `before` and `after`. Throws a `BadValue` if there is no sure way. */
export function quoteWords(words: string[], surroundings: Surroundings): string {
  const frames = framesAtEnd(surroundings.before);
  if (!frames) {
    if (words.every(isPlainWord)) return words.join(" ");
    throw unsafe("is not a plain word, and the command is too intricate to quote it in");
  }
  const frame = frames.at(-1)!;
  const code = codeForSecondShell(frames, surroundings);
  const texts = code === undefined ? words : [quoteWords(words, { ...surroundings, before: code })];
  if (!texts.every(isPlainWord)) refuseIfFragile(texts.join(" "), frames, surroundings);
  const quoted = separatorBefore(frame, surroundings) + texts.map((text) => quoteIn(frame, text)).join(" ");
  refuseIfDocumentChanges(quoted, frames, surroundings);
  return quoted;
}
