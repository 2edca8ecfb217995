import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { refuseUnlessWritable } from "../../../fs/own-output.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { removeAbandonedFiles } from "../../../fs/temporary.ts";
import { UsageError, type ToolError } from "../../../text/errors.ts";
import { refuseUnknownOptions } from "../../../text/options.ts";
import { formatCount } from "../../../text/units.ts";
import { styleWithDefaults, type ListStyle } from "../lists/formats.ts";
import { lockList } from "../lists/list-file.ts";
import { algorithmOfListName } from "../lists/list-name.ts";
import { EditableList } from "./editable-list.ts";
import { stateKey, type FileRecord } from "./file-state.ts";
import {
  isBesideTheList,
  listIsElsewhere,
  refuseDoubtfulAlgorithm,
  refuseIfChanged,
  refuseToDropMost,
} from "./guards.ts";
import { History, type DroppedLine } from "./history.ts";
import { UPDATE_KEYS, type UpdateOptions } from "./options.ts";
import { hiddenFileOf } from "./own-files.ts";
import { makePlan, type Plan } from "./plan.ts";
import { readCandidates } from "./read-candidates.ts";
import { RecordsFile } from "./records.ts";
import { countsOf, NO_COUNTS, warningsOf, type UpdateReport } from "./report.ts";
import { findReturns } from "./returns.ts";
import { revise } from "./revise.ts";
import { fingerprintOf, scanTree, type Tree } from "./scan-tree.ts";
import { survey } from "./survey.ts";

const MAX_STAT_WORKERS = 3;

/** One update of one list. */
class ListUpdate {
  readonly #path: string;
  readonly #options: UpdateOptions;
  readonly #records: RecordsFile;
  /** What an interrupted update had hashed, by name. */
  readonly #pending = new Map<string, FileRecord>();
  readonly #history: History;
  /** The records whose lines the list no longer has, as when it was emptied or cut off. */
  readonly #lost: DroppedLine[] = [];
  readonly #errors: string[] = [];

  constructor(path: string, options: UpdateOptions) {
    this.#path = path;
    this.#options = options;
    this.#records = new RecordsFile(path);
    this.#history = new History(path);
  }

  readonly #onError = (error: ToolError): void => {
    this.#errors.push(error.message);
    this.#options.onError?.(error);
  };

  async run(roots: readonly string[]): Promise<UpdateReport> {
    const { jobs = availableParallelism(), sequential } = this.#options;
    // A file that has never been updated may be no list at all, and that should not wait for a long walk.
    const list = this.#records.clean ? undefined : await this.#readList();
    const workers = sequential ? 0 : Math.min(jobs - 1, MAX_STAT_WORKERS);
    const tree = await scanTree(roots, { ...this.#options, workers, onError: this.#onError });

    const report = this.#reportIfUnchanged(tree) ?? (await this.#update(list ?? (await this.#readList()), tree));
    if (tree.symlinks > 0) report.warnings.push(`passed over ${formatCount(tree.symlinks, "symlink")}`);
    return report;
  }

  #reportIfUnchanged(tree: Tree): UpdateReport | undefined {
    const { clean, algorithm } = this.#records;
    const listStats = statIfPossible(this.#path);
    if (!clean || !algorithm || !listStats || this.#errors.length > 0) return undefined;
    const { fingerprint, format, listed } = clean;
    const asked = this.#options;
    const isAskedStyle = (asked.format ?? format) === format && (asked.algorithm ?? algorithm) === algorithm;
    if (!isAskedStyle || fingerprint !== fingerprintOf(tree, listStats)) return undefined;
    const counts = { ...NO_COUNTS, unchanged: listed };
    return { ok: true, listed, format, algorithm, counts, findings: [], errors: [], warnings: [] };
  }

  async #readList(): Promise<EditableList> {
    const { algorithm = this.#records.algorithm, dryRun, cwd, signal } = this.#options;
    const list = await EditableList.read(this.#path, this.#styleForNewList(), {
      algorithm,
      trustsAlgorithm: dryRun,
      mayBeOnlyComments: this.#records.algorithm !== undefined,
      cwd,
      signal,
    });
    list.source.refuseOtherStyle(this.#options);
    return list;
  }

  /** Other programs go by a list's name, so a new one gets the form that it promises. An emptied one keeps its own. */
  #styleForNewList(): ListStyle {
    const promised = algorithmOfListName(this.#path);
    const earlier = statIfPossible(this.#path) && this.#records;
    const { format = earlier?.clean?.format, algorithm = earlier?.algorithm } = this.#options;
    return styleWithDefaults({ format: format ?? (promised && "gnu"), algorithm: algorithm ?? promised });
  }

  async #update(list: EditableList, tree: Tree): Promise<UpdateReport> {
    const { algorithm, cwd, skip, force = false, dryRun = false } = this.#options;
    const { style, entries } = list;
    if (this.#records.algorithm === style.algorithm) await this.#loadRecords(list);
    const found = await survey(entries, tree, this.#options);
    const plan = makePlan(entries, found, { skip: [list.stats, skip], cwd, onError: this.#onError });

    const isElsewhere = entries.length > 0 && found.missingOutside.length === entries.length;
    if (!force && (isElsewhere || isBesideTheList(list, plan, cwd))) throw listIsElsewhere(list);
    if (isElsewhere) plan.vanished = found.missingOutside.splice(0);
    // Each new file may be a vanished one that has moved. If too many are gone even so, nothing need be read.
    if (!force) refuseToDropMost(list, plan.vanished.length - found.unlisted.length);

    const hashed = dryRun ? 0 : await this.#readFiles(list, plan, style);
    const earlier = { ...this.#options, history: this.#history, lost: this.#lost, algorithm: style.algorithm };
    const revision = await revise(list, plan, { dryRun, findReturns: (files) => findReturns(files, earlier) });
    const counts = { ...countsOf(list, plan, revision), hashed };
    if (!force) refuseToDropMost(list, counts.removed);
    if (algorithm === undefined) refuseDoubtfulAlgorithm(list, revision);

    const errors = this.#errors;
    const ok = errors.length === 0 && counts.failed === 0;
    if (!dryRun) {
      this.#saveList(list);
      this.#saveRecords(list, ok && found.isComplete ? tree : undefined);
    }
    return {
      ok,
      listed: list.length,
      ...style,
      counts,
      findings: revision.findings,
      errors,
      warnings: warningsOf(list, found, revision),
    };
  }

  async #loadRecords({ entries, style: { algorithm } }: EditableList): Promise<void> {
    await this.#records.read((record, isPending) => {
      const { name, digest } = record;
      const entry = entries.find(name);
      if (isPending) this.#pending.set(name, record);
      // Also a pending one: the update that left it may have been stopped just after it had replaced the list.
      if (entry?.digest === digest) entry.state = record;
      else if (!isPending && !record.isDamaged) this.#lost.push({ event: "lost", name, algorithm, digest, record });
    }, this.#options.signal);
  }

  /** Finds the digests that the plan needs, and returns how many files that took reading. */
  async #readFiles(list: EditableList, { candidates }: Plan, { algorithm }: ListStyle): Promise<number> {
    for (const candidate of candidates) {
      const pending = this.#pending.get(candidate.name);
      if (pending && stateKey(pending) === stateKey(candidate.state)) candidate.digest = pending.digest;
    }
    const unread = candidates.filter(({ digest }) => digest === undefined);
    if (unread.length === 0) return 0;
    this.#records.openJournal(algorithm, list.stats?.mode);
    try {
      await readCandidates(unread, this.#records, { ...this.#options, algorithm, onError: this.#onError });
    } finally {
      this.#records.closeJournal();
    }
    return unread.length;
  }

  /** The history comes first, so that no line is ever in neither file. */
  #saveList(list: EditableList): void {
    refuseIfChanged(list);
    const lost = this.#lost;
    function* droppedLines(): Generator<DroppedLine> {
      yield* lost;
      yield* list.droppedLines();
    }
    this.#history.append(droppedLines(), list.stats?.mode);
    const isNewAndEmpty = !list.stats && this.#errors.length === 0;
    if (list.isChanged || isNewAndEmpty) list.write();
  }

  /** After the list. Should this step fail, the pending records still hold all that was learnt. */
  #saveRecords(list: EditableList, cleanTree: Tree | undefined): void {
    const { format, algorithm } = list.style;
    const listStats = statIfPossible(this.#path);
    if (!listStats || this.#records.algorithm !== algorithm) return;
    const listed = list.length;
    const clean =
      cleanTree && listed > 0 ? { fingerprint: fingerprintOf(cleanTree, listStats), format, listed } : undefined;
    this.#records.replaceWith(list.records(), clean);
  }
}

/**
 * Brings the checksum list at `path` up to date with the files under `roots`, or makes it. It reads only the files that
 * are new or whose size or time has changed, and keeps those figures in a hidden file beside the list. The list is
 * replaced whole or not at all, a call that is interrupted loses none of its work, and
 * each line that it drops or replaces goes to a hidden history.
 *
 * What cannot be read is given to `onError` and listed in the report's `errors`, so look at the report's `ok`.
 *
 * @example
 * const report = await updateChecksumList("photos.md5", "photos");
 * for (const { status, name } of report.findings) console.log(status, name);
 */
export async function updateChecksumList(
  path: string,
  roots: string | readonly string[],
  options: UpdateOptions = {},
): Promise<UpdateReport> {
  refuseUnknownOptions("updateChecksumList", options, UPDATE_KEYS);
  const rootList = [roots].flat();
  if (rootList.length === 0 || rootList.some((root) => typeof root !== "string")) {
    throw new UsageError("updateChecksumList takes the list, and then the directories that it is for");
  }
  if (options.dryRun) return new ListUpdate(path, options).run(rootList);

  refuseUnlessWritable(path);
  const lock = await lockList(path);
  try {
    removeAbandonedFiles(dirname(hiddenFileOf(path, "records")));
    return await new ListUpdate(path, options).run(rootList);
  } finally {
    lock.release();
  }
}
