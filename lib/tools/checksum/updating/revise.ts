// Decides what each file that was read is listed with. A new digest needs evidence of an edit. It writes no file.
import { CONTENT_KEYS, findMoves, type MoveKey } from "../lists/moves.ts";
import type { EditableList } from "./editable-list.ts";
import type { ListEntry } from "./entries.ts";
import { copyExplains, stateKey, stateOf, type RecordedState } from "./file-state.ts";
import type { DroppedLine } from "./history.ts";
import type { Candidate, Plan } from "./plan.ts";
import { Recogniser } from "./recognise.ts";
import type { Revision } from "./report.ts";

interface ReviseOptions {
  /** No digest is known then, and a file whose time shows an edit is taken to have changed. */
  dryRun: boolean;
  findReturns: (files: Candidate[]) => Promise<Map<Candidate, DroppedLine>>;
}

const identityKey: MoveKey<Candidate | ListEntry> = ({ state }) => state && stateKey(state);
const intactKey: MoveKey<Candidate | ListEntry> = (file) =>
  file.digest && file.state && [stateKey(file.state), file.digest].join(" ");
/** A copy may give a file the inode that another had, so content and name come before the inode alone. */
const MOVE_KEYS = [intactKey, CONTENT_KEYS[0]!, identityKey, CONTENT_KEYS[1]!];

class Reviser {
  readonly revision: Revision = { findings: [], confirmed: 0, undecided: 0, lookedAt: 0 };
  /** The files that have neither their own digest nor that of a file which has gone. */
  readonly unexplained: Candidate[];
  returns = new Map<Candidate, DroppedLine>();
  readonly #list: EditableList;
  readonly #moves: Map<Candidate, ListEntry>;
  readonly #unclaimed: Set<ListEntry>;
  readonly #displacedRows: Set<number>;
  readonly #recogniser: Recogniser;

  constructor(list: EditableList, { candidates, vanished }: Plan) {
    this.#list = list;
    const newFiles = candidates.filter(({ entry }) => !entry);
    this.#moves = findMoves(vanished, newFiles, MOVE_KEYS);
    this.#unclaimed = new Set(vanished);
    for (const entry of this.#moves.values()) this.#unclaimed.delete(entry);
    this.unexplained = candidates.filter(
      (file) => !this.#moves.has(file) && file.digest !== (file.entry?.digest ?? ""),
    );

    const overwritten = this.unexplained.flatMap(({ entry }) => entry ?? []);
    const displaced = this.unexplained.length > 0 ? vanished.concat(overwritten) : [];
    this.#displacedRows = new Set(displaced.map(({ row }) => row));
    this.#recogniser = new Recogniser(list.entries, this.unexplained, { unclaimed: this.#unclaimed, displaced });
  }

  revise(file: Candidate, { dryRun }: ReviseOptions): void {
    const movedFrom = this.#moves.get(file);
    const couldNotBeRead = file.digest === undefined && !dryRun;
    if (movedFrom) this.#move(file, movedFrom);
    else if (couldNotBeRead) return;
    else if (file.entry) this.#reviseListed(file, file.entry);
    else this.#reviseNew(file);
    this.revision.lookedAt++;
  }

  removeUnclaimed(): void {
    for (const entry of this.#unclaimed) {
      this.revision.findings.push({ status: "removed", name: entry.name });
      this.#list.remove(entry);
    }
  }

  #reviseListed(file: Candidate, entry: ListEntry): void {
    if (file.digest === entry.digest) {
      this.revision.confirmed++;
      entry.state = file.state;
      return;
    }
    const sameFile = this.#recogniser.sameFile(file);
    const renamedOnto = sameFile && this.#displacedRows.has(sameFile.row) ? sameFile : undefined;
    const isAnotherFile = renamedOnto !== undefined && renamedOnto.digest !== entry.digest;
    if (isAnotherFile || (!renamedOnto && this.#showsEdit(file, entry))) {
      const earlier = renamedOnto ?? this.returns.get(file) ?? this.#recogniser.copiedFile(file);
      this.revision.findings.push({ status: "changed", name: file.name });
      this.#put(file, { expected: earlier?.digest, old: entry });
    } else if (file.digest === undefined) {
      this.revision.undecided++;
    } else {
      const recorded = entry.state;
      const isDamaged = recorded !== undefined && (!recorded.hasFailed || recorded.isDamaged === true);
      entry.state = this.#fail(file, entry.digest, isDamaged);
    }
  }

  /** With no record, only a time later than the list's shows that someone edited it. */
  #showsEdit({ state }: Candidate, { state: recorded }: ListEntry): boolean {
    if (recorded) return !copyExplains(recorded.mtime, state.mtime);
    return state.mtime > stateOf(this.#list.stats!).mtime;
  }

  #reviseNew(file: Candidate): void {
    const { name } = file;
    const returned = this.returns.get(file);
    const earlier = returned ? undefined : (this.#recogniser.sameFile(file) ?? this.#recogniser.copiedFile(file));
    if (earlier && this.#unclaimed.delete(earlier)) return this.#move(file, earlier);
    const wasDropped = returned !== undefined && returned.event !== "lost";
    this.revision.findings.push({ status: wasDropped ? "returned" : "new", name });
    this.#put(file, { expected: (returned ?? earlier)?.digest, old: undefined });
  }

  #move(file: Candidate, old: ListEntry): void {
    this.revision.findings.push({ status: "moved", name: old.name, to: file.name });
    this.#put(file, { expected: old.digest, old });
  }

  /** A file that is known from before is listed with the digest that it had then, even after damage. */
  #put(file: Candidate, { expected, old }: { expected: string | undefined; old: ListEntry | undefined }): void {
    const { name, digest = expected ?? "" } = file;
    const state = expected === undefined || digest === expected ? file.state : this.#fail(file, expected, true);
    this.#list.put({ name, digest: expected ?? digest, ...state }, old);
  }

  #fail({ name, digest, state }: Candidate, expected: string, isDamaged: boolean): RecordedState {
    const finding = { status: "failed", name, expected, actual: digest! } as const;
    this.revision.findings.push(isDamaged ? { ...finding, damaged: true } : finding);
    return { ...state, hasFailed: true, isDamaged };
  }
}

/** Brings `list` up to date, in memory. */
export async function revise(list: EditableList, plan: Plan, options: ReviseOptions): Promise<Revision> {
  const reviser = new Reviser(list, plan);
  reviser.returns = await options.findReturns(reviser.unexplained);
  for (const file of plan.candidates) reviser.revise(file, options);
  reviser.removeUnclaimed();
  return reviser.revision;
}
