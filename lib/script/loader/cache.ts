// Starting esbuild takes as long as starting Node, so its output is kept for the next run, one entry for each file.
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";

interface Entry {
  /** All that the code was made from. */
  input: string;
  code: string;
}

function isOursAlone(directory: string): boolean {
  const { uid, mode } = statSync(directory);
  return uid === process.geteuid?.() && (mode & 0o022) === 0;
}

/** Undefined where someone else could write to it, as under sudo with the caller's HOME: its code would be run. */
function cacheDirectory(): string | undefined {
  const { XDG_CACHE_HOME, HOME } = process.env;
  const base = XDG_CACHE_HOME || HOME;
  if (!base?.startsWith("/") || statSync(base).uid !== process.geteuid?.()) return undefined;
  const directory = XDG_CACHE_HOME ? `${base}/toolshed` : `${base}/.cache/toolshed`;
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  return isOursAlone(directory) ? directory : undefined;
}

/** The cache only saves time, so nothing that goes wrong with it is an error. */
function ifPossible<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export function hasCache(): boolean {
  return ifPossible(cacheDirectory) !== undefined;
}

function save(path: string, content: string): void {
  const temporary = `${path}.${process.pid}`;
  try {
    writeFileSync(temporary, content, { mode: 0o600 });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The code that `compile` gave the last time that `file` had this `input`, or else what it gives now. */
export function cached(file: string, input: string, compile: () => string): string {
  const directory = ifPossible(cacheDirectory);
  if (directory === undefined) return compile();
  const path = `${directory}/${encodeURIComponent(file)}.json`;
  const entry = ifPossible(() => JSON.parse(readFileSync(path, "utf8")) as Entry);
  if (entry?.input === input) return entry.code;

  const code = compile();
  ifPossible(() => save(path, JSON.stringify({ input, code })));
  return code;
}

/** The path of a module in the cache that holds `code`, if the cache can be used. */
export function cachedModule(file: string, code: string): string | undefined {
  return ifPossible(() => {
    const directory = cacheDirectory();
    if (directory === undefined) return undefined;
    const path = `${directory}/${encodeURIComponent(file)}.mjs`;
    if (ifPossible(() => readFileSync(path, "utf8")) !== code) save(path, code);
    return path;
  });
}
