// MD5's block function (RFC 1321) for several messages at once, written out as WebAssembly.
//
// Each of MD5's 64 steps waits for the one before, so one message leaves most of a core idle. A kernel runs the
// same step for up to six groups in turn, and a group is either one message in 32-bit integers or four messages
// in the lanes of a SIMD vector.
import { assemble, doWhile, get, i32, I32, set, v128, V128, type Code } from "./wasm.ts";

export const WORD_BYTES = 4;
export const BLOCK_BYTES = 64;
export const STATE_BYTES = 16;
const VECTOR_BYTES = 16;

/** A row has one word of each message, with the groups side by side, and is a whole number of cache lines. */
export const ROW_BYTES = 8 * VECTOR_BYTES;

const WORDS_PER_BLOCK = BLOCK_BYTES / WORD_BYTES;
const WORDS_PER_VECTOR = VECTOR_BYTES / WORD_BYTES;
const STEPS_PER_ROUND = 16;

/** How many messages each kernel takes. Up to four, plain integers are faster than one vector. */
export const KERNEL_WIDTHS = [1, 2, 4, 8, 16, 24] as const;

/** Where things are in the memory that the kernels share with their caller. */
export const MEMORY = {
  /** Filled by the caller: for each message, the address of its next block. */
  blockAddresses: 0,
  /** Filled by the caller: for each message, the address of its four state words. */
  stateAddresses: 128,
  /** Filled by the caller: a row for each of `SINES`, which it fills. V8 builds vector constants slowly. */
  sines: 256,
  /** From here on is the kernel's working area: four rows, then sixteen, then one. */
  state: 8448,
  block: 8960,
  lastStep: 11008,
  end: 11136,
} as const;

/** The constant that RFC 1321 gives to each of the 64 steps. */
export const SINES = Array.from({ length: 64 }, (_, step) => Math.floor(2 ** 32 * Math.abs(Math.sin(step + 1))) | 0);

/** The instructions that integers and vectors both have. */
interface Arithmetic {
  add(left: Code, right: Code): Code;
  and(left: Code, right: Code): Code;
  or(left: Code, right: Code): Code;
  xor(left: Code, right: Code): Code;
  not(value: Code): Code;
  andNot(left: Code, right: Code): Code;
  rotateLeft(value: Code, bits: number): Code;
  load(base: Code, offset: number): Code;
  store(base: Code, offset: number, value: Code): Code;
}

interface Round {
  /** How far each step rotates. The four repeat. */
  shifts: number[];
  /** Which word of the block a step takes, modulo 16. */
  word: (step: number) => number;
  /** The terms of the round's function. `b` is the last step's result, so it comes in as late as it can. */
  terms: (op: Arithmetic, b: Code, c: Code, d: Code) => Code[];
}

const ROUNDS: Round[] = [
  { shifts: [7, 12, 17, 22], word: (i) => i, terms: (op, b, c, d) => [op.xor(d, op.and(b, op.xor(c, d)))] },
  { shifts: [5, 9, 14, 20], word: (i) => 5 * i + 1, terms: (op, b, c, d) => [op.andNot(c, d), op.and(b, d)] },
  { shifts: [4, 11, 16, 23], word: (i) => 3 * i + 5, terms: (op, b, c, d) => [op.xor(b, op.xor(c, d))] },
  { shifts: [6, 10, 15, 21], word: (i) => 7 * i, terms: (op, b, c, d) => [op.xor(c, op.or(b, op.not(d)))] },
];

/** A state has four words, a vector four lanes, a word four bytes and a block four vectors. */
const FOUR = [0, 1, 2, 3] as const;
const ZERO = i32.const(0);
/** The function's one parameter: how many bytes of each message to take in. */
const LENGTH = 0;

/** Declares a local of the kernel's function, and returns its number. */
type NewLocal = (type: number) => number;

type FourLocals = [number, number, number, number];

interface Group {
  op: Arithmetic;
  /** Where its part of each row starts. */
  column: number;
  /** The locals that hold a, b, c and d. */
  registers: FourLocals;
  /** Copies the caller's state words into the working area. */
  loadState: Code;
  /** Copies them back. */
  saveState: Code;
  startBlock: Code;
  /** A word of the block plus the step's constant. */
  input: (word: number, step: number) => Code;
}

function fourLocals(newLocal: NewLocal, type: number): FourLocals {
  return [newLocal(type), newLocal(type), newLocal(type), newLocal(type)];
}

function blockAddress(message: number, offset: Code): Code {
  const start = i32.load(ZERO, MEMORY.blockAddresses + WORD_BYTES * message);
  return i32.add(start, offset);
}

function stateAddress(message: number): Code {
  return i32.load(ZERO, MEMORY.stateAddresses + WORD_BYTES * message);
}

function stateRow(column: number, word: number): number {
  return MEMORY.state + ROW_BYTES * word + column;
}

function blockRow(column: number, word: number): number {
  return MEMORY.block + ROW_BYTES * word + column;
}

/** One message, in 32-bit integers. */
function integerGroup(index: number, offset: Code, newLocal: NewLocal): Group {
  const column = index * VECTOR_BYTES;
  const block = newLocal(I32);
  const state = stateAddress(index);
  return {
    op: i32,
    column,
    registers: fourLocals(newLocal, I32),
    loadState: FOUR.map((word) => i32.store(ZERO, stateRow(column, word), i32.load(state, WORD_BYTES * word))),
    saveState: FOUR.map((word) => i32.store(state, WORD_BYTES * word, i32.load(ZERO, stateRow(column, word)))),
    startBlock: set(block, blockAddress(index, offset)),
    input: (word, step) => i32.add(i32.const(SINES[step]!), i32.load(get(block), WORD_BYTES * word)),
  };
}

/** A vector of the given words: 0 to 3 are those of the local `left`, and 4 to 7 those of `right`. */
function pickWords(left: number, right: number, words: number[]): Code {
  const bytes = words.flatMap((word) => FOUR.map((byte) => WORD_BYTES * word + byte));
  return v128.shuffle(get(left), get(right), bytes);
}

/** Four messages, one in each lane of a vector. */
function vectorGroup(index: number, offset: Code, newLocal: NewLocal): Group {
  const column = index * VECTOR_BYTES;
  const firstMessage = WORDS_PER_VECTOR * index;
  const rows = fourLocals(newLocal, V128);
  const pairs = fourLocals(newLocal, V128);

  /** Turns four words of each of four messages into four vectors with a word from each message, or back. */
  function transpose(load: (row: number) => Code, store: (row: number, value: Code) => Code): Code {
    return [
      FOUR.map((row) => set(rows[row], load(row))),
      set(pairs[0], pickWords(rows[0], rows[1], [0, 4, 1, 5])),
      set(pairs[1], pickWords(rows[2], rows[3], [0, 4, 1, 5])),
      set(pairs[2], pickWords(rows[0], rows[1], [2, 6, 3, 7])),
      set(pairs[3], pickWords(rows[2], rows[3], [2, 6, 3, 7])),
      store(0, pickWords(pairs[0], pairs[1], [0, 1, 4, 5])),
      store(1, pickWords(pairs[0], pairs[1], [2, 3, 6, 7])),
      store(2, pickWords(pairs[2], pairs[3], [0, 1, 4, 5])),
      store(3, pickWords(pairs[2], pairs[3], [2, 3, 6, 7])),
    ];
  }

  return {
    op: v128,
    column,
    registers: fourLocals(newLocal, V128),
    loadState: transpose(
      (lane) => v128.load(stateAddress(firstMessage + lane), 0),
      (word, value) => v128.store(ZERO, stateRow(column, word), value),
    ),
    saveState: transpose(
      (word) => v128.load(ZERO, stateRow(column, word)),
      (lane, value) => v128.store(stateAddress(firstMessage + lane), 0, value),
    ),
    startBlock: FOUR.map((quarter) =>
      transpose(
        (lane) => v128.load(blockAddress(firstMessage + lane, offset), VECTOR_BYTES * quarter),
        (word, value) => v128.store(ZERO, blockRow(column, WORDS_PER_VECTOR * quarter + word), value),
      ),
    ),
    input(word, step) {
      const sine = v128.load(ZERO, MEMORY.sines + ROW_BYTES * step + column);
      return v128.add(sine, v128.load(ZERO, blockRow(column, word)));
    },
  };
}

/** The locals that are a, b, c and d in a step. After each step, the four move round by one. */
function registersForStep([a, b, c, d]: FourLocals, step: number): FourLocals {
  const turns: FourLocals[] = [
    [a, b, c, d],
    [d, a, b, c],
    [c, d, a, b],
    [b, c, d, a],
  ];
  return turns[step % turns.length]!;
}

/** a = b + rotate(a + input + f(b, c, d)). */
function md5Step({ op, registers, input }: Group, step: number): Code {
  const round = ROUNDS[Math.floor(step / STEPS_PER_ROUND)]!;
  const shift = round.shifts[step % round.shifts.length]!;
  const word = round.word(step) % WORDS_PER_BLOCK;
  const [a, b, c, d] = registersForStep(registers, step);

  let sum = op.add(get(a), input(word, step));
  for (const term of round.terms(op, get(b), get(c), get(d))) sum = op.add(sum, term);
  return [set(a, sum), set(a, op.add(get(b), op.rotateLeft(get(a), shift)))];
}

/**
 * Nothing reads this. Stores keep their order, so V8 has to leave the groups interleaved; without it, it runs them one
 * after another and sixteen lanes are half as fast.
 */
function storeStep({ op, column, registers }: Group, step: number): Code {
  const [a] = registersForStep(registers, step);
  return op.store(ZERO, MEMORY.lastStep + column, get(a));
}

function loadRegister({ op, column, registers }: Group, word: number): Code {
  return set(registers[word]!, op.load(ZERO, stateRow(column, word)));
}

function addStateToRegister({ op, column, registers }: Group, word: number): Code {
  const register = registers[word]!;
  return set(register, op.add(get(register), op.load(ZERO, stateRow(column, word))));
}

function storeRegister({ op, column, registers }: Group, word: number): Code {
  return op.store(ZERO, stateRow(column, word), get(registers[word]!));
}

/** A module whose `run(length)` takes in `length` bytes, a whole number of blocks, of each of `width` messages. */
export function md5Kernel(width: number, { isWide = false } = {}): Uint8Array<ArrayBuffer> {
  const localTypes: number[] = [];
  function newLocal(type: number): number {
    localTypes.push(type);
    // They are numbered from 1, after the parameter.
    return localTypes.length;
  }

  const offset = newLocal(I32);
  const useVectors = width > WORDS_PER_VECTOR;
  const groupCount = useVectors ? width / WORDS_PER_VECTOR : width;
  const makeGroup = useVectors ? vectorGroup : integerGroup;
  const groups = Array.from({ length: groupCount }, (_, index) => makeGroup(index, get(offset), newLocal));

  // Where V8 joins the groups, it interleaves them by itself.
  const needsStores = !(isWide && useVectors);
  // V8 can join two groups into one AVX2 instruction only where their loads, and their stores, come together.
  const inEachGroup = (code: (group: Group, index: number) => Code, index: number): Code =>
    groups.map((group) => code(group, index));
  const oneBlock = [
    groups.map((group) => group.startBlock),
    FOUR.map((word) => inEachGroup(loadRegister, word)),
    SINES.map((_, step) => groups.map((group) => [md5Step(group, step), needsStores ? storeStep(group, step) : []])),
    FOUR.map((word) => [inEachGroup(addStateToRegister, word), inEachGroup(storeRegister, word)]),
    set(offset, i32.add(get(offset), i32.const(BLOCK_BYTES))),
  ];
  return assemble(localTypes, [
    groups.map((group) => group.loadState),
    doWhile(oneBlock, i32.lessThan(get(offset), get(LENGTH))),
    groups.map((group) => group.saveState),
  ]);
}
