// Finds the lines that a list once had for files which are back as they were recorded.
import { basename } from "node:path";
import type { Algorithm } from "../algorithms.ts";
import { Places } from "../lists/places.ts";
import { copyExplains } from "./file-state.ts";
import type { DroppedLine, History } from "./history.ts";
import type { Candidate } from "./plan.ts";

interface ReturnOptions {
  history: History;
  /** The lines that have left the list since the last update, and are not in the history yet. */
  lost: DroppedLine[];
  algorithm: Algorithm;
  cwd?: string;
  signal?: AbortSignal;
}

/** Of several lines for one file, one that has its present digest counts, and otherwise the latest. */
export async function findReturns(files: Candidate[], options: ReturnOptions): Promise<Map<Candidate, DroppedLine>> {
  const { history, lost, algorithm, cwd, signal } = options;
  const returns = new Map<Candidate, DroppedLine>();
  if (files.length === 0 || (!history.exists && lost.length === 0)) return returns;
  const places = new Places(cwd);
  const baseNames = new Set(files.map(({ name }) => basename(name)));
  const byPlace = new Map(files.map((file) => [places.ofFile(file.name), file]));

  function consider(line: DroppedLine): void {
    // The digest of a file that has moved is still in the list, under its new name.
    if (line.event === "moved" || line.algorithm !== algorithm || !baseNames.has(basename(line.name))) return;
    const file = byPlace.get(places.ofFile(line.name));
    if (!file || !line.record || !copyExplains(line.record.mtime, file.state.mtime)) return;
    const isSettled = file.digest !== undefined && returns.get(file)?.digest === file.digest;
    if (!isSettled) returns.set(file, line);
  }

  for await (const lines of history.read(signal)) lines.forEach(consider);
  lost.forEach(consider);
  return returns;
}
