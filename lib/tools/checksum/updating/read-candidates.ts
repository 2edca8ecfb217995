import { setTimeout as sleep } from "node:timers/promises";
import type { ToolError } from "../../../text/errors.ts";
import { NameColumn } from "../columns/name-column.ts";
import { hashBatches } from "../hashing/hash-batches.ts";
import type { BatchOptions } from "../hashing/options.ts";
import { readError, type HashBatch } from "../hashing/results.ts";
import type { FileRecord } from "./file-state.ts";
import type { Candidate } from "./plan.ts";
import type { RecordsFile } from "./records.ts";

interface ReadOptions extends BatchOptions {
  onError: (error: ToolError) => void;
  onBatch?: (batch: HashBatch) => void;
}

/** FAT keeps times in steps of two seconds. Linux's own file systems keep them in steps of a clock tick. */
const COARSE_STEP_MS = 2000;
const FINE_STEP_MS = 20;

/** An edit within the same step of the clock would leave the time as it is, and later pass for damage. */
async function letTimesSettle(candidates: Candidate[], signal: AbortSignal | undefined): Promise<void> {
  const now = Date.now();
  let waitMs = 0;
  for (const { state } of candidates) {
    const stepMs = state.mtime % 1e6 === 0 ? COARSE_STEP_MS : FINE_STEP_MS;
    const ageMs = now - state.mtime / 1000;
    // A time far in the future was set on purpose.
    if (ageMs > -stepMs) waitMs = Math.max(waitMs, stepMs - ageMs);
  }
  if (waitMs > 0) await sleep(waitMs, undefined, { signal });
}

/** Fills in each candidate's digest, and saves it as pending as soon as it is known. */
export async function readCandidates(
  candidates: Candidate[],
  records: RecordsFile,
  options: ReadOptions,
): Promise<void> {
  await letTimesSettle(candidates, options.signal);
  const names = await NameColumn.from(candidates.map(({ name }) => name));
  let index = 0;
  for await (const batch of hashBatches(names, { ...options, skip: undefined, knownRegular: true })) {
    const finished: FileRecord[] = [];
    for (const { name, digest, error } of batch.results) {
      const candidate = candidates[index]!;
      index++;
      candidate.digest = digest;
      if (error) options.onError(readError(name, error));
      else finished.push({ name, digest, ...candidate.state });
    }
    records.addPending(finished);
    options.onBatch?.(batch);
  }
}
