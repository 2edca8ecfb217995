// Decides which files must be read, from their sizes and times.
import { pathFrom } from "../../../fs/names.ts";
import { isSameFile, statIfPossible, type FileId } from "../../../fs/stat.ts";
import { describeErrno, type ToolError } from "../../../text/errors.ts";
import { readError } from "../hashing/results.ts";
import type { Entries, ListEntry } from "./entries.ts";
import { looksUnchanged, stateKey, type FileState, type RecordedState } from "./file-state.ts";
import type { StatResult } from "./stat-job.ts";
import type { Survey } from "./survey.ts";

/** A file whose digest is needed. */
export interface Candidate {
  name: string;
  /** From before it was read, so that an edit during the reading shows next time. */
  state: FileState;
  /** Undefined for a new file. */
  entry: ListEntry | undefined;
  /** Undefined until it has been read. */
  digest: string | undefined;
}

export interface Plan {
  candidates: Candidate[];
  vanished: ListEntry[];
  unchanged: number;
}

export interface PlanOptions {
  /** Files that are never listed, such as the list itself. */
  skip: (FileId | undefined)[];
  cwd: string | undefined;
  onError: (error: ToolError) => void;
}

function allStates(entries: Entries): Set<string> {
  const keys = new Set<string>();
  for (const { state } of entries) {
    if (state) keys.add(stateKey(state));
  }
  return keys;
}

export function makePlan(entries: Entries, found: Survey, options: PlanOptions): Plan {
  const { skip, cwd, onError } = options;
  const plan: Plan = { candidates: [], vanished: [], unchanged: 0 };

  function isSkipped(name: string, { inode }: FileState): boolean {
    if (!skip.some((id) => id?.ino === inode)) return false;
    const stats = statIfPossible(pathFrom(cwd, name));
    return stats !== undefined && skip.some((id) => isSameFile(stats, id));
  }

  let recordedStates: Set<string> | undefined;

  /** One listed file may have been renamed over another that has the same size and time. */
  function isStillThatFile(record: RecordedState, state: FileState): boolean {
    if (record.hasFailed || !looksUnchanged(record, state)) return false;
    if (record.inode === state.inode) return true;
    recordedStates ??= allStates(entries);
    return !recordedStates.has(stateKey(state));
  }

  function add(name: string, state: StatResult, entry: ListEntry | undefined): void {
    const record = entry?.state;
    if (typeof state === "number") {
      onError(readError(name, describeErrno(state)));
    } else if (state === "gone") {
      if (entry) plan.vanished.push(entry);
    } else if (record && isStillThatFile(record, state)) {
      plan.unchanged++;
      entry.state = state;
    } else if (!isSkipped(name, state)) {
      plan.candidates.push({ name, state, entry, digest: undefined });
    } else if (entry) {
      // A list cannot hold its own digest.
      plan.vanished.push(entry);
    }
  }

  for (const entry of entries) {
    const state = found.stateOf(entry);
    if (state !== undefined) add(entry.name, state, entry);
  }
  for (const { name, state } of found.unlisted) add(name, state, undefined);
  return plan;
}
