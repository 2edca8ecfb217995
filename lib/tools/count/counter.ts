// What each entry of a tree adds to the figures.
import { lstatSync, type Stats } from "node:fs";
import { isWithinAge, type AgeLimits } from "../../fs/filters.ts";
import { withShortPath } from "../../fs/long-path.ts";
import { joinPath, osPath } from "../../fs/names.ts";
import { fileKey } from "../../fs/stat.ts";
import type { Ancestry } from "../../fs/visit.ts";
import { extensionOf } from "./extension.ts";
import { TallyBuilder, type Totals } from "./tally.ts";

export interface CountRules {
  by: "dir" | "ext" | "file";
  /** Whether entries that are not regular files are wanted for their own sake. */
  inodes: boolean;
  size: "disk" | "apparent" | undefined;
  /** How many of the largest files to keep. */
  fileRows: number;
  age: AgeLimits | undefined;
  oneFileSystem: boolean;
}

/** A directory whose entries are being counted. */
export interface CountedDirectory {
  path: string;
  /** The path of the listed directory that its entries count towards. */
  row: string;
  ancestry: Ancestry;
}

/** The unit of `Stats.blocks`, whatever the file system's own block size. */
const BLOCK_BYTES = 512;
/** A file that was deleted after it was listed is no failure. */
const UNLESS_GONE = { throwIfNoEntry: false } as const;

export class Counter {
  readonly #rules: CountRules;
  /** Whether a directory, symlink or device adds its bytes. With an age limit, the question is about files. */
  readonly #sizesOthers: boolean;
  readonly tally: TallyBuilder;
  /** Whether regular files, and the entries that are neither files nor directories, must be measured. */
  readonly needsStat: { files: boolean; others: boolean };

  constructor(rules: CountRules) {
    this.#rules = rules;
    this.#sizesOthers = rules.size !== undefined && rules.by === "dir" && (rules.inodes || !rules.age);
    this.tally = new TallyBuilder(rules.fileRows);
    this.needsStat = {
      files: rules.size !== undefined || rules.age !== undefined,
      others: this.#sizesOthers || (rules.inodes && rules.age !== undefined),
    };
  }

  /** Counts a directory itself. */
  addDirectory(row: Totals, stats: Stats): void {
    if (!isWithinAge(stats.mtimeMs, this.#rules.age)) return;
    row.inodes++;
    if (this.#sizesOthers && this.#rules.size === "disk") row.bytes += BLOCK_BYTES * stats.blocks;
  }

  /** Counts entries by their types alone. With an age limit they wait for their stat, which tells if they count. */
  addToDirectory(directory: CountedDirectory, { files, others }: { files: number; others: number }): void {
    if (this.#rules.age) return;
    const row = this.tally.row(directory.row);
    row.files += files;
    row.inodes += files + others;
  }

  /** The same for one regular file, in its extension's row. */
  addByExtension(name: string): void {
    if (!this.#rules.age) this.#count(this.tally.row(extensionOf(name)), true);
  }

  /** Adds what a stat tells about some entries. */
  measure(directory: CountedDirectory, names: string[]): void {
    const directoryRow = this.#rules.by === "ext" ? undefined : this.tally.row(directory.row);
    withShortPath(joinPath(directory.path, ""), (prefix) => {
      for (const name of names) {
        let stats: Stats | undefined;
        try {
          stats = lstatSync(osPath(prefix + name), UNLESS_GONE);
        } catch (error) {
          this.tally.addUnreadable(joinPath(directory.path, name), error);
        }
        if (stats) this.#addStats(directory, name, stats, directoryRow);
      }
    });
  }

  #count(row: Totals, isFile: boolean): void {
    row.inodes++;
    if (isFile) row.files++;
  }

  #addStats(directory: CountedDirectory, name: string, stats: Stats, directoryRow: Totals | undefined): void {
    const { by, size, age, oneFileSystem } = this.#rules;
    const rootDevice = directory.ancestry[0];
    if (oneFileSystem && stats.dev !== rootDevice) return;
    if (!isWithinAge(stats.mtimeMs, age)) return;
    const key = directoryRow ? directory.row : extensionOf(name);
    const row = directoryRow ?? this.tally.row(key);
    if (age) this.#count(row, stats.isFile());
    if (!size) return;

    const bytes = size === "disk" ? BLOCK_BYTES * stats.blocks : stats.size;
    if (stats.nlink > 1) this.tally.addHardLink(key, stats, bytes);
    else row.bytes += bytes;
    if (by === "file" && bytes >= this.tally.largest.minBytes) {
      this.tally.largest.add({ name: joinPath(directory.path, name), bytes, id: fileKey(stats) });
    }
  }
}
