// Works out the new list from the old one and the digests. It touches no file.
import { CONTENT_KEYS, findMoves } from "../lists/moves.ts";
import type { EditableList, ListEntry } from "./editable-list.ts";
import { stateKey, stateOf } from "./file-state.ts";
import type { Candidate, Plan } from "./plan.ts";
import type { UpdateFinding } from "./report.ts";

export interface Revision {
  entries: ListEntry[];
  findings: UpdateFinding[];
  /** The files that were read and still have their digest. */
  confirmed: number;
  /** In a dry run, the files with no record that only reading could tell about. */
  undecided: number;
}

function entryFor({ name, state }: Candidate, digest: string, old?: ListEntry): ListEntry {
  return { name, digest, line: undefined, comments: old?.comments, record: { name, digest, ...state } };
}

/** The very same file, whatever it holds now. */
function identityKey(file: Candidate | ListEntry): string | undefined {
  const state = "state" in file ? file.state : file.record;
  return state && stateKey(state);
}

/** Knows each listed file by its size, time and inode, whatever it is called now. */
function digestsByState({ entries }: EditableList, { candidates }: Plan): Map<string, string> {
  const inodes = new Set(candidates.map(({ state }) => state.inode));
  const digests = new Map<string, string>();
  for (const { record } of entries) {
    if (record && inodes.has(record.inode)) digests.set(stateKey(record), record.digest);
  }
  return digests;
}

/** In a dry run no digest is known, and a file whose size or time has changed is taken to have changed. */
export function revise(list: EditableList, plan: Plan, { dryRun }: { dryRun: boolean }): Revision {
  const revision: Revision = { entries: [], findings: [], confirmed: 0, undecided: 0 };
  const { findings } = revision;
  const listTime = list.stats ? stateOf(list.stats).mtime : Infinity;
  /** What takes an old entry's place. Undefined if nothing does. */
  const successors = new Map<ListEntry, ListEntry | undefined>(plan.vanished.map((entry) => [entry, undefined]));
  const added: ListEntry[] = [];

  const recordedDigests = digestsByState(list, plan);

  /** The digest to list. If the file is a listed one under a new name, that one's goes with it, even after damage. */
  function goodDigest({ name, digest, state }: Candidate): string {
    const recorded = recordedDigests.get(stateKey(state));
    if (recorded !== undefined && digest !== undefined && digest !== recorded) {
      findings.push({ status: "failed", name, expected: recorded, actual: digest, damaged: true });
    }
    return recorded ?? digest ?? "";
  }

  function reviseListed(file: Candidate, entry: ListEntry): void {
    const { name, digest, state } = file;
    // With no record, only a time later than the list's shows that someone edited it.
    const hasRecord = entry.record !== undefined && !entry.record.hasFailed;
    const wasEdited = hasRecord || state.mtime > listTime;
    if (digest === entry.digest) {
      revision.confirmed++;
      successors.set(entry, { ...entry, record: { name, digest, ...state } });
    } else if (wasEdited) {
      findings.push({ status: "changed", name });
      successors.set(entry, entryFor(file, goodDigest(file), entry));
    } else if (digest === undefined) {
      revision.undecided++;
    } else {
      findings.push({ status: "failed", name, expected: entry.digest, actual: digest });
      successors.set(entry, { ...entry, record: { name, digest: entry.digest, ...state, hasFailed: true } });
    }
  }

  function reviseNew(file: Candidate, movedFrom: ListEntry | undefined): void {
    const { name } = file;
    if (movedFrom) {
      findings.push({ status: "moved", name: movedFrom.name, to: name });
      successors.set(movedFrom, entryFor(file, goodDigest(file), movedFrom));
    } else {
      findings.push({ status: "new", name });
      added.push(entryFor(file, goodDigest(file)));
    }
  }

  const newFiles = plan.candidates.filter(({ entry }) => !entry);
  const moves = findMoves(plan.vanished, newFiles, [identityKey, ...CONTENT_KEYS]);
  for (const file of plan.candidates) {
    const couldNotBeRead = file.digest === undefined && !dryRun;
    if (couldNotBeRead && !moves.has(file)) continue;
    if (file.entry) reviseListed(file, file.entry);
    else reviseNew(file, moves.get(file));
  }

  for (const entry of list.entries) {
    const successor = successors.has(entry) ? successors.get(entry) : entry;
    if (successor) revision.entries.push(successor);
    else findings.push({ status: "removed", name: entry.name });
  }
  revision.entries = revision.entries.concat(added);
  return revision;
}
