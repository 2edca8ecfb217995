import { UsageError } from "../../../text/errors.ts";
import type { Document } from "../document.ts";
import type { Change } from "../edit-file.ts";
import { BARE_LF, compilePattern, type MatchOptions, type Pattern } from "./pattern.ts";
import { parseTemplate, type TemplatePart } from "./template.ts";
import { withTimeLimit } from "./time-limit.ts";

/** The text to find, and the text to put in its place. */
export type Pair = readonly [find: string, replacement: string];

const CR = 13;
const LAST_SINGLE_UNIT = 0xffff;

function mapLines(text: string, transform: (line: string) => string): string {
  // This runs for every line of a large log, so it makes no arrays.
  let result = "";
  let start = 0;
  while (start < text.length) {
    const newline = text.indexOf("\n", start);
    if (newline === -1) return result + transform(text.slice(start));
    const hasCr = newline > start && text.charCodeAt(newline - 1) === CR;
    result += transform(text.slice(start, hasCr ? newline - 1 : newline)) + (hasCr ? "\r\n" : "\n");
    start = newline + 1;
  }
  return result;
}

/** For text whose every line ends in CRLF. `transform` sees LF alone. */
function mapWithoutCr(text: string, transform: (text: string) => string): string {
  const transformed = transform(text.replaceAll("\r\n", "\n"));
  return transformed.replace(/\r?\n/g, "\r\n");
}

function hasOnlyCrlf({ text, lineEnd }: Document): boolean {
  return lineEnd === "\r\n" && text.search(BARE_LF) < 0;
}

/** Replaces every match in one text after another, and counts them. */
class Replacer {
  matches = 0;
  readonly #regExp: RegExp;
  readonly #template: TemplatePart[];

  constructor(regExp: RegExp, template: TemplatePart[]) {
    this.#regExp = regExp;
    this.#template = template;
  }

  replaceIn(text: string): string {
    const regExp = this.#regExp;
    let result = "";
    /** The end of the last match. */
    let position: number | undefined;
    regExp.lastIndex = 0;
    while (true) {
      const match = regExp.exec(text);
      if (!match) return result + text.slice(position);
      const { index } = match;
      const isEmpty = match[0] === "";
      if (isEmpty) regExp.lastIndex += (text.codePointAt(index) ?? 0) > LAST_SINGLE_UNIT ? 2 : 1;
      // As in sed, `.*` does not match again at the end of what it has just matched.
      if (isEmpty && index === position) continue;

      result += text.slice(position, index);
      for (const part of this.#template) result += typeof part === "string" ? part : (part(match) ?? "");
      position = index + match[0].length;
      this.matches++;
    }
  }
}

function templateOf(replacement: string, { regExp }: Pattern, { regex }: MatchOptions): TemplatePart[] {
  return regex ? parseTemplate(replacement, regExp) : [replacement];
}

/** A new line takes the document's line end, unless the pair is about line ends, as `\r\n` to `\n` is. */
function withLineEnd(template: TemplatePart[], { namesCr, namesCrlf }: Pattern, lineEnd: string): TemplatePart[] {
  const isOnlyLineEnds = template.every((part) => typeof part === "string" && /^\n*$/.test(part));
  if (namesCrlf || (namesCr && isOnlyLineEnds)) return template;
  return template.map((part) => (typeof part === "string" ? part.replace(BARE_LF, lineEnd) : part));
}

function applyPair(document: Document, [find, replacement]: Pair, options: MatchOptions): ReturnType<Change> {
  const pattern = compilePattern(document.fromTyped(find), options);
  const { regExp, byLine, namesCr } = pattern;
  const template = templateOf(document.fromTyped(replacement), pattern, options);
  const replacer = new Replacer(regExp, withLineEnd(template, pattern, document.lineEnd));
  const replaceIn = (part: string): string => replacer.replaceIn(part);

  const isLfToCrlf = options.regex && template.join("") === "\r\n" && regExp.source === "\\n";

  let text: string;
  if (byLine) {
    text = mapLines(document.text, replaceIn);
  } else if (options.regex && !namesCr && (isLfToCrlf || hasOnlyCrlf(document))) {
    // A pattern that names only \n works the same in a CRLF file, and a line that has its CR gets no second one.
    text = mapWithoutCr(document.text, replaceIn);
  } else {
    text = replaceIn(document.text);
  }
  return { text, matches: replacer.matches };
}

/** Refuses a bad pair before any file is read. */
function checkPairs(pairs: readonly Pair[], options: MatchOptions): void {
  for (const pair of pairs) {
    // With one pair of brackets too few, "old" would be read as "o" for "l".
    if (typeof pair === "string") throw new UsageError('the pairs must be a list of lists, such as [["old", "new"]]');
    const [find, replacement] = pair;
    templateOf(replacement, compilePattern(find, options), options);
  }
}

/** The change that applies each pair in turn, to the result of the one before. */
export function substitution(pairs: readonly Pair[], options: MatchOptions): Change {
  checkPairs(pairs, options);
  const change: Change = (document) => {
    let { text } = document;
    let matches = 0;
    for (const pair of pairs) {
      const result = applyPair({ ...document, text }, pair, options);
      text = result.text;
      matches += result.matches;
    }
    return { text, matches };
  };
  if (!options.regex) return change;
  return (document) => withTimeLimit(() => change(document));
}

/** Whether the pairs give the same result on any run of whole lines as on the whole text. */
export function worksByLines(pairs: readonly Pair[], options: MatchOptions): boolean {
  return pairs.every(([find]) => !compilePattern(find, options).spansLines);
}
