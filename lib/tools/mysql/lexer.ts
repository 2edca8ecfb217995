// Splits SQL as the server would: first into code, comments and what is quoted, and then the code into tokens.

interface Span {
  kind: "code" | "comment" | "name" | "string";
  /** As it is written, with any quotes. */
  text: string;
  start: number;
}

export interface Token {
  /** A `word` is a keyword or a name without quotes. */
  kind: "word" | "name" | "string" | "symbol";
  /** Without its quotes. */
  text: string;
  start: number;
  end: number;
}

// A comment, string or name that is never closed runs to the end of the text.
const BLOCK_COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const LINE_COMMENT = String.raw`(?:#|--(?=[\0- ]|$))[^\n]*\n?`;
const BRACKETED_NAME = String.raw`\[(?:[^\]]|\]\])*\]?`;
const VERSIONED_COMMENT_ENDS = String.raw`/\*M?!\d*|\*/(?!\*)`;
const WORD_OR_SYMBOL = /([\w$\x80-\uffff]+)|[^\0- ]/g;

function quoted(mark: string, { hasEscapes }: { hasEscapes: boolean }): string {
  const plain = hasEscapes ? String.raw`[^${mark}\\]*` : `[^${mark}]*`;
  const special = hasEscapes ? String.raw`\\[^]|${mark}${mark}` : mark + mark;
  return `${mark}${plain}(?:(?:${special})${plain})*${mark}?`;
}

/** Matches all that is not code. Its groups are a comment and a name, and any other match is a string. */
function nonCodePattern(mode: string, entersVersionedComments: boolean): RegExp {
  const hasEscapes = !mode.includes("NO_BACKSLASH_ESCAPES");
  const comments = [BLOCK_COMMENT, LINE_COMMENT];
  const names = [quoted("`", { hasEscapes: false })];
  const strings = [quoted("'", { hasEscapes })];
  if (entersVersionedComments) comments.unshift(VERSIONED_COMMENT_ENDS);
  if (mode.includes("ANSI_QUOTES")) names.push(quoted('"', { hasEscapes: false }));
  else strings.push(quoted('"', { hasEscapes }));
  if (mode.includes("MSSQL")) names.push(BRACKETED_NAME);
  return new RegExp(`(${comments.join("|")})|(${names.join("|")})|${strings.join("|")}`, "g");
}

/** Whether `sql_mode` could change where this text's literals end. Usually it cannot, and need not be asked for. */
export function dependsOnMode(sql: string): boolean {
  return /\\['"]|\[/.test(sql);
}

/** All of the text, in order. `mode` is the `sql_mode` that it was written in. */
export function* splitSql(sql: string, mode: string, { entersVersionedComments = false } = {}): Generator<Span> {
  let codeStart = 0;
  for (const match of sql.matchAll(nonCodePattern(mode, entersVersionedComments))) {
    const [text, comment, name] = match;
    const start = match.index;
    yield { kind: "code", text: sql.slice(codeStart, start), start: codeStart };
    if (comment) yield { kind: "comment", text, start };
    else yield { kind: name ? "name" : "string", text, start };
    codeStart = start + text.length;
  }
  yield { kind: "code", text: sql.slice(codeStart), start: codeStart };
}

function unquote(text: string): string {
  const mark = text.slice(-1);
  return text.slice(1, -1).replaceAll(mark + mark, mark);
}

/** Leaves out space and comments. A dump has code inside versioned comments, so only their two ends are left out. */
export function tokenize(sql: string, mode = ""): Token[] {
  const tokens: Token[] = [];
  for (const { kind, text, start } of splitSql(sql, mode, { entersVersionedComments: true })) {
    if (kind === "comment") continue;
    if (kind !== "code") {
      tokens.push({ kind, text: unquote(text), start, end: start + text.length });
      continue;
    }
    for (const { 0: token, 1: word, index } of text.matchAll(WORD_OR_SYMBOL)) {
      const tokenStart = start + index;
      tokens.push({ kind: word ? "word" : "symbol", text: token, start: tokenStart, end: tokenStart + token.length });
    }
  }
  return tokens;
}

export function isIdentifier(token: Token | undefined): token is Token {
  return token?.kind === "word" || token?.kind === "name";
}

/** Whether these keywords, in upper case, and symbols stand at `index`. */
export function standsAt(tokens: Token[], index: number, ...expected: string[]): boolean {
  return expected.every((text, offset) => {
    const token = tokens[index + offset];
    const isBare = token?.kind === "word" || token?.kind === "symbol";
    return isBare && token.text.toUpperCase() === text;
  });
}
