import { resolve } from "node:path";
import type Picomatch from "picomatch";
import { UsageError } from "../text/errors.ts";
import { joinPath } from "./names.ts";

/** `start` is where the part of `path` below the walk's root begins. */
export type PathMatcher = (path: string, isDirectory: boolean, start?: number) => boolean;

const LEADING_DOT_SLASH = /^\.\//;
const TRAILING_SLASHES = /(?<=.)\/+$/;
const ENDS_IN_DOT_OR_DOT_DOT = /(^|\/)\.\.?$/;

/** Parentheses and bars are common in names, and picomatch would read them as a group. */
function escapeGroups(glob: string): string {
  // The longer matches are escapes and bracket expressions, which stay as they are.
  return glob.replace(/\\.|\[[^\]]+\]|[()|]/gs, (match) => (match.length > 1 ? match : `\\${match}`));
}

function matchesAfterAnySlash(pattern: RegExp, path: string): boolean {
  let slash = path.indexOf("/");
  while (slash >= 0) {
    if (pattern.test(path.slice(slash + 1))) return true;
    slash = path.indexOf("/", slash + 1);
  }
  return false;
}

/** The shell's `$PWD` may lead through a symlink, where Node's does not. */
function absolutePaths(path: string): string[] {
  const { PWD } = process.env;
  return PWD?.startsWith("/") ? [resolve(path), resolve(PWD, path)] : [resolve(path)];
}

function compileGlob(glob: string, picomatch: typeof Picomatch): PathMatcher {
  const body = glob.replace(LEADING_DOT_SLASH, "").replace(TRAILING_SLASHES, "");
  const pattern = picomatch.makeRe(escapeGroups(body), { dot: true, nonegate: true, posix: true, flags: "s" });
  const anchored = glob.startsWith("/") || glob.startsWith("./");
  const anchor = body.startsWith("/") ? "/" : "";
  const nameOnly = !anchored && !body.includes("/");
  const directoriesOnly = glob.endsWith("/");

  return (path, isDirectory, start = 0) => {
    if (directoriesOnly && !isDirectory) return false;
    if (nameOnly) return pattern.test(path.slice(path.lastIndexOf("/") + 1));
    if (pattern.test(path.replace(LEADING_DOT_SLASH, ""))) return true;
    if (anchor === "/" && absolutePaths(path).some((absolute) => pattern.test(absolute))) return true;
    if (anchored) return pattern.test(anchor + path.slice(start));
    return matchesAfterAnySlash(pattern, path);
  };
}

/**
 * Matches paths against shell globs. A glob may match any tail of the path, so `*.log` and `.git/objects` match
 * at every depth. One that starts with `./` or `/` must match from the root, and one that ends with `/` matches
 * only directories. Undefined if there are no globs.
 */
export async function globMatcher(globs: string | readonly string[] = []): Promise<PathMatcher | undefined> {
  const wanted = [globs].flat().filter((glob) => glob !== "");
  if (wanted.length === 0) return undefined;
  const { default: picomatch } = await import("picomatch");
  const matchers = wanted.map((glob) => compileGlob(glob, picomatch));
  return (path, isDirectory, start) => matchers.some((matches) => matches(path, isDirectory, start));
}

/** An empty glob is most likely an unset variable. `what` is such as `a glob to exclude`. */
export function refuseEmptyGlobs(globs: string | readonly string[] | undefined, what: string): void {
  if (![globs].flat().includes("")) return;
  throw new UsageError(`${what} is empty, so nothing was done`, { hint: "Is a shell variable unset?" });
}

/**
 * Whether a file, or a directory on the way to it, matches: what a walk would have left out. As in a walk, the
 * root that the file is under, if one is given, is not tested itself.
 */
export function matchesFileOrParent(path: string, matches: PathMatcher, roots: readonly string[] = []): boolean {
  const rootPrefix = roots.map((root) => joinPath(root, "")).find((prefix) => path.startsWith(prefix));
  const start = rootPrefix?.length ?? 0;
  let slash = path.indexOf("/", start + 1);
  while (slash >= 0) {
    const parent = path.slice(0, slash);
    if (!ENDS_IN_DOT_OR_DOT_DOT.test(parent) && matches(parent, true, start)) return true;
    slash = path.indexOf("/", slash + 1);
  }
  return matches(path, false, start);
}
