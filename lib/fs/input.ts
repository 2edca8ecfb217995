import { closeSync, constants, createReadStream, fstatSync, openSync } from "node:fs";
import { addAbortSignal, type Readable } from "node:stream";
import { fileUsageError, ToolError } from "../text/errors.ts";
import { LineTooLongError, readLines, type ReadLinesOptions } from "../text/lines.ts";
import { quote } from "../text/quote.ts";
import { MIB } from "../text/units.ts";
import { osPath } from "./names.ts";

async function openFile(path: string): Promise<Readable> {
  // A blocking open or read of a FIFO could not be interrupted, so it is opened without blocking and read as a socket.
  const fd = openSync(osPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
  const stats = fstatSync(fd);
  if (stats.isFIFO()) {
    const { Socket } = await import("node:net");
    return new Socket({ fd, writable: false });
  }
  if (stats.isDirectory()) {
    closeSync(fd);
    throw new Error("it is a directory");
  }
  return createReadStream("", { fd });
}

/** The bytes of a file that the user named, where `-` is stdin. Throws a `UsageError` if it cannot be opened. */
export async function openInput(path: string, signal?: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
  const isStdin = path === "-" || path === "/dev/stdin";
  try {
    // Node would give an empty stream.
    if (isStdin && fstatSync(0).isDirectory()) throw new Error("it is a directory");
    const stream = isStdin ? process.stdin : await openFile(path);
    return signal ? addAbortSignal(signal, stream) : stream;
  } catch (cause) {
    throw fileUsageError("read", path, cause);
  }
}

/** What to call such a file in a message. */
export function inputName(path: string): string {
  return path === "-" ? "stdin" : quote(path);
}

/** All of a stream, or an error as soon as it passes the limit. */
export async function readAll(source: AsyncIterable<Uint8Array>, maxMiB: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of source) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > maxMiB * MIB) throw new ToolError(`the input is larger than the limit of ${maxMiB} MiB`);
  }
  return Buffer.concat(chunks);
}

/** The options of `fileLines`. */
export interface FileLinesOptions extends ReadLinesOptions {
  /** Stops the reading, which then throws. */
  signal?: AbortSignal;
}

/**
 * The lines of a file, or of stdin for `-`, without their line ends. The file may have a BOM or CRLF, or be in
 * UTF-16. Blank lines are kept. A line may be up to 1 MiB long.
 *
 * @example
 * const lines = await fileLines("/etc/passwd");
 * const users = lines.map((line) => line.split(":")[0]);
 */
export async function fileLines(path: string, options: FileLinesOptions = {}): Promise<string[]> {
  const source = await openInput(path, options.signal);
  const all: string[] = [];
  try {
    for await (const { lines } of readLines(source, options)) {
      for (const line of lines) all.push(line);
    }
  } catch (error) {
    if (error instanceof LineTooLongError)
      throw new LineTooLongError(error.lineNumber, { path, maxMiB: options.maxMiB });
    throw error;
  }
  return all;
}
