import type { NameColumn } from "./name-column.ts";

const INITIAL_SLOTS = 64;
const FNV_START = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

function hashOf(name: string): number {
  let hash = FNV_START;
  for (let index = 0; index < name.length; index++) hash = Math.imul(hash ^ name.charCodeAt(index), FNV_PRIME);
  return hash ^ (hash >>> 15);
}

/** Finds a name's row in a column. A Map would keep every name as a string as well. */
export class NameIndex {
  readonly #names: NameColumn;
  readonly #hashes: number[] = [];
  /** Each holds a row plus one, or else 0. A name is in the first free slot from its hash on. */
  #slots = new Int32Array(INITIAL_SLOTS);

  constructor(names: NameColumn) {
    this.#names = names;
  }

  /** Takes in the column's next row, which holds `name`. */
  add(name: string): void {
    this.#hashes.push(hashOf(name));
    const count = this.#hashes.length;
    if (2 * count <= this.#slots.length) return this.#place(count - 1);
    this.#slots = new Int32Array(2 * this.#slots.length);
    for (let row = 0; row < count; row++) this.#place(row);
  }

  rowOf(name: string): number | undefined {
    const hash = hashOf(name);
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; this.#slots[slot] !== 0; slot = (slot + 1) & mask) {
      const row = this.#slots[slot]! - 1;
      if (this.#hashes[row] === hash && this.#names.at(row) === name) return row;
    }
    return undefined;
  }

  #place(row: number): void {
    const mask = this.#slots.length - 1;
    let slot = this.#hashes[row]! & mask;
    while (this.#slots[slot] !== 0) slot = (slot + 1) & mask;
    this.#slots[slot] = row + 1;
  }
}
