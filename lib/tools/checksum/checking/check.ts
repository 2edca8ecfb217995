import { dirname } from "node:path";
import { inputName } from "../../../fs/input.ts";
import { pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { UsageError, type ToolError } from "../../../text/errors.ts";
import type { Algorithm } from "../algorithms.ts";
import { DigestColumn } from "../columns/digest-column.ts";
import { NameColumn } from "../columns/name-column.ts";
import { hashBatches } from "../hashing/hash-batches.ts";
import type { BatchOptions } from "../hashing/options.ts";
import { readError, type HashBatch, type HashResult } from "../hashing/results.ts";
import type { ChecksumEntry } from "../lists/formats.ts";
import { isBagItManifest } from "../lists/list-name.ts";
import { CONTENT_KEYS, findMoves } from "../lists/moves.ts";
import { provenAlgorithm, SAMPLE_ENTRIES } from "../lists/proven-algorithm.ts";
import { diagnosisFrom, recordedAlgorithm, type Diagnose } from "../updating/damage.ts";
import { listError, listErrors, loadList, type ChecksumGroup, type LoadedList } from "./load-list.ts";
import { locate, type Located } from "./locate.ts";
import { LooseNames } from "./loose-names.ts";
import { assumptionNote, besideListNote, looseMatchNotes, signatureNote } from "./notes.ts";
import { emptyReport, type CheckReport, type Finding, type LooseMatch, type MissingFile } from "./report.ts";
import { TreeSearch, type SearchedList } from "./tree-search.ts";

/** The options of `checkChecksumList`. */
export interface CheckOptions extends Omit<BatchOptions, "algorithm"> {
  /** Directories in which to look for new and moved files. */
  roots?: readonly string[];
  /** Globs of files to skip, listed or not. */
  exclude?: readonly string[];
  /** The algorithm of digests that have no tag. Default: what the list's name and their length suggest. */
  algorithm?: Algorithm;
  /** Skip files that are missing. The check still fails if that leaves none. */
  ignoreMissing?: boolean;
  /** Look for the files in the list's own directory, in place of `cwd`. Findings then name them from here. */
  beside?: boolean;
}

export type CheckEvent =
  | ({ type: "hashed" } & HashBatch)
  | { type: "findings"; findings: Finding[] }
  | { type: "error"; error: ToolError }
  | { type: "unusable"; error: UsageError }
  | { type: "rebased"; from: string }
  | { type: "report"; list: string; report: CheckReport };

/** `paths` has the file to open for each of the group's names. */
type LocatedGroup = ChecksumGroup & Located;

const MISSING_CODES = ["ENOENT", "ENOTDIR"];

function locateGroup(group: ChecksumGroup, cwd: string | undefined): LocatedGroup {
  if (group.hasPlainNames) return { ...group, paths: group.names, rebasedFrom: undefined };
  return { ...group, ...locate(group.names, cwd) };
}

function sampleOf({ algorithm, paths, digests }: LocatedGroup): ChecksumEntry[] {
  const names = paths.slice(0, Math.min(paths.length, SAMPLE_ENTRIES));
  return names.map((name, index) => ({ name, algorithm, digest: digests.at(index) }));
}

function namedFrom(directory: string | undefined, finding: Finding): Finding {
  const fromHere = (name: string): string => pathFrom(directory, name.replace(/^\.\//, ""));
  const name = fromHere(finding.name);
  return finding.status === "moved" ? { ...finding, name, to: fromHere(finding.to) } : { ...finding, name };
}

/** One check of one list. */
class ListCheck implements SearchedList {
  readonly path: string;
  readonly #list: LoadedList;
  readonly #groups: LocatedGroup[];
  readonly #options: CheckOptions;
  readonly #hasRoots: boolean;
  readonly #report = emptyReport();
  readonly #notes: string[] = [];
  readonly #looseNames: LooseNames;
  readonly #looseMatches: LooseMatch[] = [];
  readonly #missingPaths = new NameColumn();
  /** With roots to search, missing files are held back here, since they may turn out to have moved. */
  readonly #heldBack = new Map<Algorithm, MissingFile[]>();
  #isVerified = false;
  #diagnose: Diagnose | undefined;

  constructor(path: string, list: LoadedList, options: CheckOptions) {
    const { cwd, roots = [] } = options;
    this.path = path;
    this.#list = list;
    this.#options = options;
    this.#hasRoots = roots.length > 0;
    this.#groups = list.groups.map((group) => locateGroup(group, cwd));
    const listedPaths = this.#groups.map(({ paths }) => paths);
    this.#looseNames = new LooseNames({ cwd, listedPaths, isPercentEncoded: isBagItManifest(path) });
  }

  get hasFiles(): boolean {
    return this.#groups.length > 0;
  }

  meantPaths(): Iterable<string>[] {
    const listedPaths = this.#groups.map(({ paths }) => paths);
    if (this.#isVerified) return [...listedPaths, this.#looseMatches.map(({ path }) => path)];
    return [...listedPaths, ...listedPaths.map((paths) => this.#standInsFor(paths))];
  }

  /** Before its turn, a list has to look for itself which of its names are absent. */
  *#standInsFor(paths: NameColumn): Generator<string> {
    for (const path of paths) {
      if (statIfPossible(pathFrom(this.#options.cwd, path))) continue;
      const match = this.#looseNames.find(path);
      if (match) yield match.path;
    }
  }

  async *run(search?: TreeSearch): AsyncGenerator<CheckEvent> {
    const report = this.#report;
    report.listed = this.#list.listedCount;
    report.counts.excluded = this.#list.excludedCount;
    report.unreadableLines = this.#list.unreadableLines;
    if (this.#options.ignoreMissing) report.counts.ignored = 0;
    for (const error of listErrors(this.path, this.#list)) yield this.#recordError(error);

    for (const group of this.#groups) yield* this.#verifyGroup(group);
    this.#isVerified = true;
    if (search && this.hasFiles) yield* this.#findMovedAndNew(search);

    const foundAny = report.counts.ok + report.counts.failed > 0;
    if (report.counts.ignored && !foundAny) {
      yield this.#recordError(listError(this.path, `no file was verified from ${inputName(this.path)}`));
    }
    this.#addNotes(foundAny);
    report.ok = report.errors.length === 0 && report.findings.length === 0;
    yield { type: "report", list: this.path, report };
  }

  async *#verifyGroup(group: LocatedGroup): AsyncGenerator<CheckEvent> {
    const isAssumed = !group.isTagged && this.#options.algorithm === undefined;
    if (isAssumed) group.algorithm = (await provenAlgorithm(sampleOf(group), this.#options)) ?? group.algorithm;
    const { algorithm, rebasedFrom } = group;
    const { counts } = this.#report;
    const before = { ...counts };
    if (rebasedFrom !== undefined) yield { type: "rebased", from: rebasedFrom };

    // Other spellings are tried only for what turns out to be absent, so that an ordinary check pays nothing.
    const respelled = {
      ...group,
      names: new NameColumn(),
      paths: new NameColumn(),
      digests: new DigestColumn(algorithm),
    };
    yield* this.#verify(group, respelled);
    if (respelled.paths.length > 0) yield* this.#verify(respelled);

    const failedCount = counts.failed - before.failed;
    // Nothing else in common use looks like MD5, so one failure casts no doubt on it.
    const isDoubtful = counts.ok === before.ok && failedCount > (algorithm === "md5" ? 1 : 0);
    if (isAssumed && isDoubtful) this.#notes.push(assumptionNote(this.path, algorithm));
  }

  /** Absent files that are there under another spelling are added to `respelled`. */
  async *#verify(group: LocatedGroup, respelled?: LocatedGroup): AsyncGenerator<CheckEvent> {
    const { algorithm, names, digests, paths } = group;
    const heldBack = this.#heldBack.get(algorithm) ?? [];
    let index = -1;
    for await (const batch of hashBatches(paths, { ...this.#options, algorithm, skip: undefined })) {
      const findings: Finding[] = [];
      for (const { name: path, digest, error } of batch.results) {
        index++;
        const expected = digests.at(index);
        if (digest === expected) {
          this.#report.counts.ok++;
          continue;
        }
        const name = names.at(index);
        if (!error) {
          // The records are read only once a file has failed.
          this.#diagnose ??= await diagnosisFrom(this.path, this.#options.cwd);
          findings.push({
            status: "failed",
            name,
            expected,
            actual: digest,
            ...this.#diagnose({ name, expected, path }),
          });
          continue;
        }
        if (!MISSING_CODES.includes(error.code)) {
          findings.push({ status: "unreadable", name, reason: error.reason });
          this.#options.onError?.(readError(name, error));
          continue;
        }
        const match = respelled && this.#looseNames.find(path);
        if (match) {
          this.#looseMatches.push({ name, ...match });
          respelled.names.push(name);
          respelled.paths.push(match.path);
          respelled.digests.push(expected);
          continue;
        }
        this.#missingPaths.push(path);
        if (this.#hasRoots) heldBack.push({ status: "missing", name, expected });
        else findings.push({ status: "missing", name, expected });
      }
      yield { type: "hashed", ...batch };
      yield this.#recordFindings(findings);
    }
    if (heldBack.length > 0) this.#heldBack.set(algorithm, heldBack);
  }

  async *#findMovedAndNew(search: TreeSearch): AsyncGenerator<CheckEvent> {
    const errors: ToolError[] = [];
    const unlisted = await search.unlisted((error) => errors.push(error));
    for (const error of errors) yield this.#recordError(error);

    for (const [algorithm, missing] of this.#heldBack) {
      const findings = yield* this.#pairMoves(missing, unlisted, algorithm);
      for (const finding of findings) {
        if (finding.status === "moved") search.addMoveTarget(finding.to);
      }
      yield this.#recordFindings(findings);
    }
    yield this.#recordFindings(search.newFilesFor(this).map((name) => ({ status: "new", name })));
  }

  /** Returns each missing file, as moved or as still missing. */
  async *#pairMoves(
    missing: MissingFile[],
    unlisted: Iterable<string>,
    algorithm: Algorithm,
  ): AsyncGenerator<CheckEvent, Finding[]> {
    const gone = missing.map(({ name, expected }) => ({ name, digest: expected }));
    const wanted = new Set<string | undefined>(gone.map(({ digest }) => digest));
    const appeared: HashResult[] = [];
    for await (const batch of hashBatches(await NameColumn.from(unlisted), { ...this.#options, algorithm })) {
      appeared.push(...batch.results.filter(({ digest }) => wanted.has(digest)));
      yield { type: "hashed", ...batch };
    }
    const newNames = new Map<object, string>();
    for (const [file, earlier] of findMoves(gone, appeared, CONTENT_KEYS)) newNames.set(earlier, file.name);
    return missing.map((file, index) => {
      const to = newNames.get(gone[index]!);
      return to === undefined ? file : { status: "moved", name: file.name, to };
    });
  }

  #addNotes(foundAny: boolean): void {
    const { cwd } = this.#options;
    const notes = [...looseMatchNotes(this.#looseMatches), ...this.#notes];
    // What a copy lacks is often beside the list, in the original. That is no reason to check the original.
    const isCopy = cwd !== undefined && foundAny;
    const beside = isCopy ? undefined : besideListNote(this.path, this.#missingPaths, cwd);
    if (beside !== undefined) notes.push(beside);
    if (this.#list.note !== undefined) notes.push(this.#list.note);
    if (this.#list.isSigned) notes.push(signatureNote(this.path));
    if (this.#looseMatches.length > 0) this.#report.looseMatches = this.#looseMatches;
    if (notes.length > 0) this.#report.notes = notes;
  }

  #recordError(error: ToolError): CheckEvent {
    this.#report.errors.push(error.message);
    this.#options.onError?.(error);
    return { type: "error", error };
  }

  #recordFindings(all: Finding[]): CheckEvent {
    const { counts } = this.#report;
    const { ignoreMissing, beside, cwd } = this.#options;
    const kept = ignoreMissing ? all.filter(({ status }) => status !== "missing") : all;
    const findings = beside && cwd !== "." ? kept.map((finding) => namedFrom(cwd, finding)) : kept;
    if (counts.ignored !== undefined) counts.ignored += all.length - findings.length;
    for (const finding of findings) {
      this.#report.findings.push(finding);
      counts[finding.status]++;
    }
    return { type: "findings", findings };
  }
}

/**
 * `checkChecksumList` for one or more lists, with an event for each step. Each list's last event is its report.
 * Of several lists, one that cannot be used does not stop the others.
 */
export async function* checkEvents(paths: readonly string[], options: CheckOptions = {}): AsyncGenerator<CheckEvent> {
  const { roots = [] } = options;
  // To tell what is new, all lists have to be read first.
  const waiting: ListCheck[] = [];
  for (const path of paths) {
    const listOptions = options.beside ? { ...options, cwd: dirname(path) } : options;
    let list: LoadedList;
    try {
      list = await loadList(path, { ...listOptions, algorithm: options.algorithm ?? recordedAlgorithm(path) });
    } catch (error) {
      if (paths.length === 1 || !(error instanceof UsageError)) throw error;
      yield { type: "unusable", error };
      continue;
    }
    const check = new ListCheck(path, list, listOptions);
    if (roots.length === 0) yield* check.run();
    else if (options.beside) yield* check.run(new TreeSearch([check], listOptions));
    else waiting.push(check);
  }
  const search = new TreeSearch(waiting, options);
  for (const check of waiting) yield* check.run(search);
}

/**
 * Checks files against the checksum list at `path`, where `-` is stdin, and reports what differs. The list may be in
 * any format that `readChecksumList` knows. It throws if the list cannot be opened, or `algorithm` does not fit it.
 *
 * `onError` is called for what could not be checked: each of the report's `errors`, and each `unreadable` file.
 * A file that differs, is missing, has moved or is new is only a finding, so look at the report's `ok`.
 *
 * @example
 * const report = await checkChecksumList("photos.md5", { roots: ["photos"] });
 * for (const { status, name } of report.findings) console.log(status, name);
 */
export async function checkChecksumList(path: string, options: CheckOptions = {}): Promise<CheckReport> {
  for await (const event of checkEvents([path], options)) {
    if (event.type === "report") return event.report;
  }
  throw new Error("the check ended without a report");
}
