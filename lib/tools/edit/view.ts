import { flag, stdoutColor, stdoutIsTerminal } from "../../script/mod.ts";
import { printableLines } from "../../text/quote.ts";
import type { ChangedLine } from "./variable/changed-line.ts";

/** `--backup SUFFIX`, which replace and replace-var share. */
export const backupFlag = flag.custom("Keep the original, with SUFFIX added to its name", {
  expected: "a suffix such as .orig",
  placeholder: "SUFFIX",
  parse: (text) => (text === "" || text.includes("/") ? undefined : text),
});

function colorLine(line: string): string {
  if (line.startsWith("--- ") || line.startsWith("+++ ")) return stdoutColor.bold(line);
  if (line.startsWith("+")) return stdoutColor.green(line);
  if (line.startsWith("-")) return stdoutColor.red(line);
  if (line.startsWith("@")) return stdoutColor.cyan(line);
  return line;
}

/** For `writeStyled`. Exact for a pipe. On a terminal it is coloured, and loses its CRs and UTF-16's zero bytes. */
export function styledDiff(diff: string): string {
  if (!stdoutIsTerminal) return diff;
  const readable = diff.replace(/\0|\r(?=\0?\n)/g, "");
  return printableLines(readable).split("\n").map(colorLine).join("\n");
}

const MAX_SHOWN_CHANGES = 10;
const MAX_SHOWN_LENGTH = 500;
/** The new value was on the command line, but the old one should not reach a log. */
const SECRET_NAME = /(pass(word|wd)?|pwd|secret|token|(private|secret|api)_?key)$/i;

function marked(mark: string, text: string | undefined): string[] {
  const lines = text?.replaceAll("\t", "  ").split(/\r?\n/) ?? [];
  return lines.map(
    (line) => `${mark} ${line.length > MAX_SHOWN_LENGTH ? `${line.slice(0, MAX_SHOWN_LENGTH)}…` : line}`,
  );
}

/** The old and the new line of each assignment of `name`. */
export function changeLines(name: string, changes: ChangedLine[]): string[] {
  const lines = changes.slice(0, MAX_SHOWN_CHANGES).flatMap(({ before, after }) => {
    const shownBefore = before !== undefined && SECRET_NAME.test(name) ? `(the old ${name})` : before;
    return [...marked("-", shownBefore), ...marked("+", after)];
  });
  return changes.length > MAX_SHOWN_CHANGES ? [...lines, `and ${changes.length - MAX_SHOWN_CHANGES} more`] : lines;
}

/** What the user may not have expected. None of it shows a value, or tells what is in a secret one. */
export function changeNotes(changes: ChangedLine[], { add, isSecret }: Record<"add" | "isSecret", boolean>): string[] {
  const notes: string[] = [];
  if (!isSecret && changes.some(({ isQuoted }) => isQuoted)) {
    notes.push("The value was quoted or escaped, to read back as given. To write it as it is, use --verbatim");
  }
  if (add && changes.some(({ before, mayBeList }) => mayBeList && before !== undefined)) {
    notes.push("This replaces the line that was there. To keep it and add another, use --append");
  }
  return notes;
}
