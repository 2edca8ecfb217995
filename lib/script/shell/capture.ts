// Where a command's output goes: into memory for its result, and to any readers that want it as it comes.
import { PassThrough, type Readable } from "node:stream";
import type { Options } from "zx/core";
import { bytesToText } from "../../text/bytes.ts";
import { ToolError } from "../../text/errors.ts";
import { MIB } from "../../text/units.ts";

/** Of output that is read as it comes, the result has this much at most. */
const MIB_KEPT_WHEN_STREAMED = 4;

export class Capture {
  /** Called with each chunk, before it is kept. It returns what is to be kept. */
  filter: (chunk: Buffer) => Buffer = (chunk) => chunk;
  /** Called when there is more output, but every reader has left. */
  onUnread: () => void = () => {};
  isStreamed = false;
  /** Whether all but the end of the output has been let go. */
  isCut = false;
  readonly #chunks: Buffer[] = [];
  readonly #readers = new Set<PassThrough>();
  #size = 0;
  #maxSize = Infinity;
  #source: Readable | undefined;
  #waitsForReaders = true;
  #hasEnded = false;

  get hasReaders(): boolean {
    return this.#readers.size > 0;
  }

  get #isHeldUp(): boolean {
    return this.#waitsForReaders && [...this.#readers].some((reader) => reader.writableNeedDrain);
  }

  /** Has the command wait, by a full pipe, while a reader is behind. */
  throttle(source: Readable | null): void {
    this.#source = source ?? undefined;
    // Node and zx resume it for reasons of their own.
    source?.on("resume", () => this.#isHeldUp && source.pause());
  }

  /** For a command that has been ended: what is left in its pipe is taken at once. */
  stopThrottling(): void {
    this.#waitsForReaders = false;
    this.#source?.resume();
  }

  keepOnlyTheEnd(): void {
    this.#maxSize = MIB_KEPT_WHEN_STREAMED * MIB;
  }

  push(data: Buffer): void {
    const chunk = this.filter(data);
    if (chunk.length === 0) return;
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    this.isCut ||= this.#size > this.#maxSize;
    // A chunk that is kept for a while outlives the quick collections, and the garbage then piles up.
    if (this.isCut) this.#chunks.splice(0, this.#chunks.length - 2);
    for (const reader of this.#readers) reader.write(chunk);
    if (this.#isHeldUp) this.#source?.pause();
    if (this.isStreamed && !this.hasReaders) this.onUnread();
  }

  end(): void {
    this.#hasEnded = true;
    for (const reader of this.#readers) reader.end();
  }

  /** A stream of all the output, from its start. To leave early, pass it to `removeReader`. */
  addReader(): Readable {
    const reader = new PassThrough();
    if (this.#size > 0) reader.write(this.whole());
    if (this.#hasEnded) reader.end();
    reader.on("drain", () => this.#source?.resume());
    this.#readers.add(reader);
    this.isStreamed = true;
    this.keepOnlyTheEnd();
    return reader;
  }

  removeReader(reader: Readable): void {
    this.#readers.delete(reader as PassThrough);
    reader.destroy();
    this.#source?.resume();
  }

  kept(): Buffer {
    return Buffer.concat(this.#chunks);
  }

  whole(): Buffer {
    if (!this.isCut) return this.kept();
    throw new ToolError(`output that is piped or looped over is not kept beyond ${MIB_KEPT_WHEN_STREAMED} MiB`);
  }
}

/**
 * zx's `store`. Left to itself, zx mixes stderr into `text()` and `lines()`, keeps everything, and decodes each chunk
 * apart, which damages characters on a chunk's edge and names that are not UTF-8.
 */
export function zxStore(
  stdout: Capture,
  { stderr, stdoutBytes }: { stderr: Capture; stdoutBytes: () => Buffer },
): NonNullable<Options["store"]> {
  const stdoutText = (): string => bytesToText(stdoutBytes());
  // zx makes text of a list of chunks with `reduce`, and lines by iterating over `stdall`.
  const store = {
    stdout: {
      push: (chunk: Buffer) => stdout.push(chunk),
      reduce: stdoutText,
      [Symbol.iterator]: () => [stdoutBytes()].values(),
    },
    stderr: { push: (chunk: Buffer) => stderr.push(chunk), reduce: () => stderr.kept().toString() },
    stdall: { push: () => {}, reduce: stdoutText, [Symbol.iterator]: () => [stdoutText()].values() },
  };
  return store as unknown as NonNullable<Options["store"]>;
}
