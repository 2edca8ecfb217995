// Reads the start of a shell command, to tell what kind of place a value that comes next would stand in.

/** Something that has been opened, and not yet closed. */
export interface Frame {
  kind:
    | "command"
    | "single quotes"
    | "double quotes"
    | "here-document"
    | "backticks"
    | "parameter"
    | "subscript"
    | "arithmetic"
    | "comment";
  /** Where its content starts. For a command, where the current simple command does. */
  start: number;
  document?: HereDocument;
}

export interface HereDocument {
  delimiter: string;
  /** The delimiter was quoted, so nothing in the body is expanded. */
  isLiteral: boolean;
  stripsTabs: boolean;
  /** The command that reads it, up to the `<<`. */
  reader: string;
}

const CLOSERS = { "double quotes": '"', parameter: "}", subscript: "]", arithmetic: ")" } as const;
const DOCUMENT_START = /<<(-?)[ \t]*((?:[^\s;&|<>()'"\\$`]|'[^']*'|"[^"\\]*"|\\.)+)(?=[\s;&|<>)])/y;
/** After a word that is no keyword, `case` is only a word too. */
const ENDS_WITH_ARGUMENT = /\w(?<!\b(?:if|then|else|elif|do|while|until|time|coproc))[ \t]*$/;
const QUOTED_PART = /'([^']*)'|"([^"]*)"|\\(.)/g;

/** Shells would read on in different ways from here, or in a way that we do not follow. */
class Unreadable extends Error {}

/** Whether `line` would end a here-document. Inside `$(...)`, bash also ends one at `EOF)`. */
export function mayEndDocument(line: string, { delimiter, stripsTabs }: HereDocument): boolean {
  const text = stripsTabs ? line.replace(/^\t+/, "") : line;
  return text === delimiter || (text.startsWith(delimiter) && text.includes(")"));
}

class Reader {
  readonly frames: Frame[] = [{ kind: "command", start: 0 }];
  readonly #text: string;
  /** Here-documents that have been announced, and start on the next line. */
  readonly #announced: { document: HereDocument; frame: Frame }[] = [];
  #at = 0;
  /** Where the last backslash and its character ended. */
  #escapeEnd = -1;

  constructor(text: string) {
    this.#text = text;
    while (this.#at < text.length) this.#step();
  }

  get #frame(): Frame {
    return this.frames.at(-1)!;
  }

  #take(token: string): boolean {
    if (!this.#text.startsWith(token, this.#at)) return false;
    this.#at += token.length;
    return true;
  }

  #open(...kinds: Frame["kind"][]): void {
    for (const kind of kinds) this.frames.push({ kind, start: this.#at });
  }

  /** Moves to where `end` matches, and gives true. If it does not, the rest of the text is inside a `kind`. */
  #skipTo(end: RegExp, kind: Frame["kind"]): boolean {
    const length = this.#text.slice(this.#at).search(end);
    if (length === -1) this.#open(kind);
    this.#at = length === -1 ? this.#text.length : this.#at + length;
    return length !== -1;
  }

  #isInsideText(): boolean {
    return this.frames.some(({ kind }) => kind === "double quotes" || kind === "here-document");
  }

  #step(): void {
    const { kind } = this.#frame;
    if (this.#readExpansion()) return;
    if (kind in CLOSERS && this.#take(CLOSERS[kind as keyof typeof CLOSERS])) this.frames.pop();
    else if (kind === "double quotes" || kind === "here-document") this.#at++;
    else if (this.#readQuote()) return;
    else if (kind === "command") this.#readCommand();
    else if (kind === "arithmetic" && this.#take("(")) this.#open("arithmetic");
    else if (kind === "subscript" && this.#take("[")) this.#open("subscript");
    else this.#at++;
  }

  /** What is special both inside double quotes and outside them. */
  #readExpansion(): boolean {
    if (this.#take("\\")) this.#readEscape();
    else if (this.#take("`")) this.#readBackticks();
    else if (this.#take("$((")) this.#open("arithmetic", "arithmetic");
    else if (this.#take("$[")) this.#open("subscript");
    else if (this.#take("$(")) this.#open("command");
    else if (this.#take("${")) this.#open("parameter");
    else return this.#take("$$");
    return true;
  }

  #readEscape(): void {
    const splitsToken = this.#text[this.#at] === "\n" && /[$<(#]/.test(this.#text[this.#at - 2] ?? "");
    if (this.#at === this.#text.length || splitsToken) throw new Unreadable();
    this.#at++;
    this.#escapeEnd = this.#at;
  }

  /** The first backtick that is not escaped ends it, whatever quotes are open. */
  #readBackticks(): void {
    const rest = this.#text.slice(this.#at);
    const whole = /^(?:[^`\\]|\\.)*`/s.exec(rest);
    if (whole) this.#at += whole[0].length;
    else if (rest.includes("\\")) throw new Unreadable();
    else this.#open("backticks", "command");
  }

  #readQuote(): boolean {
    if (this.#take('"')) {
      this.#open("double quotes");
      return true;
    }
    const hasEscapes = this.#take("$'");
    if (!hasEscapes && !this.#take("'")) return false;
    // In "${name:-'}", it depends on the shell and the operator whether this is a quote.
    if (this.#frame.kind !== "command" && this.#isInsideText()) throw new Unreadable();
    const isClosed = this.#skipTo(/'/, "single quotes");
    // dash has no $'...', and takes its \' for the end.
    if (hasEscapes && (!isClosed || this.#text[this.#at - 1] === "\\")) throw new Unreadable();
    if (isClosed) this.#at++;
    return true;
  }

  #readCommand(): void {
    const ahead = this.#text.slice(this.#at, this.#at + "case ".length);
    // The parenthesis after each of its patterns would seem to close a $(...).
    if (/^case\s/.test(ahead) && this.#isInsideText() && !ENDS_WITH_ARGUMENT.test(this.#text.slice(0, this.#at)))
      throw new Unreadable();
    if (this.#take("<<<")) return;
    if (ahead.startsWith("<<")) this.#announceDocument();
    else if (ahead.startsWith("#")) this.#readHash();
    else if (this.#take("((")) this.#open("arithmetic", "arithmetic");
    else if (this.#take("(")) this.#open("command");
    else if (this.frames.length > 1 && this.#take(")")) this.frames.pop();
    else if (!/^\[[\s[]/.test(ahead) && this.#take("[")) this.#open("subscript");
    else if (this.#take("\n")) this.#startLine();
    else if (this.#take(";") || this.#take("&") || this.#take("|")) this.#frame.start = this.#at;
    else this.#at++;
  }

  #readHash(): void {
    const before = this.#text[this.#at - 1] ?? "\n";
    const followsEscape = this.#escapeEnd === this.#at;
    // A comment after `(a)`, but not after `$(a)`.
    if (followsEscape ? before === "\n" : /[&|()<>`]/.test(before)) throw new Unreadable();
    if (!followsEscape && /[ \t\n;]/.test(before)) this.#skipTo(/\n/, "comment");
    else this.#at++;
  }

  #announceDocument(): void {
    DOCUMENT_START.lastIndex = this.#at;
    const [whole, dash, word] = DOCUMENT_START.exec(this.#text) ?? [];
    if (whole === undefined || word === undefined) throw new Unreadable();
    if (this.frames.some(({ document }) => document)) throw new Unreadable();
    const delimiter = word.replace(QUOTED_PART, "$1$2$3");
    const reader = this.#text.slice(this.#frame.start, this.#at);
    const document = { delimiter, isLiteral: delimiter !== word, stripsTabs: dash === "-", reader };
    this.#announced.push({ document, frame: this.#frame });
    this.#at += whole.length;
  }

  #startLine(): void {
    for (const { document, frame } of this.#announced.splice(0)) {
      if (frame !== this.#frame) throw new Unreadable();
      if (this.#skipDocument(document)) continue;
      this.frames.push({ kind: "here-document", start: this.#at, document });
      if (document.isLiteral) this.#at = this.#text.length;
      return;
    }
    this.#frame.start = this.#at;
  }

  /** False if the text ends inside it. */
  #skipDocument(document: HereDocument): boolean {
    let lineEnd = this.#at;
    let isContinued = false;
    for (const line of this.#text.slice(this.#at).split("\n").slice(0, -1)) {
      lineEnd += line.length + 1;
      if (mayEndDocument(line, document)) {
        if (isContinued || line.includes(")")) throw new Unreadable();
        this.#at = lineEnd;
        return true;
      }
      isContinued = !document.isLiteral && /(?<!\\)(\\\\)*\\$/.test(line);
    }
    return false;
  }
}

/** What is open at the end of `text`, outermost first. Undefined if that cannot be told for certain. */
export function framesAtEnd(text: string): Frame[] | undefined {
  try {
    return new Reader(text).frames;
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
