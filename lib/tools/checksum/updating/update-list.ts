import { availableParallelism } from "node:os";
import { refuseUnlessWritable } from "../../../fs/own-output.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { UsageError, type ToolError } from "../../../text/errors.ts";
import { refuseUnknownOptions } from "../../../text/options.ts";
import { formatCount } from "../../../text/units.ts";
import { styleWithDefaults, type ListStyle } from "../lists/formats.ts";
import { lockList } from "../lists/list-file.ts";
import { algorithmOfListName } from "../lists/list-name.ts";
import { EditableList } from "./editable-list.ts";
import { stateKey } from "./file-state.ts";
import {
  isBesideTheList,
  listIsElsewhere,
  refuseDoubtfulAlgorithm,
  refuseIfChanged,
  refuseToDropMost,
} from "./guards.ts";
import { UPDATE_KEYS, type UpdateOptions } from "./options.ts";
import { makePlan, type Plan } from "./plan.ts";
import { readCandidates } from "./read-candidates.ts";
import { RecordsFile, type FileRecord } from "./records.ts";
import { countsOf, NO_COUNTS, warningsOf, type UpdateReport } from "./report.ts";
import { revise, type Revision } from "./revise.ts";
import { fingerprintOf, scanTree, type Tree } from "./scan-tree.ts";
import { survey } from "./survey.ts";

const MAX_STAT_WORKERS = 3;

/** Other programs go by a list's name, so a new one is written in the form that its name promises. */
function styleForNewList(path: string, { format, algorithm }: UpdateOptions): ListStyle {
  const promised = algorithmOfListName(path);
  return styleWithDefaults({ format: format ?? (promised && "gnu"), algorithm: algorithm ?? promised });
}

/** One update of one list. */
class ListUpdate {
  readonly #path: string;
  readonly #options: UpdateOptions;
  readonly #records: RecordsFile;
  /** What an interrupted update had hashed, by name. */
  readonly #pending = new Map<string, FileRecord>();
  readonly #errors: string[] = [];

  constructor(path: string, options: UpdateOptions) {
    this.#path = path;
    this.#options = options;
    this.#records = new RecordsFile(path);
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
    const list = await EditableList.read(this.#path, { algorithm, trustsAlgorithm: dryRun, cwd, signal });
    list.source.refuseOtherStyle(this.#options);
    return list;
  }

  async #update(list: EditableList, tree: Tree): Promise<UpdateReport> {
    const { algorithm, cwd, skip, force = false, dryRun = false } = this.#options;
    const style = list.source.style ?? styleForNewList(this.#path, this.#options);
    if (this.#records.algorithm === style.algorithm) await this.#loadRecords(list);
    const found = await survey(list, tree, this.#options);
    const plan = makePlan(list, found, { skip: [list.stats, skip], cwd, onError: this.#onError });

    const isElsewhere = list.entries.length > 0 && found.missingOutside.length === list.entries.length;
    if (!force && (isElsewhere || isBesideTheList(list, plan))) throw listIsElsewhere(list);
    if (isElsewhere) plan.vanished = found.missingOutside.splice(0);
    // Each new file may be a vanished one that has moved. If too many are gone even so, nothing need be read.
    if (!force) refuseToDropMost(list, plan.vanished.length - found.unlisted.length);

    const hashed = dryRun ? 0 : await this.#readFiles(list, plan, style);
    const revision = revise(list, plan, { dryRun });
    const counts = { ...countsOf(plan, revision), hashed };
    if (!force) refuseToDropMost(list, counts.removed);
    if (algorithm === undefined) refuseDoubtfulAlgorithm(list, revision);

    const errors = this.#errors;
    const ok = errors.length === 0 && counts.failed === 0;
    if (!dryRun) {
      this.#saveList(list, revision, style);
      this.#saveRecords(revision, style, ok && found.isComplete ? tree : undefined);
    }
    const { entries, findings } = revision;
    return {
      ok,
      listed: entries.length,
      ...style,
      counts,
      findings,
      errors,
      warnings: warningsOf(list, found, revision),
    };
  }

  async #loadRecords(list: EditableList): Promise<void> {
    await this.#records.read((record, isPending) => {
      if (isPending) this.#pending.set(record.name, record);
      const entry = list.byName.get(record.name);
      // Also a pending one: the update that left it may have been stopped just after it had replaced the list.
      if (entry?.digest === record.digest) entry.record = record;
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

  #saveList(list: EditableList, { entries, findings }: Revision, style: ListStyle): void {
    refuseIfChanged(list);
    const hasChanges = findings.some(({ status }) => status !== "failed") || list.repeatedLines > 0;
    const isNewAndEmpty = !list.stats && this.#errors.length === 0;
    if (hasChanges || isNewAndEmpty) list.write(entries, style);
  }

  /** After the list. Should this step fail, the pending records still hold all that was learnt. */
  #saveRecords({ entries }: Revision, { format, algorithm }: ListStyle, cleanTree: Tree | undefined): void {
    const listStats = statIfPossible(this.#path);
    if (!listStats || this.#records.algorithm !== algorithm) return;
    const isClean = cleanTree !== undefined && entries.length > 0;
    const clean = isClean
      ? { fingerprint: fingerprintOf(cleanTree, listStats), format, listed: entries.length }
      : undefined;
    this.#records.replaceWith(
      entries.flatMap(({ record }) => record ?? []),
      clean,
    );
  }
}

/**
 * Brings the checksum list at `path` up to date with the files under `roots`, or makes it. It reads only the files that
 * are new or whose size or time has changed, and keeps those figures in a hidden file beside the list. The list is
 * replaced whole or not at all, and a call that is interrupted loses none of its work.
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
    return await new ListUpdate(path, options).run(rootList);
  } finally {
    lock.release();
  }
}
