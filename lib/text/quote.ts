// Controls, stray bytes, and the marks that reorder text or break lines.
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]/gu;
const STRAY_BYTE = /[\udc80-\udcff]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
  const hex = code.toString(16).padStart(4, "0");
  if (!isByte) return `\\u${hex}`;
  return SHORT_ESCAPES[character] ?? `\\x${hex.slice(2)}`;
}

/** Other people's text on one line, with nothing left in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escapeCharacter);
}

/** `printable`, for text of several lines: line ends and tabs stay. */
export function printableLines(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}

/** A value as it appears in a message: `printable`, and in double quotes. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

/** A command is passed on as UTF-8, so the shell has to make any other byte itself. */
function printfStrayByte(character: string): string {
  const octal = (character.charCodeAt(0) & 0xff).toString(8);
  return `$(printf '\\${octal}')`;
}

/** For text that will stand where a shell expands `$(...)`, as it does inside double quotes. */
export function escapeStrayBytes(text: string): string {
  return text.replace(STRAY_BYTE, printfStrayByte);
}

/** Whether a shell takes `word` as it is, with no quotes. */
export function isPlainWord(word: string): boolean {
  return /^[\w@+:,./-]+$/.test(word);
}

/** One word of a POSIX shell command, quoted if it needs to be. */
export function shellQuote(word: string): string {
  if (isPlainWord(word)) return word;
  const escaped = word.replaceAll("'", "'\\''").replace(STRAY_BYTE, (byte) => `'"${printfStrayByte(byte)}"'`);
  return `'${escaped}'`;
}

/** The source of a RegExp that matches just this text. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
