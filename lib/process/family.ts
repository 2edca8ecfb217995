// A command and all that it has started. It cannot lead a process group of its own, since it would then lose the
// terminal on which sudo and ssh ask for passwords.
import type * as ChildProcess from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { listPids, statFields } from "./proc.ts";
import { signalIfRunning } from "./signal.ts";

/** Set to another value for each command. It tells whose a process is after its parent has exited. */
export const FAMILY_VARIABLE = "TOOLSHED_COMMAND";

interface Entry {
  pid: number;
  parent: number;
  group: number;
  family?: string;
}

function readProcFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "latin1");
  } catch {
    return "";
  }
}

function familyOf(pid: number): string | undefined {
  const variables = readProcFile(pid, "environ").split("\0");
  return variables.find((variable) => variable.startsWith(`${FAMILY_VARIABLE}=`))?.slice(FAMILY_VARIABLE.length + 1);
}

function tableFromProc(): Entry[] {
  const ourSession = statFields(readFileSync("/proc/self/stat", "latin1")).session;
  return listPids().flatMap((pid) => {
    const stat = readProcFile(pid, "stat");
    const { parent, group, session, ended } = statFields(stat);
    if (stat === "" || ended) return [];
    // A daemon leaves the session in order to outlive the command that started it.
    return { pid, parent, group, family: session === ourSession ? familyOf(pid) : undefined };
  });
}

function tableFromPs(): Entry[] {
  const { spawnSync } = createRequire(import.meta.url)("node:child_process") as typeof ChildProcess;
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid="], { encoding: "utf8" });
  const rows = [...(stdout ?? "").matchAll(/(\d+) +(\d+) +(\d+)/g)];
  return rows.map(([, pid, parent, group]) => ({ pid: Number(pid), parent: Number(parent), group: Number(group) }));
}

let table: Entry[] | undefined;

/** Read once in a turn of the event loop, since hundreds of commands may be stopped together. */
function processTable(): Entry[] {
  if (table) return table;
  try {
    table = tableFromProc();
  } catch {
    table = tableFromPs();
  }
  setImmediate(() => (table = undefined));
  return table;
}

/** Returns a function that signals `child`, which was started with `FAMILY_VARIABLE` set to `family`, and its offspring. */
export function familySignaller(
  child: ChildProcess.ChildProcess,
  family: string,
): (signal: NodeJS.Signals | 0) => boolean {
  /** Remembered, since a process loses its parent when that is ended first. */
  let members = new Set<number>();

  return (signal) => {
    const entries = processTable();
    const isRunning = child.exitCode === null && child.signalCode === null;
    const found = new Set(isRunning && child.pid !== undefined ? [child.pid] : []);
    for (const entry of entries) {
      if (members.has(entry.pid) || entry.family === family || entry.group === child.pid) found.add(entry.pid);
    }
    // The loop also visits what it adds.
    for (const member of found) {
      for (const { pid } of entries.filter(({ parent }) => parent === member)) found.add(pid);
    }
    // The shell comes first, or it would go on to its next command.
    members = new Set([...found].filter((pid) => signalIfRunning(pid, signal)));
    return members.size > 0;
  };
}
