// Reads a list that is about to be added to or updated. Every line must be a comment, or a checksum in one style of ours.
import { openInput } from "../../../fs/input.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import type { Encoding } from "../../../text/decode.ts";
import { UsageError } from "../../../text/errors.ts";
import { LineTooLongError, readLines } from "../../../text/lines.ts";
import { quote, shellQuote } from "../../../text/quote.ts";
import type { Algorithm } from "../algorithms.ts";
import { isBlankOrComment } from "./escapes.ts";
import { isSameStyle, parseLine, type ListStyle, type ParsedLine } from "./formats.ts";
import { algorithmOfListName } from "./list-name.ts";
import { provenAlgorithm, SAMPLE_ENTRIES } from "./proven-algorithm.ts";

export interface OwnListOptions {
  /** What untagged digests are taken for, unless a file proves otherwise. Default: what the list's name says. */
  algorithm?: Algorithm;
  /** Called for each line, with no `entry` for a comment or a blank one. */
  onLine: (line: string, entry: ParsedLine | undefined) => void;
  /** Leave a last line that has no line end in `tail`, since it may have been cut off. */
  keepsTail?: boolean;
  /** Hash no file to prove the algorithm. */
  trustsAlgorithm?: boolean;
  /** It is known to be a list, even if no checksum is left in it. */
  mayBeOnlyComments?: boolean;
  cwd?: string;
  signal?: AbortSignal;
}

export function notAList(path: string): UsageError {
  const hint = `To hash that file: toolshed md5list -r ${shellQuote(path.replace(/^-/, "./-"))}`;
  return new UsageError(`${quote(path)} is not a checksum list, so nothing was added to it`, { hint, path });
}

export class OwnList {
  readonly path: string;
  /** Undefined while it has no checksum. */
  style: ListStyle | undefined;
  encoding: Encoding = "utf8";
  lineEnd = "\n";
  /** What follows the last line end, with `keepsTail`. */
  tail = "";
  readonly #sample: ParsedLine[] = [];
  #preferred: Algorithm | undefined;
  #hasComments = false;

  private constructor(path: string, { algorithm }: OwnListOptions) {
    this.path = path;
    this.#preferred = algorithm ?? algorithmOfListName(path);
  }

  /** The file need not exist. */
  static async read(path: string, options: OwnListOptions): Promise<OwnList> {
    const list = new OwnList(path, options);
    if (!statIfPossible(path)?.size) return list;
    try {
      await list.#readLines(options);
    } catch (error) {
      throw error instanceof LineTooLongError ? list.#notAChecksum(error.lineNumber) : error;
    }
    const hasOnlyComments = list.#hasComments && !list.style && !list.parse(list.tail);
    if (hasOnlyComments && !options.mayBeOnlyComments) throw notAList(path);
    if (!options.trustsAlgorithm) await list.#proveAlgorithm(options);
    return list;
  }

  parse(line: string): ParsedLine | undefined {
    return parseLine(line, this.#preferred);
  }

  /** Throws if the list has another format or algorithm than one that was asked for. */
  refuseOtherStyle(asked: Partial<ListStyle>): void {
    for (const key of ["format", "algorithm"] as const) {
      const found = this.style?.[key];
      if (found === undefined || asked[key] === undefined || asked[key] === found) continue;
      throw this.#refusal(
        `it is a ${found} list and not a ${asked[key]} one`,
        `Leave out --${key}, or name a new file`,
      );
    }
  }

  async #proveAlgorithm(options: OwnListOptions): Promise<void> {
    if (!this.style || this.#sample[0]?.isTagged) return;
    this.#preferred = (await provenAlgorithm(this.#sample, options)) ?? this.style.algorithm;
    this.style.algorithm = this.#preferred;
  }

  async #readLines({ onLine, keepsTail, signal }: OwnListOptions): Promise<void> {
    const input = await openInput(this.path, signal);
    for await (const { lines, firstLineNumber, encoding, unterminated } of readLines(input, { keepCr: true })) {
      this.encoding = encoding;
      if (unterminated && keepsTail) {
        this.tail = lines[0] ?? "";
        return;
      }
      for (const [index, rawLine] of lines.entries()) {
        const hasCr = rawLine.endsWith("\r");
        if (!unterminated) this.lineEnd = hasCr ? "\r\n" : "\n";
        const line = hasCr ? rawLine.slice(0, -1) : rawLine;
        onLine(line, this.#readLine(line, firstLineNumber + index));
      }
    }
  }

  #readLine(line: string, lineNumber: number): ParsedLine | undefined {
    const entry = this.parse(line);
    if (!entry) {
      if (!isBlankOrComment(line)) throw this.#notAChecksum(lineNumber);
      if (line.trim() !== "") this.#hasComments = true;
      return undefined;
    }

    if (entry.format === "other") throw this.#badLine(lineNumber, "has a format that md5list does not write");
    this.style ??= { format: entry.format, algorithm: entry.algorithm };
    if (!isSameStyle(entry, this.style)) throw this.#badLine(lineNumber, "changes its format or algorithm");
    if (this.#sample.length < SAMPLE_ENTRIES) this.#sample.push(entry);
    return entry;
  }

  /** With no checksum before it, such a line means that the file is something else altogether. */
  #notAChecksum(lineNumber: number): UsageError {
    return this.style ? this.#badLine(lineNumber, "has no checksum") : notAList(this.path);
  }

  #badLine(lineNumber: number, problem: string): UsageError {
    return this.#refusal(`it ${problem} in line ${lineNumber}`, "Mend that line, or name a new file");
  }

  #refusal(problem: string, hint: string): UsageError {
    return new UsageError(`${quote(this.path)} was left alone, since ${problem}`, { hint, path: this.path });
  }
}

/** Whether the first line of a file that is no comment is a checksum. */
export async function startsLikeList(path: string, algorithm = algorithmOfListName(path)): Promise<boolean> {
  try {
    for await (const { lines } of readLines(await openInput(path))) {
      const first = lines.find((line) => parseLine(line, algorithm) ?? !isBlankOrComment(line));
      if (first !== undefined) return parseLine(first, algorithm) !== undefined;
    }
  } catch (error) {
    if (!(error instanceof LineTooLongError)) throw error;
  }
  return false;
}
