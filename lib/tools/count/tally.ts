// What one thread has found. It is all plain data, so that it can be posted to another thread.
import type { Stats } from "node:fs";
import { fileError } from "../../text/errors.ts";
import { LargestFiles, type SizedFile } from "./largest.ts";

export interface Totals {
  files: number;
  inodes: number;
  bytes: number;
}

/** The parts of a `ToolError`, which would lose its class and its fields on the way between threads. */
interface ReadFailure {
  message: string;
  path: string;
  code: string | undefined;
}

/** A hard link is recorded as three numbers in a row: its device, its inode and its bytes. */
export const NUMBERS_PER_LINK = 3;

export interface ThreadTally {
  /** By directory or by extension. A directory's totals leave out those of listed directories below it. */
  rows: Map<string, Totals>;
  /** By row, the files that have more than one name. Their bytes are not in the row's totals. */
  hardLinks: Map<string, Float64Array>;
  largest: SizedFile[];
  /** The ids of the other roots that were found inside this one. */
  rootsReached: string[];
  failures: ReadFailure[];
}

/** Collects a `ThreadTally`. */
export class TallyBuilder {
  readonly #rows = new Map<string, Totals>();
  readonly #hardLinks = new Map<string, number[]>();
  readonly #failures: ReadFailure[] = [];
  readonly largest: LargestFiles;
  readonly rootsReached: string[] = [];

  constructor(fileRows: number) {
    this.largest = new LargestFiles(fileRows);
  }

  /** The totals of a row, which is added if it is new. */
  row(key: string): Totals {
    const known = this.#rows.get(key);
    if (known) return known;
    const row = { files: 0, inodes: 0, bytes: 0 };
    this.#rows.set(key, row);
    return row;
  }

  addHardLink(key: string, { dev, ino }: Stats, bytes: number): void {
    const links = this.#hardLinks.get(key);
    if (links) links.push(dev, ino, bytes);
    else this.#hardLinks.set(key, [dev, ino, bytes]);
  }

  addUnreadable(path: string, cause: unknown): void {
    const { message, code } = fileError("read", path, cause);
    this.#failures.push({ message, path, code });
  }

  build(): ThreadTally {
    // A typed array is posted as one block of memory, and a list number by number.
    const hardLinks = new Map<string, Float64Array>();
    for (const [key, links] of this.#hardLinks) hardLinks.set(key, Float64Array.from(links));
    return {
      rows: this.#rows,
      hardLinks,
      largest: this.largest.list(),
      rootsReached: this.rootsReached,
      failures: this.#failures,
    };
  }
}
