// How the compact format predicts each bit, by context mixing. It is specified in docs/formats.md, and every
// number here is part of the format. This runs several times for each pixel, so it keeps to integers in typed arrays.
import { SOLID, TRANSPARENT } from "../mask.ts";
import type { RangeCoder } from "./range-coder.ts";

// For each context: the first and last of the neighbours that it takes, and how many low bits of a grey it ignores.
const FIRST_NEIGHBOUR = Uint8Array.of(0, 0, 0, 0, 0, 10, 0);
const LAST_NEIGHBOUR = Uint8Array.of(1, 3, 5, 3, 9, 10, 8);
const BLUR = Uint8Array.of(5, 6, 7, 0, 8, 4, 0);
const CONTEXT_COUNT = 7;

const NEIGHBOUR_MULTIPLIER = 0x2f0b4a87;
const FINAL_MULTIPLIER = 0x2c9277b5;
const TABLE_BITS = 20;

/** The counters that code a bit alone, with no mixing. */
export const PLAIN_COUNTER = { flatTransparent: 0, flatOther: 1, levelUsed: 2 } as const;

/** A weight is chosen by the question (0, 1 or later), the context, and the bits seen there (0, 1, 2 or more). */
const QUESTION_CLASSES = 3;
const SEEN_CLASSES = 4;
/** Weights are in 65,536ths, so this is 0.3. */
const FIRST_WEIGHT = 19_661;
const WEIGHT_ONE = 65_536;

/** Probabilities are in 65,536ths. */
const CERTAIN = 65_536;
/** Log odds are in 256ths of a bit. */
const MAX_ODDS = 3071;
const STRETCH_STEPS = 4096;

// A counter is one integer. Its top 24 bits are its lean, which is its probability less one half, and its low 8 bits
// are how many bits it has seen. A new one is 0.
const MAX_LEAN = 2 ** 22 - 1;
const MAX_SEEN = 255;

/** From log odds to a probability. */
function squash(odds: number): number {
  const size = Math.abs(odds);
  // 2 to the power of the odds, in 256ths, with a straight line between whole powers.
  const power = (256 + (size & 255)) << (size >> 8);
  const unlikely = Math.floor((256 * CERTAIN) / (power + 256));
  return odds < 0 ? unlikely : CERTAIN - unlikely;
}

/** `squash` of all the odds from `-MAX_ODDS` up. */
function squashTable(): Uint16Array {
  return Uint16Array.from({ length: 2 * MAX_ODDS + 1 }, (_, index) => squash(index - MAX_ODDS));
}

/** The inverse of `squash`: the log odds for each step of probability. */
function stretchTable(): Int16Array {
  const table = new Int16Array(STRETCH_STEPS);
  let odds = -MAX_ODDS;
  for (let step = 0; step < STRETCH_STEPS; step++) {
    const probability = step * (CERTAIN / STRETCH_STEPS);
    while (odds < MAX_ODDS && squash(odds) < probability) odds++;
    table[step] = odds;
  }
  return table;
}

/** Moves a counter towards the bit: far at first, and less with each bit that it has seen. */
function updateCounter(counter: number, bit: boolean): number {
  const lean = counter >> 8;
  const seen = counter & MAX_SEEN;
  const target = bit ? MAX_LEAN : -MAX_LEAN;
  const step = (((target - lean) * 2) / (2 * seen + 3)) | 0;
  const nowSeen = seen < MAX_SEEN ? seen + 1 : seen;
  return ((lean + step) << 8) | nowSeen;
}

/** What a neighbour adds to a hash. Transparent and solid stay apart from the greys, however blurred those are. */
function hashInput(level: number, blur: number): number {
  if (level === TRANSPARENT) return 257;
  if (level === SOLID) return 1;
  return 2 + (level >> blur);
}

/** Codes bits, and learns from them. As in `RangeCoder`, each method returns the bit, which a decoder has just read. */
export class Model {
  readonly #coder: RangeCoder;
  readonly #squash = squashTable();
  readonly #stretch = stretchTable();
  readonly #plainCounters = new Int32Array(Object.keys(PLAIN_COUNTER).length);
  readonly #counters = new Int32Array(2 ** TABLE_BITS);
  readonly #weights = new Int32Array(QUESTION_CLASSES * CONTEXT_COUNT * SEEN_CLASSES).fill(FIRST_WEIGHT);

  /** For the current pixel, where each context's counters are. */
  readonly #contextSlots = new Int32Array(CONTEXT_COUNT);
  // For the current bit, each context's prediction and where its weight is.
  readonly #inputs = new Int32Array(CONTEXT_COUNT);
  readonly #weightSlots = new Int32Array(CONTEXT_COUNT);

  constructor(coder: RangeCoder) {
    this.#coder = coder;
  }

  /** Codes a bit by one `PLAIN_COUNTER`. */
  codePlain(which: number, bitToEncode: boolean): boolean {
    const counter = this.#plainCounters[which]!;
    // It is made odd so that it is never 0.
    const probability = ((counter >> 15) + CERTAIN / 2) | 1;
    const bit = this.#coder.code(bitToEncode, probability);
    this.#plainCounters[which] = updateCounter(counter, bit);
    return bit;
  }

  /** Sets the contexts for the questions about one pixel. */
  setNeighbours(neighbours: Int32Array): void {
    for (let context = 0; context < CONTEXT_COUNT; context++) {
      const last = LAST_NEIGHBOUR[context]!;
      const blur = BLUR[context]!;
      let hash = context;
      for (let index = FIRST_NEIGHBOUR[context]!; index <= last; index++) {
        hash = Math.imul(hash + hashInput(neighbours[index]!, blur), NEIGHBOUR_MULTIPLIER);
      }
      hash = Math.imul(hash ^ (hash >>> 15), FINAL_MULTIPLIER);
      this.#contextSlots[context] = hash >>> (32 - TABLE_BITS);
    }
  }

  /** Codes the answer to a question about the pixel, by mixing what each context has seen of that question. */
  codeAnswer(question: number, answerToEncode: boolean): boolean {
    const probability = this.#predict(question);
    const answer = this.#coder.code(answerToEncode, probability);
    this.#learn(question, answer, probability);
    return answer;
  }

  #predict(question: number): number {
    const questionClass = Math.min(question, QUESTION_CLASSES - 1);
    let sum = 0;
    for (let context = 0; context < CONTEXT_COUNT; context++) {
      const counter = this.#counters[this.#contextSlots[context]! ^ question]!;
      const input = this.#stretch[(counter >> 19) + STRETCH_STEPS / 2]!;
      const seenClass = Math.min(counter & MAX_SEEN, SEEN_CLASSES - 1);
      const weightSlot = (questionClass * CONTEXT_COUNT + context) * SEEN_CLASSES + seenClass;
      sum += input * this.#weights[weightSlot]!;
      this.#inputs[context] = input;
      this.#weightSlots[context] = weightSlot;
    }
    const odds = Math.max(-MAX_ODDS, Math.min(MAX_ODDS, Math.floor(sum / WEIGHT_ONE)));
    // The "| 0" tells V8 that the index is an integer.
    return this.#squash[(odds + MAX_ODDS) | 0]!;
  }

  #learn(question: number, answer: boolean, probability: number): void {
    const error = (answer ? CERTAIN : 0) - probability;
    for (let context = 0; context < CONTEXT_COUNT; context++) {
      // The error times the input, divided by 2¹⁵ and rounded.
      const change = (error * this.#inputs[context]! + 2 ** 14) >> 15;
      this.#weights[this.#weightSlots[context]!]! += change;
      const slot = this.#contextSlots[context]! ^ question;
      this.#counters[slot] = updateCounter(this.#counters[slot]!, answer);
    }
  }
}
