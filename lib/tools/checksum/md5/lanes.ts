import { BLOCK_BYTES, KERNEL_WIDTHS, md5Kernel, MEMORY, ROW_BYTES, SINES, STATE_BYTES, WORD_BYTES } from "./kernel.ts";

/** MD5's word for something to hash. Here it is a file. */
export interface Message {
  /** Puts up to `length` bytes at `offset` and says how many. Called until `ended`. */
  read(target: Uint8Array, offset: number, length: number): number;
  readonly ended: boolean;
  /** `digest` is valid only during the call. */
  finish(digest: Uint8Array): void;
}

export const LANE_COUNT = 16;
/** With AVX2, three pairs of groups just fit in the registers. */
export const WIDE_LANE_COUNT = 24;
export const LANE_BUFFER_BYTES = 64 * 1024;

// Room for the padding, and an odd number of cache lines so that the lanes do not fight over the same sets.
const LANE_STRIDE = LANE_BUFFER_BYTES + 5 * BLOCK_BYTES;

// The memory after the kernel's own: a state for idle slots, then each lane's state, then each lane's buffer.
const IDLE_STATE = MEMORY.end;
const STATES = IDLE_STATE + STATE_BYTES;
const BUFFERS = MEMORY.end + 1024;
const WASM_PAGE_BYTES = 65536;
const MEMORY_PAGES = Math.ceil((BUFFERS + WIDE_LANE_COUNT * LANE_STRIDE) / WASM_PAGE_BYTES);

// From RFC 1321.
const PADDING_START = 0x80;
const LENGTH_FIELD_BYTES = 8;
const INITIAL_STATE = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);

/** Compiling a narrower kernel takes as long as hashing about this much, so short tails do not ask for one. */
const NEW_KERNEL_COST_BYTES = 4 * 2 ** 20;
const FEW_LANES = 4;

/** Hashes `length` bytes of each message. */
type Kernel = (length: number) => void;

interface Lane<M> {
  /** The address of its MD5 state. */
  readonly state: number;
  /** The address of its buffer. */
  readonly buffer: number;
  readonly digest: Uint8Array;
  message: M;
  /** How much of the message has been read. */
  length: number;
  /** The bytes from `next` to `end` are read but not yet hashed. */
  next: number;
  end: number;
}

function widthFor(laneCount: number): number {
  return KERNEL_WIDTHS.find((width) => width >= laneCount) ?? WIDE_LANE_COUNT;
}

export function narrowKernel(width: number): WebAssembly.Module {
  return new WebAssembly.Module(md5Kernel(width));
}

/** Hashes many messages side by side. A lane is free for the next as soon as its message ends. */
export class Md5Lanes<M extends Message> {
  readonly #memory = new WebAssembly.Memory({ initial: MEMORY_PAGES });
  readonly #bytes = new Uint8Array(this.#memory.buffer);
  readonly #words = new Int32Array(this.#memory.buffer);
  readonly #kernels = new Map<number, Kernel>();
  readonly #widest: number;
  readonly #compileKernel: typeof narrowKernel;
  readonly #free: Lane<M>[] = [];
  readonly #busy: Lane<M>[] = [];
  /** How much has been hashed with a wider kernel than it needed. */
  #wastedBytes = 0;

  constructor({ laneCount = LANE_COUNT, kernelFor = narrowKernel } = {}) {
    this.#widest = widthFor(laneCount);
    this.#compileKernel = kernelFor;
    for (const [step, sine] of SINES.entries()) {
      const address = MEMORY.sines + ROW_BYTES * step;
      this.#words.fill(sine, address / WORD_BYTES, (address + ROW_BYTES) / WORD_BYTES);
    }
  }

  get busyCount(): number {
    return this.#busy.length;
  }

  /** Adds up something about the messages that are being hashed. */
  sum(measure: (message: M) => number): number {
    let total = 0;
    for (const lane of this.#busy) total += measure(lane.message);
    return total;
  }

  add(message: M): void {
    const lane = this.#free.pop() ?? this.#newLane(message);
    lane.message = message;
    lane.length = 0;
    this.#words.set(INITIAL_STATE, lane.state / WORD_BYTES);
    this.#fill(lane);
    this.#busy.push(lane);
  }

  /** Hashes until some lane's buffer is used up, then refills or finishes that lane. */
  advance(): void {
    const length = this.#loadSlots();
    const kernel = this.#kernelFor(length);
    kernel(length);

    // Backwards, since a lane that finishes is replaced by the last one.
    for (let slot = this.#busy.length - 1; slot >= 0; slot--) {
      const lane = this.#busy[slot]!;
      lane.next += length;
      if (lane.next < lane.end) continue;
      if (lane.message.ended) this.#finish(lane, slot);
      else this.#fill(lane);
    }
  }

  /** Tells the kernel where each lane's bytes and state are. Returns how many bytes all lanes have ready. */
  #loadSlots(): number {
    const busy = this.#busy;
    const words = this.#words;
    let length = Infinity;
    for (let slot = 0; slot < WIDE_LANE_COUNT; slot++) {
      // An idle slot hashes the first lane's bytes into a state that nobody reads.
      const isIdle = slot >= busy.length;
      const lane = busy[isIdle ? 0 : slot]!;
      words[MEMORY.blockAddresses / WORD_BYTES + slot] = lane.next;
      words[MEMORY.stateAddresses / WORD_BYTES + slot] = isIdle ? IDLE_STATE : lane.state;
      length = Math.min(length, lane.end - lane.next);
    }
    return length;
  }

  #finish(lane: Lane<M>, slot: number): void {
    lane.message.finish(lane.digest);
    this.#busy[slot] = this.#busy[this.#busy.length - 1]!;
    this.#busy.pop();
    this.#free.push(lane);
  }

  #newLane(message: M): Lane<M> {
    const state = STATES + STATE_BYTES * this.#busy.length;
    const buffer = BUFFERS + LANE_STRIDE * this.#busy.length;
    const digest = this.#bytes.subarray(state, state + STATE_BYTES);
    return { state, buffer, digest, message, length: 0, next: 0, end: 0 };
  }

  #fill(lane: Lane<M>): void {
    let filled = 0;
    while (filled < LANE_BUFFER_BYTES && !lane.message.ended) {
      filled += lane.message.read(this.#bytes, lane.buffer + filled, LANE_BUFFER_BYTES - filled);
    }
    lane.length += filled;
    lane.next = lane.buffer;
    lane.end = lane.buffer + filled;
    if (lane.message.ended) this.#pad(lane);
  }

  /** A one bit, then zeros, then the length in bits as the last 8 bytes of a block. */
  #pad(lane: Lane<M>): void {
    const shortestEnd = lane.end + 1 + LENGTH_FIELD_BYTES;
    const end = Math.ceil(shortestEnd / BLOCK_BYTES) * BLOCK_BYTES;
    this.#bytes.fill(0, lane.end, end);
    this.#bytes[lane.end] = PADDING_START;

    // The array keeps the low 32 bits of what is stored in it.
    const bitCount = 8 * lane.length;
    const lengthField = (end - LENGTH_FIELD_BYTES) / WORD_BYTES;
    this.#words[lengthField] = bitCount;
    this.#words[lengthField + 1] = bitCount / 2 ** 32;
    lane.end = end;
  }

  /** The narrowest kernel that takes all the busy lanes, or the widest while that is cheaper than compiling. */
  #kernelFor(length: number): Kernel {
    const width = widthFor(this.#busy.length);
    const compiled = this.#kernels.get(width);
    if (compiled) return compiled;

    this.#wastedBytes += length;
    const widest = this.#kernels.get(this.#widest);
    // The lanes fill up one by one at the start, so more than a few are likely to become all.
    const suitsWidest = widest !== undefined || width > FEW_LANES;
    if (suitsWidest && this.#wastedBytes < NEW_KERNEL_COST_BYTES) return widest ?? this.#compile(this.#widest);
    this.#wastedBytes = 0;
    return this.#compile(width);
  }

  #compile(width: number): Kernel {
    const module = this.#compileKernel(width);
    const instance = new WebAssembly.Instance(module, { env: { memory: this.#memory } });
    const kernel = instance.exports.run as Kernel;
    this.#kernels.set(width, kernel);
    return kernel;
  }
}
