import { basename, dirname } from "node:path";
import { Places } from "./places.ts";

/** How often each name in a directory has been added. */
type NameCounts = Map<string, number>;

/** A set of paths in which all spellings of one place are the same. */
export class PathSet {
  readonly #places: Places;
  readonly #directories = new Map<string, NameCounts>();

  constructor(cwd: string | undefined) {
    this.#places = new Places(cwd);
  }

  static of(groups: Iterable<string>[], cwd: string | undefined): PathSet {
    const set = new PathSet(cwd);
    for (const paths of groups) {
      for (const path of paths) set.add(path);
    }
    return set;
  }

  has(path: string): boolean {
    return this.#countsBeside(path).has(basename(path));
  }

  add(path: string): void {
    const counts = this.#countsBeside(path);
    const name = basename(path);
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }

  /** Undoes one `add` of the path. False if there is none to undo. */
  take(path: string): boolean {
    const counts = this.#countsBeside(path);
    const name = basename(path);
    const count = counts.get(name);
    if (count === undefined) return false;
    if (count > 1) counts.set(name, count - 1);
    else counts.delete(name);
    return true;
  }

  #countsBeside(path: string): NameCounts {
    const directory = this.#places.ofDirectory(dirname(path));
    let counts = this.#directories.get(directory);
    if (!counts) {
      counts = new Map();
      this.#directories.set(directory, counts);
    }
    return counts;
  }
}
