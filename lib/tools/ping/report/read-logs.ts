import { fileKey, statIfPossible } from "../../../fs/stat.ts";
import { fileError, ToolError, UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { LogRefusal } from "../log/foreign/refusal.ts";
import type { History } from "./history.ts";
import { Sources } from "./sources.ts";
import { LogReader, type Logs, type ReadLogsOptions } from "./log-reader.ts";

function readFailure(path: string, error: unknown): ToolError {
  // An error with a cause already says what failed, as the one for a file that cannot be opened does.
  if (error instanceof ToolError && error.cause !== undefined) {
    return new ToolError(error.message, { path, cause: error.cause });
  }
  return fileError("read all of", path, error);
}

function refusalOf(path: string, { message, hint }: LogRefusal): ToolError {
  return new ToolError(`${quote(path)} was not used: ${message}`, { path, hint });
}

/** Undefined for a pipe, or anything else that is not a file on disk. */
function modifiedTime(file: string): number | undefined {
  const stats = file === "-" ? undefined : statIfPossible(file);
  return stats?.isFile() ? Number(stats.mtimeMs) / 1000 : undefined;
}

/** A file that is named twice is given once. */
function distinctFiles(files: readonly string[]): string[] {
  const byIdentity = new Map<string, string>();
  for (const file of files) {
    const stats = statIfPossible(file);
    const identity = stats ? fileKey(stats) : file;
    if (!byIdentity.has(identity)) byIdentity.set(identity, file);
  }
  return [...byIdentity.values()];
}

interface Pass {
  logs: Logs;
  /** Of the files that were not refused. */
  readers: LogReader[];
  /** By file. These are not among the `failures` of `logs`. */
  refusals: Map<string, ToolError>;
  /** The refusal of a file some of whose probes are already in `logs`. */
  lateRefusal?: ToolError;
}

async function readEach(files: string[], options: ReadLogsOptions): Promise<Pass> {
  const logs: Logs = { sources: new Sources(), unreadable: [], assumptions: [], failures: [], anyOpened: false };
  const pass: Pass = { logs, readers: [], refusals: new Map() };
  for (const file of files) {
    const reader = new LogReader(file, logs, { ...options, modified: modifiedTime(file) ?? Date.now() / 1000 });
    try {
      await reader.read();
    } catch (error) {
      options.signal?.throwIfAborted();
      if (error instanceof LogRefusal) {
        const refusal = refusalOf(file, error);
        pass.refusals.set(file, refusal);
        if (reader.hasAddedProbes) pass.lateRefusal ??= refusal;
        continue;
      }
      logs.failures.push(readFailure(file, error));
    }
    pass.readers.push(reader);
  }
  return pass;
}

type CombinedLogs = Omit<Logs, "sources"> & { histories: Map<string, History> };

function combine({ logs: { sources, ...logs }, readers }: Pass): CombinedLogs {
  const { histories, divided } = sources.combine();
  for (const [index, reader] of readers.entries()) {
    const overlapping = readers.slice(0, index).find((earlier) => reader.overlaps(earlier, divided));
    if (!overlapping) continue;
    const message = `${quote(overlapping.file)} and ${quote(reader.file)} cover the same time, so probes may count twice`;
    logs.failures.push(new ToolError(message, { path: reader.file }));
  }
  return { ...logs, histories };
}

function isPipe(file: string): boolean {
  return file === "-" || statIfPossible(file)?.isFIFO() === true;
}

/**
 * Reads the probes from `since` and before `until`. A file that is named twice is read once. None of the probes of a
 * refused file are kept.
 */
export async function readLogs(files: readonly string[], options: ReadLogsOptions): Promise<CombinedLogs> {
  const distinct = distinctFiles(files);
  const pass = await readEach(distinct, options);
  let logs = combine(pass);
  if (pass.lateRefusal) {
    // Probes cannot be taken out again, and to hold back every file's until its end would double the memory.
    const others = distinct.filter((file) => !pass.refusals.has(file));
    const { message, path, hint } = pass.lateRefusal;
    if (others.some(isPipe)) throw new UsageError(message, { path, hint });
    logs = { ...(await readLogs(others, options)), anyOpened: true };
  }
  logs.failures.push(...pass.refusals.values());
  return logs;
}
