import { closeSync, constants, fstatSync, openSync, rmdirSync } from "node:fs";
import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { joinPath, osPath } from "../../fs/names.ts";
import { isSameFile, realPathIfPossible } from "../../fs/stat.ts";
import { errorCode, fileError, rethrow, type ToolError } from "../../text/errors.ts";
import { refuseUnknownOptions } from "../../text/options.ts";
import { errorsFor, newStatsTable, putStats, type StatsTable } from "./file-work.ts";
import { PURGE_KEYS, refuseNewFilters, type CarryOutOptions } from "./options.ts";
import { totalsOf, type PurgePlan, type PurgeTotals } from "./plan.ts";
import type { PlannedDirectory, PlannedFile } from "./scan.ts";
import { WorkerPair } from "./worker-pair.ts";

const FILES_PER_BATCH = 8000;

/** A purge that is under way. */
interface Purge {
  done: PurgeTotals;
  workers: WorkerPair;
  recheck: boolean;
  signal: AbortSignal | undefined;
}

/** Holds the directory open while `work` runs, so that swapping it for a symlink cannot lead the deleting elsewhere. */
async function withOpenDirectory<T>(directory: PlannedDirectory, work: (prefix: string) => T | Promise<T>): Promise<T> {
  const fd = openSync(osPath(directory.path), constants.O_RDONLY | constants.O_DIRECTORY);
  try {
    if (!isSameFile(fstatSync(fd), directory.id)) throw new Error("it is no longer the same directory");
    // Resolving /proc/self here saves following that link for each file.
    const ownProc = realPathIfPossible("/proc/self");
    const prefix = ownProc ? `${ownProc}/fd/${fd}/` : joinPath(directory.path, "");
    return await work(prefix);
  } finally {
    closeSync(fd);
  }
}

function statsTableOf(files: PlannedFile[]): StatsTable {
  const table = newStatsTable(files.length);
  for (const [index, file] of files.entries()) putStats(table, index, file);
  return table;
}

async function deleteFiles(directory: PlannedDirectory, files: PlannedFile[], purge: Purge): Promise<ToolError[]> {
  const { done, workers, recheck } = purge;
  const names = files.map(({ name }) => name);
  const expected = recheck ? statsTableOf(files) : undefined;
  const failures = await withOpenDirectory(directory, (prefix) =>
    workers.run({ action: "delete", prefix, names, expected }),
  );
  for (const { name, size } of files) {
    // Testing the size first saves hashing every name.
    if (failures.size > 0 && failures.has(name)) continue;
    done.files++;
    done.bytes += size;
  }
  return errorsFor(failures, { action: "delete", prefix: joinPath(directory.path, "") });
}

/** Deletes a directory's files a batch at a time, then the directory if that is planned. Yields each step's errors. */
async function* purgeDirectory(directory: PlannedDirectory, purge: Purge): AsyncGenerator<ToolError[]> {
  const { path, parent, files, remove } = directory;
  const { signal } = purge;
  try {
    for (let first = 0; first < files.length; first += FILES_PER_BATCH) {
      const batch = files.slice(first, first + FILES_PER_BATCH);
      yield await deleteFiles(directory, batch, purge);
      await setImmediate(undefined, { signal });
    }
    if (remove && parent) {
      await withOpenDirectory(parent, (prefix) => rmdirSync(osPath(prefix + basename(path))));
      purge.done.directories++;
      yield [];
    }
  } catch (cause) {
    signal?.throwIfAborted();
    purge.workers.throwIfCrashed();
    // A directory that has already gone, or has gained a file, is no failure.
    const code = errorCode(cause);
    if (code !== "ENOENT" && code !== "ENOTEMPTY") yield [fileError("delete", path, cause)];
  }
}

/**
 * Deletes what a plan lists, and nothing that has come since. It yields the running totals, and does its work only
 * as it is iterated.
 *
 * Without `onError`, the first failure throws. A dry run deletes nothing and yields the plan's totals once. A filter
 * that the plan was not made with is refused, and so is an unknown option.
 *
 * @example
 * const plan = await planPurge("backups", { name: "*.gz", olderThan: "30d" });
 * for await (const { files } of carryOutPurge(plan)) console.log(`${files} deleted`);
 */
export async function* carryOutPurge(plan: PurgePlan, options: CarryOutOptions = {}): AsyncGenerator<PurgeTotals> {
  refuseUnknownOptions("carryOutPurge", options, PURGE_KEYS);
  const { madeWith = {} } = plan;
  const { onError = rethrow, signal } = options;
  refuseNewFilters(options, madeWith);
  signal?.throwIfAborted();
  if (options.dryRun || madeWith.dryRun) {
    yield totalsOf(plan.directories);
    return;
  }

  const purge: Purge = {
    done: { files: 0, bytes: 0, directories: 0 },
    workers: new WorkerPair(),
    recheck: Boolean(options.recheck || madeWith.recheck),
    signal,
  };
  try {
    for (const directory of plan.directories) {
      for await (const errors of purgeDirectory(directory, purge)) {
        for (const error of errors) onError(error);
        yield { ...purge.done };
      }
    }
  } finally {
    purge.workers.stop();
  }
}
