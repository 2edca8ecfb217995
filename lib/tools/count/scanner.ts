import type { DirectoryEntry } from "../../fs/directory.ts";
import { matcherFor, type FileMatcher } from "../../fs/filters.ts";
import { globMatcher, type PathMatcher } from "../../fs/glob.ts";
import { joinPath } from "../../fs/names.ts";
import { fileKey } from "../../fs/stat.ts";
import { visitDirectory } from "../../fs/visit.ts";
import { Counter, type CountRules, type CountedDirectory } from "./counter.ts";
import type { SharedState } from "./shared-state.ts";
import type { ThreadTally } from "./tally.ts";

export interface ScanSettings extends CountRules {
  root: string;
  depth: number;
  exclude: readonly string[];
  /** If there are several roots, their ids, so that one is noticed when it lies inside this one. */
  rootIds: Set<string>;
}

/** A directory to read, or, with `names`, some entries of a wide one to measure. */
export interface Task extends CountedDirectory {
  /** How far below the root the directory is. */
  level: number;
  names?: string[];
}

/** An open directory with so many entries that it is read a batch at a time. */
interface WideDirectory {
  directory: Task;
  batches: Iterator<DirectoryEntry[]>;
}

interface Matchers {
  isExcluded: PathMatcher | undefined;
  matcher: FileMatcher;
}

/** The next batch of a wide directory is read only while fewer tasks than this wait, which keeps memory flat. */
const ENOUGH_TASKS = 8;

/** One thread's part of a count: a stack of tasks, and the totals so far. */
export class Scanner {
  readonly #settings: ScanSettings;
  readonly #shared: SharedState;
  readonly #isExcluded: PathMatcher | undefined;
  readonly #matcher: FileMatcher;
  /** Where the part of a path below the root starts. */
  readonly #belowRoot: number;
  readonly #wideDirectories: WideDirectory[] = [];
  #tasks: Task[] = [];
  #counter: Counter;

  private constructor(settings: ScanSettings, shared: SharedState, { isExcluded, matcher }: Matchers) {
    this.#settings = settings;
    this.#shared = shared;
    this.#matcher = matcher;
    this.#counter = new Counter(settings, matcher);
    this.#isExcluded = isExcluded;
    this.#belowRoot = joinPath(settings.root, "").length;
  }

  static async create(settings: ScanSettings, shared: SharedState): Promise<Scanner> {
    const matchers = { isExcluded: await globMatcher(settings.exclude), matcher: await matcherFor(settings.limits) };
    return new Scanner(settings, shared, matchers);
  }

  get hasWork(): boolean {
    return this.#tasks.length > 0 || this.#wideDirectories.length > 0;
  }

  get hasSpareTasks(): boolean {
    return this.#tasks.length > 1;
  }

  /** Puts tasks at the bottom of the stack. */
  addTasks(tasks: Task[]): void {
    this.#tasks = tasks.concat(this.#tasks);
  }

  /** Gives up every other task, so that both threads get some near the root. */
  takeHalfOfTasks(): Task[] {
    const taken = this.#tasks.filter((_, index) => index % 2 === 0);
    this.#tasks = this.#tasks.filter((_, index) => index % 2 === 1);
    return taken;
  }

  /** What has been found since the last call. */
  takeTally(): ThreadTally {
    const tally = this.#counter.tally.build();
    this.#counter = new Counter(this.#settings, this.#matcher);
    return tally;
  }

  /** Closes the directories that are still open. */
  close(): void {
    for (const { batches } of this.#wideDirectories) batches.return?.();
  }

  /** Does one small piece of the work, if there is any. */
  step(): void {
    const wide = this.#tasks.length < ENOUGH_TASKS ? this.#wideDirectories.pop() : undefined;
    const task = wide?.directory ?? this.#tasks.pop();
    if (!task) return;
    try {
      if (wide) this.#readNextBatch(wide);
      else if (task.names) this.#counter.measure(task, task.names);
      else this.#enter(task);
    } catch (error) {
      this.#counter.tally.addUnreadable(task.path, error);
    }
  }

  #enter(task: Task): void {
    const { by, oneFileSystem, rootIds } = this.#settings;
    const { tally } = this.#counter;
    // The row comes first, so that a directory that cannot be entered is still listed.
    const row = by === "ext" ? undefined : tally.row(task.row);
    const visit = visitDirectory(task.path, task.ancestry, { oneFileSystem });
    if (!visit) return;
    if (row) this.#counter.addDirectory(row, visit.stats);
    if (task.level > 0 && rootIds.size > 0) {
      const id = fileKey(visit.stats);
      if (rootIds.has(id)) tally.rootsReached.push(id);
    }

    const directory = { ...task, ancestry: visit.ancestry };
    if (visit.wide) {
      this.#wideDirectories.push({ directory, batches: visit.read()[Symbol.iterator]() });
      return;
    }
    for (const entries of visit.read()) {
      const names = this.#addEntries(directory, entries);
      if (names.length > 0) this.#counter.measure(directory, names);
    }
  }

  #readNextBatch(wide: WideDirectory): void {
    const batch = wide.batches.next();
    if (batch.done) return;
    this.#wideDirectories.push(wide);
    const names = this.#addEntries(wide.directory, batch.value);
    // As a task, the measuring can go to another thread while this one reads on.
    if (names.length > 0) this.#tasks.push({ ...wide.directory, names });
  }

  /** Adds a task for each subdirectory, and counts the other entries. Returns the names that need a stat. */
  #addEntries(directory: Task, entries: DirectoryEntry[]): string[] {
    const prefix = joinPath(directory.path, "");
    const needsStat = this.#counter.needsStat;
    const { matchesName } = this.#matcher;
    const byExtension = this.#settings.by === "ext";
    const names: string[] = [];
    let files = 0;
    let others = 0;
    // Measured: this is the hot loop, and it is faster as one than split by job.
    for (const entry of entries) {
      if (this.#isExcluded?.(prefix + entry.name, entry.isDirectory(), this.#belowRoot)) continue;
      if (entry.isFile()) {
        if (matchesName && !matchesName(prefix + entry.name, false, this.#belowRoot)) continue;
        files++;
        if (byExtension) this.#counter.addByExtension(entry.name);
        if (needsStat.files) names.push(entry.name);
      } else if (entry.isDirectory()) {
        this.#addSubdirectory(directory, prefix + entry.name);
      } else {
        others++;
        if (needsStat.others) names.push(entry.name);
      }
    }
    if (!byExtension) this.#counter.addToDirectory(directory, { files, others });
    this.#shared.addFilesFound(files);
    return names;
  }

  #addSubdirectory({ level: parentLevel, row: parentRow, ancestry }: Task, path: string): void {
    const level = parentLevel + 1;
    const row = level <= this.#settings.depth ? path : parentRow;
    this.#tasks.push({ path, level, row, ancestry });
  }
}
