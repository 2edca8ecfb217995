import { statSync, type Stats } from "node:fs";
import { findFiles, type FindOptions } from "../../fs/find-files.ts";
import { osPath, pathFrom } from "../../fs/names.ts";
import { fileKey } from "../../fs/stat.ts";
import { fileError, rethrow } from "../../text/errors.ts";
import type { Algorithm } from "./algorithms.ts";
import { hashFiles } from "./hashing/hash-files.ts";
import type { HashOptions } from "./hashing/options.ts";

/** The options of `findDuplicates`: those of `findFiles` and of `hashFiles`. */
export interface DuplicateOptions extends FindOptions, HashOptions {
  /** The hash algorithm. Default `sha256`. */
  algorithm?: Algorithm;
}

function addToGroup<Key>(groups: Map<Key, string[]>, key: Key, name: string): void {
  const group = groups.get(key);
  if (group) group.push(name);
  else groups.set(key, [name]);
}

function groupsOfSeveral<Key>(groups: Map<Key, string[]>): string[][] {
  return [...groups.values()].filter((group) => group.length > 1);
}

function statOrReport(name: string, { cwd, onError }: DuplicateOptions): Stats | undefined {
  try {
    return statSync(osPath(pathFrom(cwd, name)), { throwIfNoEntry: false });
  } catch (cause) {
    onError?.(fileError("read", name, cause));
    return undefined;
  }
}

/** The files that have the same size as another, and so are worth reading. */
function filesThatShareASize(names: string[], options: DuplicateOptions): string[] {
  const bySize = new Map<number, string[]>();
  const seen = new Set<string>();
  for (const name of names) {
    const stats = statOrReport(name, options);
    if (!stats || stats.size === 0) continue;
    const key = fileKey(stats);
    if (seen.has(key)) continue;
    seen.add(key);
    addToGroup(bySize, stats.size, name);
  }
  return groupsOfSeveral(bySize).flat();
}

/**
 * Groups of files with the same content, by SHA-256. Only files that share a size are read. Empty files are left
 * out, and so are further names of one hard-linked file, since neither wastes space.
 *
 * Without `onError`, a file or directory that cannot be read throws.
 *
 * @example
 * for (const group of await findDuplicates("photos")) console.log(group.join(" = "));
 */
export async function findDuplicates(
  roots: string | readonly string[],
  options: DuplicateOptions = {},
): Promise<string[][]> {
  const { algorithm = "sha256", onError = rethrow } = options;
  const candidates = filesThatShareASize(await findFiles(roots, options), options);
  const byDigest = new Map<string, string[]>();
  for await (const { name, digest } of hashFiles(candidates, { ...options, algorithm, onError })) {
    if (digest !== undefined) addToGroup(byDigest, digest, name);
  }
  return groupsOfSeveral(byDigest);
}
