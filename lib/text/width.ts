import { createRequire } from "node:module";

const PRINTABLE_ASCII = /^[ -~]*$/;

let unicodeWidth: ((text: string) => number) | undefined;

/** The terminal columns that `text` takes. */
export function textWidth(text: string): number {
  if (PRINTABLE_ASCII.test(text)) return text.length;
  unicodeWidth ??= createRequire(import.meta.url)("string-width") as (text: string) => number;
  return unicodeWidth(text);
}

/** Cuts plain text from the left to fit, since the end of a path says the most. */
export function truncateStart(text: string, columns: number): string {
  if (textWidth(text) <= columns) return text;
  const characters = [...text].slice(-columns);
  while (characters.length > 0 && textWidth(characters.join("")) > columns - 1) characters.shift();
  return `…${characters.join("")}`;
}

/** Cuts plain text from the right to fit. */
export function truncateEnd(text: string, columns: number): string {
  if (textWidth(text) <= columns) return text;
  const characters = [...text].slice(0, columns);
  while (characters.length > 0 && textWidth(characters.join("")) > columns - 1) characters.pop();
  return `${characters.join("")}…`;
}

function wrapLine(text: string, columns: number): string[] {
  const [first = "", ...rest] = text.split(" ");
  const lines: string[] = [];
  let line = first;
  for (const word of rest) {
    if (textWidth(`${line} ${word}`) <= columns) {
      line += ` ${word}`;
    } else {
      lines.push(line);
      line = word;
    }
  }
  return [...lines, line];
}

/** Breaks each line of plain text at spaces, to fit. A word that is too long stays whole. */
export function wrapWords(text: string, columns: number): string[] {
  return text.split("\n").flatMap((line) => wrapLine(line, columns));
}
