import { decodeChunks, type ByteSource, type Encoding } from "./decode.ts";
import { ToolError, type ToolErrorOptions } from "./errors.ts";
import { MIB } from "./units.ts";

const DEFAULT_MAX_MIB = 1;

/** The limit on a line where the input may be anything, such as a whole document of JSON. */
export const LONG_LINE_MIB = 64;

export class LineTooLongError extends ToolError {
  override name = "LineTooLongError";
  readonly lineNumber: number;

  constructor(lineNumber: number, options: ToolErrorOptions & { maxMiB?: number } = {}) {
    super(`line ${lineNumber} is longer than the limit of ${options.maxMiB ?? DEFAULT_MAX_MIB} MiB`, options);
    this.lineNumber = lineNumber;
  }
}

/** How text is cut into lines. */
export interface ReadLinesOptions {
  /** Split at NUL bytes, as `find -print0` writes, and take every other byte as it is. */
  nul?: boolean;
  /** Leave the CR of a CRLF on its line. */
  keepCr?: boolean;
  /** The longest that a line may be. Default 1. */
  maxMiB?: number;
}

export interface LineBatch {
  lines: string[];
  firstLineNumber: number;
  encoding: Encoding;
  /** The batch is the last line alone, and no line end follows it. */
  unterminated: boolean;
}

function withoutCr(line: string): string {
  return line.endsWith("\r") ? line.slice(0, -1) : line;
}

/** The lines of a text, with or without a BOM, in UTF-16 or not. Batches, because an await per line is slow. */
export async function* readLines(source: ByteSource, options: ReadLinesOptions = {}): AsyncGenerator<LineBatch> {
  const { nul = false, keepCr = nul, maxMiB = DEFAULT_MAX_MIB } = options;
  const separator = nul ? "\0" : "\n";
  let firstLineNumber = 1;
  let unfinishedLine = "";
  let encoding: Encoding = "utf8";

  function batchOf(lines: string[]): LineBatch {
    return { lines: keepCr ? lines : lines.map(withoutCr), firstLineNumber, encoding, unterminated: false };
  }

  for await (const [text, detected] of decodeChunks(source, nul ? "utf8" : undefined)) {
    encoding = detected;
    if (text === "") continue;

    const lines = text.split(separator);
    lines[0] = unfinishedLine + lines[0];
    unfinishedLine = lines.pop() ?? "";
    if (lines.length > 0) yield batchOf(lines);
    firstLineNumber += lines.length;
    if (unfinishedLine.length > maxMiB * MIB) throw new LineTooLongError(firstLineNumber, { maxMiB });
  }
  if (unfinishedLine !== "") yield { ...batchOf([unfinishedLine]), unterminated: true };
}
