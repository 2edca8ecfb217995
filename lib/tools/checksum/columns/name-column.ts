import { isAscii } from "node:buffer";
import { bytesToText, textToBytes } from "../../../text/bytes.ts";

/** A name column's memory, which a worker can be given without a copy. */
export interface SharedNames {
  bytes: SharedArrayBuffer;
  ends: SharedArrayBuffer;
  length: number;
}

const INITIAL_NAME_BYTES = 4096;
const INITIAL_END_BYTES = 256;
const USUAL_NAME_BYTES = 40;
/** Pages that are never touched cost nothing, so the memory grows in large steps. */
const GROWTH_FACTOR = 4;
/** The end of each name is kept in 32 bits. */
const MAX_NAME_BYTES = 2 ** 32 - 1;
/** What one UTF-16 unit of a string can become in UTF-8. */
const MAX_BYTES_PER_UNIT = 3;

function largerCopy(old: ArrayBufferLike, byteLength: number): SharedArrayBuffer {
  const larger = new SharedArrayBuffer(byteLength);
  new Uint8Array(larger).set(new Uint8Array(old));
  return larger;
}

/** Many file names, packed end to end. As strings they would take four times the memory, and slow the collector. */
export class NameColumn {
  #bytes: Buffer<SharedArrayBuffer>;
  #ends: Uint32Array<SharedArrayBuffer>;
  length: number;

  constructor(shared?: SharedNames) {
    this.#bytes = Buffer.from(shared?.bytes ?? new SharedArrayBuffer(INITIAL_NAME_BYTES));
    this.#ends = new Uint32Array(shared?.ends ?? new SharedArrayBuffer(INITIAL_END_BYTES));
    this.length = shared?.length ?? 0;
  }

  /** An empty column with room for about this many names, since shared memory is slow to allocate. */
  static withRoomFor(count: number): NameColumn {
    const bytes = new SharedArrayBuffer(count * USUAL_NAME_BYTES);
    const ends = new SharedArrayBuffer(count * Uint32Array.BYTES_PER_ELEMENT);
    return new NameColumn({ bytes, ends, length: 0 });
  }

  static async from(names: Iterable<string> | AsyncIterable<string>): Promise<NameColumn> {
    if (names instanceof NameColumn) return names;
    const column = new NameColumn();
    for await (const name of names) column.push(name);
    return column;
  }

  get shared(): SharedNames {
    return { bytes: this.#bytes.buffer, ends: this.#ends.buffer, length: this.length };
  }

  push(name: string): void {
    const start = this.#start(this.length);
    this.#makeRoom(start + MAX_BYTES_PER_UNIT * name.length);
    const byteCount = this.#write(name, start);
    this.#ends[this.length] = start + byteCount;
    this.length++;
  }

  at(index: number): string {
    const start = this.#start(index);
    const end = this.#ends[index];
    const name = this.#bytes.toString("utf8", start, end);
    // Node's decoder is the faster one, but it replaces the bytes that are not UTF-8.
    return name.includes("\ufffd") ? bytesToText(this.#bytes.subarray(start, end)) : name;
  }

  bytesAt(index: number): Buffer {
    return this.#bytes.subarray(this.#start(index), this.#ends[index]);
  }

  /** The names from `start` up to `end`. Where they are all ASCII, one call to the decoder does for all. */
  slice(start: number, end: number): string[] {
    const offset = this.#start(start);
    const bytes = this.#bytes.subarray(offset, this.#start(end));
    const text = isAscii(bytes) ? bytes.toString("latin1") : undefined;
    const names: string[] = [];
    for (let index = start; index < end; index++) {
      names.push(text?.slice(this.#start(index) - offset, this.#ends[index]! - offset) ?? this.at(index));
    }
    return names;
  }

  *[Symbol.iterator](): Generator<string> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  #start(index: number): number {
    return index > 0 ? this.#ends[index - 1]! : 0;
  }

  /** Makes room for one more name, which ends no later than `end`. */
  #makeRoom(end: number): void {
    if (end > MAX_NAME_BYTES) throw new RangeError("the file names add up to more than the limit of 4 GiB");
    if (end > this.#bytes.length) {
      const byteLength = Math.min(GROWTH_FACTOR * end, MAX_NAME_BYTES);
      this.#bytes = Buffer.from(largerCopy(this.#bytes.buffer, byteLength));
    }
    if (this.length === this.#ends.length) {
      this.#ends = new Uint32Array(largerCopy(this.#ends.buffer, GROWTH_FACTOR * this.#ends.byteLength));
    }
  }

  /** Returns how many bytes the name took. */
  #write(name: string, start: number): number {
    if (name.isWellFormed()) return this.#bytes.write(name, start);
    return Buffer.from(textToBytes(name)).copy(this.#bytes, start);
  }
}
