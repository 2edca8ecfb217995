// Knows a listed file again under a new name, by its state alone, since damage may have changed its content.
import { basename } from "node:path";
import type { Entries, ListEntry } from "./entries.ts";
import { copyExplains, stateKey, timeSlot, type FileState } from "./file-state.ts";
import type { Candidate } from "./plan.ts";

export interface Suspects {
  /** The entries whose names have gone, and that no file has claimed yet. It may shrink. */
  unclaimed: ReadonlySet<ListEntry>;
  /** Every entry whose name no longer holds its content. */
  displaced: ListEntry[];
}

function couldBeCopy(recorded: FileState | undefined, now: FileState): boolean {
  return recorded?.size === now.size && copyExplains(recorded.mtime, now.mtime);
}

export class Recogniser {
  readonly #entries: Entries;
  readonly #unclaimed: ReadonlySet<ListEntry>;
  readonly #byIdentity = new Map<string, ListEntry>();
  readonly #displacedBySlot = new Map<string, ListEntry[]>();

  /** Only `files` will be asked about. */
  constructor(entries: Entries, files: Candidate[], { unclaimed, displaced }: Suspects) {
    this.#entries = entries;
    this.#unclaimed = unclaimed;
    const inodes = new Set(files.map(({ state }) => state.inode));
    const sizes = new Set(files.map(({ state }) => state.size));
    for (const entry of files.length > 0 ? entries : []) {
      const { state } = entry;
      if (state && inodes.has(state.inode)) this.#byIdentity.set(stateKey(state), entry);
    }
    for (const entry of displaced) {
      const { state } = entry;
      if (!state || !sizes.has(state.size)) continue;
      const key = `${state.size} ${timeSlot(state.mtime)}`;
      if (!this.#displacedBySlot.has(key)) this.#displacedBySlot.set(key, []);
      this.#displacedBySlot.get(key)!.push(entry);
    }
  }

  /** The entry with this very inode, size and time. It may still be in its place, as another link to the file. */
  sameFile({ state }: Candidate): ListEntry | undefined {
    return this.#byIdentity.get(stateKey(state));
  }

  /** For a file that a copy or a remount has given a new inode. Empty files have nothing to tell them apart. */
  copiedFile({ name, state }: Candidate): ListEntry | undefined {
    if (state.size === 0) return undefined;
    const slots = new Set([timeSlot(state.mtime), timeSlot(state.mtime - 1)]);
    const nearby = [...slots].flatMap((slot) => this.#displacedBySlot.get(`${state.size} ${slot}`) ?? []);
    const fitting = nearby.filter((entry) => couldBeCopy(entry.state, state));
    const unclaimed = fitting.filter((entry) => this.#unclaimed.has(entry));
    const withSameName = unclaimed.find((entry) => basename(entry.name) === basename(name));
    if (withSameName) return withSameName;
    const first = unclaimed[0] ?? fitting[0];
    return first && this.#isOnlyContentWith(state, first.digest) ? first : undefined;
  }

  /** An unpacked archive may give all its files one time, and then that says nothing. */
  #isOnlyContentWith(state: FileState, digest: string): boolean {
    for (const entry of this.#entries) {
      if (couldBeCopy(entry.state, state) && entry.digest !== digest) return false;
    }
    return true;
  }
}
