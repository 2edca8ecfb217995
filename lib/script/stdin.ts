import { readAll } from "../fs/input.ts";
import { inInput, readInputs } from "../fs/inputs.ts";
import { parseCsv, type CsvOptions } from "../text/csv.ts";
import { decodeText } from "../text/decode.ts";
import { ToolError } from "../text/errors.ts";
import { parseJsonDocuments, parseJsonText } from "../text/json-lines.ts";
import { LONG_LINE_MIB, readLines, type LineBatch } from "../text/lines.ts";
import { fail, warn } from "./messages.ts";
import { stdinIsTerminal } from "./terminal.ts";

/** Standard input. Text may have a BOM or CRLF, or be UTF-16. `for await (const line of stdin)` reads lines as they come. */
export interface Stdin extends AsyncIterable<string> {
  /** True if nothing is piped in, and reading would wait for someone to type. */
  readonly isTerminal: boolean;
  /** All of it, as text. */
  text(): Promise<string>;
  /** All of its lines, without their line ends. */
  lines(): Promise<string[]>;
  /** One JSON document. If there are several, one after another, a list of them. */
  json<T = unknown>(): Promise<T>;
  /** A table as spreadsheets save it: an object for each row, keyed by the header. Every value is a string. */
  csv(options?: CsvOptions): Promise<Record<string, string>[]>;
  /** Its bytes, as they come. */
  bytes(): AsyncIterable<Uint8Array>;
}

export interface StdinOptions {
  /** Lines end with NUL, as `find -print0` writes them. */
  nul?: boolean;
  /** Stops the reading when it is aborted. */
  signal?: AbortSignal;
  /** Files to read in place of stdin, gzipped or not. Of several, one that cannot be read is named, with exit code 1. */
  files?: string[];
}

interface WholeFile {
  path: string;
  bytes: Buffer;
}

/** For what is read whole. A string in Node cannot be much longer. */
const MAX_MIB = 500;

async function decodeWhole(bytes: Buffer): Promise<string> {
  let all = "";
  for await (const chunk of decodeText([bytes])) all += chunk;
  return all;
}

/** Makes a reader of standard input with options of its own. Most scripts use their context's `stdin`. */
export function createStdin({ nul, signal, files = [] }: StdinOptions): Stdin {
  const inputOptions = { signal, onError: fail };
  let whole: Promise<WholeFile[]> | undefined;
  let isTaken = false;

  /** A second reader would find nothing, and take that for an empty input. */
  async function* take<T>(
    read: (bytes: AsyncIterable<Uint8Array>, path: string) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    if (isTaken) throw new ToolError("stdin has already been read", { hint: "Read it once, and keep the result" });
    isTaken = true;
    yield* readInputs(files, read, inputOptions);
  }

  async function readWhole(): Promise<WholeFile[]> {
    const all: WholeFile[] = [];
    const inputs = take(async function* (bytes, path) {
      yield { path, bytes: await readAll(bytes, MAX_MIB) };
    });
    for await (const input of inputs) all.push(input);
    return all;
  }

  /** Each file is parsed by itself, since it has its own encoding and header. */
  async function parseEach<T>(parse: (bytes: Buffer) => Promise<T>): Promise<T[]> {
    whole ??= readWhole();
    const results: T[] = [];
    for (const { path, bytes } of await whole) {
      try {
        results.push(await parse(bytes));
      } catch (error) {
        throw inInput(path, error);
      }
    }
    return results;
  }

  async function json<T>(): Promise<T> {
    const parse = files.length > 1 ? parseJsonDocuments : parseJsonText;
    const results = await parseEach(async (bytes) => parse(await decodeWhole(bytes)));
    return (files.length > 1 ? results.flat() : results[0]) as T;
  }

  const lineBatches = (): AsyncIterable<LineBatch> => take((bytes) => readLines(bytes, { nul, maxMiB: LONG_LINE_MIB }));

  async function lines(): Promise<string[]> {
    const all: string[] = [];
    for await (const batch of lineBatches()) {
      for (const line of batch.lines) all.push(line);
    }
    return all;
  }

  async function* eachLine(): AsyncGenerator<string> {
    for await (const batch of lineBatches()) {
      for (const line of batch.lines) {
        signal?.throwIfAborted();
        yield line;
      }
    }
  }

  return {
    isTerminal: files.length === 0 && stdinIsTerminal,
    text: async () => (await parseEach(decodeWhole)).join(""),
    lines,
    json,
    csv: async (options) => (await parseEach((bytes) => parseCsv(bytes, { warn, ...options }))).flat(),
    bytes: () => take((bytes) => bytes),
    [Symbol.asyncIterator]: eachLine,
  };
}
