// The files in which new content is put together. A kill can leave one behind.
import { readdirSync, readlinkSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { listPids } from "../process/proc.ts";
import { joinPath, osPath } from "./names.ts";
import { statIfPossible } from "./stat.ts";

const TEMPORARY_NAME = /(?:^|\/)\.toolshed-[a-z\d]+\.tmp$/;
const DAY_MS = 24 * 60 * 60 * 1000;

export function newTemporaryPath(directory: string): string {
  return joinPath(directory, `.toolshed-${Math.random().toString(36).slice(2)}.tmp`);
}

export function isTemporaryFile(path: string): boolean {
  return path.endsWith(".tmp") && TEMPORARY_NAME.test(path);
}

function orNothing<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** The names of the files that this user's processes have open. Undefined where there is no /proc to tell. */
function openFileNames(): string[] | undefined {
  return orNothing(listPids)?.flatMap((pid) => {
    const descriptors = orNothing(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
    return descriptors.map((fd) => basename(orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? ""));
  });
}

/** Removes those in `directory` that nobody is writing any more. One that cannot be removed does no harm. */
export function removeAbandonedFiles(directory: string): void {
  const names = orNothing(() => readdirSync(osPath(directory)))?.filter(isTemporaryFile) ?? [];
  if (names.length === 0) return;
  const open = openFileNames();
  for (const name of names) {
    const path = joinPath(directory, name);
    const stats = statIfPossible(path);
    if (!stats || stats.uid !== process.geteuid?.()) continue;
    const isAbandoned = open ? !open.includes(name) : stats.mtimeMs < Date.now() - DAY_MS;
    if (isAbandoned) orNothing(() => rmSync(osPath(path)));
  }
}
