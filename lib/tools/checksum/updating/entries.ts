// The checksums of a list in memory, with their records. They are packed, since there may be millions.
import type { Algorithm } from "../algorithms.ts";
import { DigestColumn } from "../columns/digest-column.ts";
import { NameColumn } from "../columns/name-column.ts";
import { NameIndex } from "../columns/name-index.ts";
import { StateColumn } from "../columns/state-column.ts";
import type { RecordedState } from "./file-state.ts";

/** A view of one row. Two views of the same row are different objects. */
export class ListEntry {
  readonly row: number;
  readonly #entries: Entries;

  constructor(entries: Entries, row: number) {
    this.#entries = entries;
    this.row = row;
  }

  get name(): string {
    return this.#entries.names.at(this.row);
  }

  get digest(): string {
    return this.#entries.digests.at(this.row);
  }

  /** The file's state when an update last looked at it. */
  get state(): RecordedState | undefined {
    return this.#entries.states.at(this.row);
  }

  set state(state: RecordedState) {
    this.#entries.states.set(this.row, state);
  }
}

export class Entries {
  readonly names = new NameColumn();
  readonly digests: DigestColumn;
  readonly states = new StateColumn();
  readonly #index = new NameIndex(this.names);

  constructor(algorithm: Algorithm) {
    this.digests = new DigestColumn(algorithm);
  }

  get length(): number {
    return this.names.length;
  }

  at(row: number): ListEntry {
    return new ListEntry(this, row);
  }

  find(name: string): ListEntry | undefined {
    const row = this.#index.rowOf(name);
    return row === undefined ? undefined : this.at(row);
  }

  add(name: string, digest: string): ListEntry {
    this.names.push(name);
    this.digests.push(digest);
    this.#index.add(name);
    return this.at(this.length - 1);
  }

  *[Symbol.iterator](): Generator<ListEntry> {
    for (let row = 0; row < this.length; row++) yield this.at(row);
  }
}
