// Finds the files that match by name and size. `walk` is not used, since it sorts, and holds a wide directory whole.
import { setImmediate } from "node:timers/promises";
import type { DirectoryEntry } from "../../fs/directory.ts";
import type { FileMatcher } from "../../fs/filters.ts";
import { globMatcher, type PathMatcher } from "../../fs/glob.ts";
import { joinPath } from "../../fs/names.ts";
import type { FileId } from "../../fs/stat.ts";
import { visitDirectory, type Ancestry } from "../../fs/visit.ts";
import { fileError, rethrow, type ToolError } from "../../text/errors.ts";
import { errorsFor, getStats, newStatsTable, type FileStats } from "./file-work.ts";
import { mountsBelow } from "./mounts.ts";
import type { PurgeOptions } from "./options.ts";
import { WorkerPair } from "./worker-pair.ts";

/** A file that a plan will delete, as it was when the plan was made. */
export interface PlannedFile extends FileStats {
  /** Its name within its directory. */
  name: string;
}

/** A directory that a plan has looked in. */
export interface PlannedDirectory {
  /** Starts with the root, as that was given. */
  path: string;
  /** Its device and inode, which show if it is swapped for another. */
  id: FileId;
  /** When an entry was last added to it or taken from it. */
  mtimeMs: number;
  /** Undefined for the root. */
  parent: PlannedDirectory | undefined;
  /** The files to delete from it. */
  files: PlannedFile[];
  /** How many of its entries will be left. */
  remaining: number;
  /** Whether the directory itself will be removed. */
  remove: boolean;
}

interface ScannedTree {
  directories: PlannedDirectory[];
  mounts: string[];
}

interface PendingDirectory {
  path: string;
  ancestry: Ancestry;
  parent: PlannedDirectory | undefined;
}

class Scanner {
  readonly #matcher: FileMatcher;
  readonly #isExcluded: PathMatcher | undefined;
  readonly #options: PurgeOptions;
  readonly #mounts: Set<string>;
  readonly #rootLength: number;
  readonly #pending: PendingDirectory[];
  readonly #workers = new WorkerPair();
  readonly #directories: PlannedDirectory[] = [];
  readonly #skippedMounts: string[] = [];
  #fileCount = 0;

  constructor(root: string, matcher: FileMatcher, isExcluded: PathMatcher | undefined, options: PurgeOptions) {
    this.#isExcluded = isExcluded;
    this.#matcher = matcher;
    this.#options = options;
    this.#mounts = mountsBelow(root);
    this.#rootLength = joinPath(root, "").length;
    this.#pending = [{ path: root, ancestry: [], parent: undefined }];
  }

  async scan(): Promise<ScannedTree> {
    const { onError = rethrow } = this.#options;
    try {
      while (true) {
        const next = this.#pending.pop();
        if (!next) return { directories: this.#directories.reverse(), mounts: this.#skippedMounts.sort() };
        const errors = await this.#scanDirectory(next);
        for (const error of errors) onError(error);
      }
    } finally {
      this.#workers.stop();
    }
  }

  /** Adds a directory to the results, and returns what went wrong in it. */
  async #scanDirectory({ path, ancestry, parent }: PendingDirectory): Promise<ToolError[]> {
    const { onCount, signal } = this.#options;
    const errors: ToolError[][] = [];
    try {
      const visit = visitDirectory(path, ancestry, { oneFileSystem: true });
      if (!visit) {
        this.#skippedMounts.push(path);
        return [];
      }
      const directory: PlannedDirectory = {
        path,
        id: visit.stats,
        mtimeMs: visit.stats.mtimeMs,
        parent,
        files: [],
        remaining: 0,
        remove: false,
      };
      for (const entries of visit.read()) {
        directory.remaining += entries.length;
        const names = this.#classify(entries, directory, visit.ancestry);
        const batchErrors = await this.#addFiles(directory, names);
        errors.push(batchErrors);
        onCount?.(this.#fileCount + directory.files.length);
        await setImmediate(undefined, { signal });
      }
      this.#fileCount += directory.files.length;
      this.#directories.push(directory);
    } catch (cause) {
      signal?.throwIfAborted();
      this.#workers.throwIfCrashed();
      errors.push([fileError("read", path, cause)]);
    }
    return errors.flat();
  }

  /** Queues the subdirectories among `entries`, and returns the names of the regular files that match by name. */
  #classify(entries: DirectoryEntry[], parent: PlannedDirectory, ancestry: Ancestry): string[] {
    const { matchesName } = this.#matcher;
    const prefix = joinPath(parent.path, "");
    const names: string[] = [];
    for (const entry of entries) {
      const path = prefix + entry.name;
      if (this.#isExcluded?.(path, entry.isDirectory(), this.#rootLength)) continue;
      // Testing the size first saves hashing every path.
      if (this.#mounts.size > 0 && this.#mounts.has(path)) {
        this.#skippedMounts.push(path);
        continue;
      }
      if (entry.isDirectory()) this.#pending.push({ path, ancestry, parent });
      if (!entry.isFile()) continue;
      if (!matchesName || matchesName(path, false, this.#rootLength)) names.push(entry.name);
    }
    return names;
  }

  /** Measures files, and adds to `directory` those that match by size. */
  async #addFiles(directory: PlannedDirectory, names: string[]): Promise<ToolError[]> {
    const prefix = joinPath(directory.path, "");
    const results = newStatsTable(names.length);
    const failures = await this.#workers.run({ action: "measure", prefix, names, results });
    for (const [index, name] of names.entries()) {
      if (failures.size > 0 && failures.has(name)) continue;
      const { ino, size, mtimeMs } = getStats(results, index);
      if (this.#matcher.matchesSize(size)) directory.files.push({ name, ino, size, mtimeMs });
    }
    return errorsFor(failures, { action: "read", prefix });
  }
}

/** Every directory under `root`, each after those inside it, with the files that match by name and size. */
export async function scanTree(root: string, matcher: FileMatcher, options: PurgeOptions): Promise<ScannedTree> {
  const isExcluded = await globMatcher(options.exclude);
  return new Scanner(root, matcher, isExcluded, options).scan();
}
