// Pairs the files of a walk with a list's entries, however each of the two spells their directories.
import { isAbsolute, resolve } from "node:path";
import { joinPath, pathFrom } from "../../../fs/names.ts";
import { PathSet } from "../lists/path-set.ts";
import { partBelow, type Places } from "../lists/places.ts";
import type { Entries, ListEntry } from "./entries.ts";
import type { Tree } from "./scan-tree.ts";
import type { StatResult } from "./stat-job.ts";

export interface UnlistedFile {
  /** Spelled as the list spells its neighbours. */
  name: string;
  state: StatResult;
}

interface Where {
  places: Places;
  cwd: string | undefined;
}

/** With its last slash: `a/b/` for `a/b/c`, and nothing for `c`. */
function directoryOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** Returns a function that finds the entry for a path which the list spells in another way. */
function finderByPlace({ names }: Entries, places: Places): (path: string) => string[] {
  const spellings = new Map<string, Set<string>>();
  for (const name of names) {
    const spelling = directoryOf(name);
    const place = places.ofDirectory(spelling || ".");
    spellings.set(place, (spellings.get(place) ?? new Set<string>()).add(spelling));
  }
  return (path) => {
    const directory = directoryOf(path);
    const listed = spellings.get(places.ofDirectory(directory || ".")) ?? [];
    return [...listed].map((spelling) => spelling + path.slice(directory.length));
  };
}

/** What stands before the part of a name that is below `root`, as `entry` has it. */
function spellingInEntry(root: string, path: string, { name }: ListEntry, places: Places): string | undefined {
  const below = path.slice(joinPath(root, "").length);
  if (below === "" || !name.endsWith(below)) return undefined;
  const spelling = name.slice(0, -below.length);
  return places.ofDirectory(spelling || ".") === places.ofDirectory(root) ? spelling : undefined;
}

/** An absolute name in a relative list would make a check of a copy read the original. */
function asRelativeList(path: string, listed: string, { places, cwd }: Where): string {
  if (!isAbsolute(path) || isAbsolute(listed)) return path;
  let spelling = listed;
  while (spelling !== "") {
    spelling = directoryOf(spelling.slice(0, -1));
    const below =
      partBelow(resolve(path), resolve(pathFrom(cwd, spelling || "."))) ??
      partBelow(places.ofFile(path), places.ofDirectory(spelling || "."));
    if (below !== undefined) return spelling + below;
  }
  return path;
}

/** `fileOfRow` has, for each entry, which of the tree's files is its own, or else -1. */
export function matchFiles(
  entries: Entries,
  { files, roots }: Tree,
  where: Where,
): { fileOfRow: Int32Array; unlisted: UnlistedFile[] } {
  const fileOfRow = new Int32Array(entries.length).fill(-1);
  const unlisted: UnlistedFile[] = [];
  const firstName = entries.length > 0 ? entries.at(0).name : "/";
  // Only with several roots can the walk come to one file twice.
  const taken = roots.length > 1 ? new PathSet(where.cwd) : undefined;
  let otherSpellings: ((path: string) => string[]) | undefined;

  for (const { path: root, start, end } of roots) {
    const fresh: number[] = [];
    let spelling: string | undefined;
    for (let index = start; index < end; index++) {
      const path = files.nameAt(index);
      let entry = entries.find(path);
      if (!entry) {
        otherSpellings ??= finderByPlace(entries, where.places);
        entry = otherSpellings(path).flatMap((name) => entries.find(name) ?? [])[0];
        if (entry) spelling ??= spellingInEntry(root, path, entry, where.places);
      }
      if (entry) fileOfRow[entry.row] = index;
      else if (!taken?.has(path)) fresh.push(index);
      if (!entry) taken?.add(path);
    }

    for (const index of fresh) {
      const path = files.nameAt(index);
      const below = path.slice(joinPath(root, "").length);
      const name = spelling === undefined ? asRelativeList(path, firstName, where) : spelling + below;
      unlisted.push({ name, state: files.at(index) });
    }
  }
  return { fileOfRow, unlisted };
}
