import { dirname, sep } from "node:path";
import { fileURLToPath } from "node:url";

const FRAME = /^\s+at (?:async )?(?:.*? \()?((?:file:\/\/|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/gm;

/** Toolshed's own code is all in lib/ or, once it is built, in dist/. */
function ownDirectory(): string {
  const here = dirname(fileURLToPath(import.meta.url));
  return import.meta.url.endsWith(".ts") ? dirname(here) : here;
}

/** `FILE:LINE` of the innermost call that is in the script, and not in Node, Toolshed or another package. */
export function bugLocation(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  for (const [, where, line] of error.stack?.matchAll(FRAME) ?? []) {
    const path = where!.startsWith("file:") ? fileURLToPath(where!) : where!;
    const isLibrary = path.startsWith(ownDirectory() + sep) || path.includes(`${sep}node_modules${sep}`);
    if (!isLibrary) return `${path}:${line}`;
  }
  return undefined;
}
