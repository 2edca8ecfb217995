import { flag, stdoutColor, stdoutIsTerminal } from "../../script/mod.ts";
import { printableLines } from "../../text/quote.ts";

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
