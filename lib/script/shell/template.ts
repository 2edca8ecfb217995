// From a template and its values to the text of a command.
import { ToolError } from "../../text/errors.ts";
import { BadValue, quoteWords, type Surroundings } from "./quoting.ts";

/** zx's option `quote`, for a shell that is not a POSIX one. */
type Quote = (word: string) => string;

const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{[\da-fA-F]+\}|.)/gs;
const CONTROL_ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", 0: "\0" };
/** `$\{name}` and `\${name\}` are other ways to keep JavaScript from filling in `${name}`. A `\\` is passed over. */
const ESCAPED_PARAMETER = /\\\\|\\?\$\\?\{((?:[^\\}]|\\[^}])*)\\?\}/gs;

function readEscape(escape: string, body: string): string {
  if (body.length > 1) return String.fromCodePoint(parseInt(body.replace(/[xu{}]/g, ""), 16));
  if (body === "\n") return "";
  if (/[\\$`'"]/.test(body)) return body;
  return CONTROL_ESCAPES[body] ?? escape;
}

/** The template's own text as JavaScript reads it, except that the backslash of `\s`, `\.` or `\;` stays. */
function textPieces(pieces: TemplateStringsArray): readonly string[] {
  // JavaScript gives undefined for a piece with an escape that it forbids, such as \1.
  if (pieces.some((piece) => piece === undefined)) {
    throw new ToolError(`nothing was run for \`${pieces.raw.join("...")}\``, { hint: "Write each backslash twice" });
  }
  return pieces.map((piece, index) => {
    const raw = pieces.raw?.[index];
    if (!raw?.includes("\\")) return piece;
    const evened = raw.replace(ESCAPED_PARAMETER, (pair, name?: string) => (name ? `\${${name}}` : pair));
    return evened.replace(ESCAPE, readEscape);
  });
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** The word "undefined", or an empty one, is how `rm -r ${dir}/cache` goes wrong. */
function wordFor(value: unknown, after: string): string {
  if (value === undefined || value === null) throw new BadValue(`is ${value}`);
  if (isPromise(value)) throw new BadValue("is a list of promises");
  const { stdout, toString } = value as { stdout?: unknown; toString?: unknown };
  if (stdout === "" && after.startsWith("/")) throw new BadValue("is from a command that printed nothing");
  if (typeof stdout === "string") return stdout.replace(/\n$/, "");
  if (toString === undefined || toString === Object.prototype.toString) throw new BadValue("is an object");
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- it has a toString of its own
  return String(value);
}

function quoteValue(value: unknown, surroundings: Surroundings, quote: Quote | undefined): string {
  const words = [value].flat().map((item) => wordFor(item, surroundings.after));
  if (words.some((word) => word.includes("\0"))) throw new BadValue("has a NUL byte", { hint: "Pass it as input" });
  if (quote) return words.map((word) => quote(word)).join(" ");
  return quoteWords(words, surroundings);
}

function fillIn(pieces: readonly string[], values: unknown[], quote: Quote | undefined): string {
  const template = pieces.join("");
  let command = pieces[0]!;
  for (const [index, value] of values.entries()) {
    const piece = pieces[index + 1]!;
    const after = index === values.length - 1 ? `${piece}\n` : piece;
    try {
      command += quoteValue(value, { before: command, after, template }, quote) + piece;
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      const start = pieces.slice(0, index + 1).join("...");
      throw new ToolError(`the value after \`${start.trim()}\` ${error.message}, so nothing was run`, {
        hint: error.hint,
      });
    }
  }
  return command;
}

/** The command that a template stands for. It is a promise if any value is one. */
export function commandText(pieces: TemplateStringsArray, values: unknown[], quote?: Quote): string | Promise<string> {
  const text = textPieces(pieces);
  if (!values.some(isPromise)) return fillIn(text, values, quote);
  return Promise.all(values).then((settled) => fillIn(text, settled, quote));
}
