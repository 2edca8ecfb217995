// Tells an edit from damage, for a check.
import { pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { algorithmOfDigest, DIGEST_BYTES, type Algorithm } from "../algorithms.ts";
import { copyExplains, looksUnchanged, stateOf, type FileState } from "./file-state.ts";
import { RecordsFile } from "./records.ts";

export interface FailedFile {
  /** As the list has it. */
  name: string;
  expected: string;
  /** Where the file was found, from `cwd`. */
  path: string;
}

/** What a file's record says about its failure. Nothing, if it has none. */
export type Diagnose = (file: FailedFile) => { damaged?: true; edited?: true; reason?: string };

export async function diagnosisFrom(list: string, cwd: string | undefined): Promise<Diagnose> {
  const states = new Map<string, FileState>();
  await recordsIfAny(list)?.read((record) => {
    if (!record.hasFailed) states.set(`${record.digest} ${record.name}`, record);
  });
  return ({ name, expected, path }) => {
    const recorded = states.get(`${expected} ${name}`);
    const stats = recorded && statIfPossible(pathFrom(cwd, path));
    if (!recorded || !stats) return {};
    const now = stateOf(stats);
    if (looksUnchanged(recorded, now)) return { damaged: true };
    if (copyExplains(recorded.mtime, now.mtime)) return { damaged: true, reason: "its time shows no edit" };
    return { edited: true };
  };
}

/** Undefined if the list has none that can be read. A check does not depend on them. */
function recordsIfAny(list: string): RecordsFile | undefined {
  if (list === "-") return undefined;
  try {
    const records = new RecordsFile(list);
    return records.algorithm === undefined ? undefined : records;
  } catch {
    return undefined;
  }
}

/** The algorithm that `--update` used for this very list, where the length of a digest would suggest another. */
export function recordedAlgorithm(list: string): Algorithm | undefined {
  const records = recordsIfAny(list);
  const algorithm = records?.algorithm;
  if (!records || !algorithm || algorithmOfDigest("00".repeat(DIGEST_BYTES[algorithm])) === algorithm) return undefined;
  // A list that is newer than its records has been written by something else since.
  const listTime = statIfPossible(list)?.mtimeMs ?? Infinity;
  return listTime <= (statIfPossible(records.path)?.mtimeMs ?? 0) ? algorithm : undefined;
}
