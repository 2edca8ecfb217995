import { Chalk, type ChalkInstance } from "chalk";
import { isatty } from "node:tty";
import { printableLines } from "../text/quote.ts";

export const stdinIsTerminal = isatty(0);
/** Whether stdout is a terminal, and not a pipe or a file. */
export const stdoutIsTerminal = isatty(1);
/** Whether stderr is a terminal, and not a pipe or a file. */
export const stderrIsTerminal = isatty(2);

const isDumb = process.env.TERM === "dumb";
const allowsColor = !isDumb && !process.env.NO_COLOR;

/** Whether stderr can show lines that redraw themselves. */
export const canRedraw = stderrIsTerminal && !isDumb;

// Left alone, chalk ignores NO_COLOR and lets FORCE_COLOR put escapes into pipes.
function colorsFor(isTerminal: boolean): ChalkInstance {
  return new Chalk({ level: isTerminal && allowsColor ? 1 : 0 });
}

/** chalk for results. It colours only on a terminal, and obeys `NO_COLOR`. */
export const stdoutColor = colorsFor(stdoutIsTerminal);
/** chalk for messages on stderr. It colours only on a terminal, and obeys `NO_COLOR`. */
export const stderrColor = colorsFor(stderrIsTerminal);

/** Colours, with the "erase to the end of the line" that grep and gcc add, and the "plain characters" of tput. */
const COLOR_CODE = /(\x1b\[[\d;:]*m|\x1b\[0?K|\x1b\(B)/;

/** `printableLines`, but colours stay colours. Where they are not wanted, they are left out. */
export function printableWithColors(text: string): string {
  const parts = text.split(COLOR_CODE).map((part, index) => {
    const isCode = index % 2 === 1;
    if (!isCode) return printableLines(part);
    return allowsColor ? part : "";
  });
  return parts.join("");
}

/** The width of the terminal that `stream` goes to, or 80 if there is none. The default stream is stderr. */
export function terminalColumns(stream: NodeJS.WriteStream = process.stderr): number {
  return stream.columns || 80;
}

/** The height of the terminal that stderr goes to, or 24 if there is none. */
export function terminalRows(): number {
  return process.stderr.rows || 24;
}
