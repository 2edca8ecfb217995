// Finds the rest of our own pipeline. In `kill-matching -f x | grep x`, the grep has the text in its command line too.
import { readlinkSync } from "node:fs";
import type { ProcessInfo } from "./process-table.ts";

const STDIN = 0;
const STDOUT = 1;

function pipeAt(pid: number, fd: number): string | undefined {
  try {
    const target = readlinkSync(`/proc/${pid}/fd/${fd}`);
    return target.startsWith("pipe:") ? target : undefined;
  } catch {
    return undefined;
  }
}

/** The processes that are joined to us one after another, each one's `from` being the next one's `to`. */
function chain(processes: ProcessInfo[], { from, to }: { from: number; to: number }): Set<number> {
  const pids = new Set([process.pid]);
  // The loop also visits what it adds.
  for (const pid of pids) {
    const pipe = pipeAt(pid, from);
    if (pipe === undefined) continue;
    for (const other of processes) if (pipeAt(other.pid, to) === pipe) pids.add(other.pid);
  }
  return pids;
}

/** A process group would not do, since a script's background jobs share it. */
export function ownPipeline(all: ProcessInfo[]): Set<number> {
  // In `daemon | while read line; do kill-matching daemon; done`, the daemon feeds the loop and not us.
  const siblings = all.filter(({ parent }) => parent === process.ppid);
  return new Set([...chain(siblings, { from: STDIN, to: STDOUT }), ...chain(all, { from: STDOUT, to: STDIN })]);
}
