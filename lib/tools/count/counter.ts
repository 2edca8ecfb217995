// What each entry of a tree adds to the figures.
import { lstatSync, type Stats } from "node:fs";
import { basename } from "node:path";
import type { FileLimits, FileMatcher } from "../../fs/filters.ts";
import { withShortPath } from "../../fs/long-path.ts";
import { joinPath, osPath, pathFrom } from "../../fs/names.ts";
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
  limits: FileLimits;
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
  readonly #matcher: FileMatcher;
  /** Whether directories, symlinks and devices count at all. A name or a size is asked of regular files only. */
  readonly #countsOthers: boolean;
  /** Whether they add their bytes. With an age limit, the question is about files. */
  readonly #sizesOthers: boolean;
  readonly tally: TallyBuilder;
  /** Whether regular files, and the entries that are neither files nor directories, must be measured. */
  readonly needsStat: { files: boolean; others: boolean };

  constructor(rules: CountRules, matcher: FileMatcher) {
    const { globs, age, largerThan, smallerThan } = rules.limits;
    this.#rules = rules;
    this.#matcher = matcher;
    this.#countsOthers = globs.length === 0 && largerThan === undefined && smallerThan === undefined;
    this.#sizesOthers = this.#countsOthers && rules.size !== undefined && rules.by === "dir" && (rules.inodes || !age);
    this.tally = new TallyBuilder(rules.fileRows);
    this.needsStat = {
      files: rules.size !== undefined || matcher.needsStat,
      others: this.#sizesOthers || (this.#countsOthers && rules.inodes && age !== undefined),
    };
  }

  /** Counts a directory itself. */
  addDirectory(row: Totals, stats: Stats): void {
    if (!this.#countsOthers || !this.#matcher.matchesAge(stats.mtimeMs)) return;
    row.inodes++;
    if (this.#sizesOthers && this.#rules.size === "disk") row.bytes += BLOCK_BYTES * stats.blocks;
  }

  /** Counts entries by their types alone. With a limit on age or size they wait for their stat, which tells if they count. */
  addToDirectory(directory: CountedDirectory, { files, others }: { files: number; others: number }): void {
    if (this.#matcher.needsStat) return;
    const row = this.tally.row(directory.row);
    row.files += files;
    row.inodes += files + (this.#countsOthers ? others : 0);
  }

  /** The same for one regular file, in its extension's row. */
  addByExtension(name: string): void {
    if (!this.#matcher.needsStat) this.#count(this.tally.row(extensionOf(name)), true);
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

  /** Counts a root that is no directory. It is a row of its own, as in `du`. */
  addLoneEntry(path: string, stats: Stats): void {
    const isFile = stats.isFile();
    const byExtension = this.#rules.by === "ext";
    if (!isFile && (byExtension || !this.#countsOthers)) return;
    const key = byExtension ? extensionOf(basename(path)) : path;
    const row = this.tally.row(key);
    if (!this.#matcher.needsStat) this.#count(row, isFile);
    const place = { path: "", row: key, ancestry: [stats.dev] };
    if (isFile ? this.needsStat.files : this.needsStat.others) this.#addStats(place, path, stats, row);
  }

  #count(row: Totals, isFile: boolean): void {
    row.inodes++;
    if (isFile) row.files++;
  }

  #addStats(directory: CountedDirectory, name: string, stats: Stats, directoryRow: Totals | undefined): void {
    const { by, size, oneFileSystem } = this.#rules;
    const { matchesAge, matchesSize, needsStat } = this.#matcher;
    const rootDevice = directory.ancestry[0];
    if (oneFileSystem && stats.dev !== rootDevice) return;
    if (needsStat && !(matchesAge(stats.mtimeMs) && matchesSize(stats.size))) return;
    const key = directoryRow ? directory.row : extensionOf(name);
    const row = directoryRow ?? this.tally.row(key);
    if (needsStat) this.#count(row, stats.isFile());
    if (!size) return;

    const bytes = size === "disk" ? BLOCK_BYTES * stats.blocks : stats.size;
    if (stats.nlink > 1) this.tally.addHardLink(key, stats, bytes);
    else row.bytes += bytes;
    if (by === "file" && bytes >= this.tally.largest.minBytes) {
      this.tally.largest.add({ name: pathFrom(directory.path || undefined, name), bytes, id: fileKey(stats) });
    }
  }
}
