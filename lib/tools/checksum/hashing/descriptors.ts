// How many threads and lanes fit under `ulimit -n`.
import { closeSync, openSync, readdirSync, readFileSync } from "node:fs";
import { devNull } from "node:os";
import { errorCode, ToolError } from "../../../text/errors.ts";

/** A worker's event loop takes four, and loading its code or reaching a very long path up to two more. */
const PER_WORKER = 6;
/** For what the main thread opens meanwhile: directories, modules and the terminal. */
const RESERVED = 4;

export interface Capacity {
  /** With none, the main thread has to do the work. */
  workers: number;
  /** How many files each thread may have open. */
  lanes: number;
}

export function isOutOfDescriptors(error: unknown): boolean {
  const code = errorCode(error);
  return code === "EMFILE" || code === "ENFILE";
}

/** It says nothing about the file, so it ends the run and is not a result. */
export function noDescriptorError(): ToolError {
  const hint = "Raise the limit, as with: ulimit -n 256";
  return new ToolError("stopped, because no more files can be opened at once", { hint, code: "EMFILE" });
}

function spareByOpening(wanted: number): number {
  const opened: number[] = [];
  try {
    while (opened.length < wanted) opened.push(openSync(devNull, "r"));
  } catch {
    // That is all there are.
  }
  for (const fd of opened) closeSync(fd);
  return opened.length;
}

/** Quicker than opening them, which makes Linux stop to enlarge the process's table. */
function spareByProc(): number | undefined {
  try {
    const limit = /^Max open files +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"))?.[1];
    return limit === undefined ? undefined : Number(limit) - readdirSync("/proc/self/fd").length;
  } catch {
    return undefined;
  }
}

/** Threads come before lanes, since they also share the system calls. */
export function capacityFor(wantedWorkers: number, wantedLanes: number): Capacity {
  const wanted = RESERVED + wantedWorkers * (PER_WORKER + wantedLanes);
  const spare = (spareByProc() ?? spareByOpening(wanted)) - RESERVED;
  const workers = Math.min(wantedWorkers, Math.floor(spare / (PER_WORKER + 1)));
  if (workers < 1) return { workers: 0, lanes: 1 };
  return { workers, lanes: Math.min(wantedLanes, Math.floor(spare / workers) - PER_WORKER) };
}
