// Reads processes from Linux's /proc.
import { readFileSync } from "node:fs";
import { listPids, statFields } from "../../process/proc.ts";
import { bytesToText } from "../../text/bytes.ts";
import type { ProcessOptions } from "./options.ts";

/** A running process. */
export interface ProcessInfo {
  /** Its process id. */
  pid: number;
  /** Its parent's process id. */
  parent: number;
  /** Its effective user id. */
  uid: number;
  /** The kernel's name for it, which stops at 15 bytes. */
  name: string;
  /** Its command line. Empty for a kernel thread. */
  words: string[];
  /** When it started, in ticks since boot. With the pid, this tells one process from any later one. */
  started: string;
  /** These options of `stopProcesses`, if `findProcesses` was given any of them. */
  foundWith?: Pick<ProcessOptions, "dryRun" | "first" | "grace">;
}

/** Undefined once the process has ended. */
export function readProcess(pid: number): ProcessInfo | undefined {
  const read = (file: string): string => bytesToText(readFileSync(`/proc/${pid}/${file}`));
  try {
    const { name, parent, started, ended } = statFields(read("stat"));
    const effectiveUid = /^Uid:\s+\d+\s+(\d+)/m.exec(read("status"))?.[1];
    if (ended || effectiveUid === undefined) return undefined;
    const words = read("cmdline").split("\0").filter(Boolean);
    return { pid, uid: Number(effectiveUid), name, parent, started, words };
  } catch {
    return undefined;
  }
}

export function readAllProcesses(): ProcessInfo[] {
  return listPids()
    .map((pid) => readProcess(pid))
    .filter((info) => info !== undefined);
}

/** False if it has ended, even when its pid has passed to another process. */
export function isStillRunning({ pid, started }: ProcessInfo): boolean {
  const now = readProcess(pid);
  return now !== undefined && now.started === started;
}
