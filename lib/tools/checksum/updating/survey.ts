// Holds a tree against a list, by names alone.
import { lstatSync } from "node:fs";
import { resolve } from "node:path";
import { globMatcher, matchesFileOrParent } from "../../../fs/glob.ts";
import { joinPath, osPath, pathFrom } from "../../../fs/names.ts";
import { partBelow, Places } from "../lists/places.ts";
import type { Entries, ListEntry } from "./entries.ts";
import { looksUnchanged } from "./file-state.ts";
import { matchFiles, type UnlistedFile } from "./match-files.ts";
import type { Tree } from "./scan-tree.ts";
import { statFile, type StatResult } from "./stat-job.ts";

export interface Survey {
  /** What a stat says of an entry's file. Undefined if this update must leave the entry alone. */
  stateOf(entry: ListEntry): StatResult | undefined;
  /** The files that no entry names. */
  unlisted: UnlistedFile[];
  /** The entries that lie under none of the roots, and whose files are not there. */
  missingOutside: ListEntry[];
  /** Whether the walk came to the file of every entry that still has one. */
  isComplete: boolean;
}

interface SurveyOptions {
  cwd?: string;
  exclude?: readonly string[];
}

/** In place of a file's index. A whole folder may have gone, so these are not kept in a Map. */
const GONE = -2;

export async function survey(entries: Entries, tree: Tree, { cwd, exclude }: SurveyOptions): Promise<Survey> {
  const places = new Places(cwd);
  const { fileOfRow, unlisted } = matchFiles(entries, tree, { places, cwd });
  const unwalked = new Map<number, StatResult>();
  const isExcluded = await globMatcher(exclude);
  const unreadable = tree.unreadable.map((path) => places.ofDirectory(path));
  const foldedPlace = (name: string): string => places.ofFile(name).normalize().toLowerCase();
  let unlistedByFoldedPlace: Map<string, StatResult> | undefined;

  /** The entry's path as a walk would have given it. Undefined if it is under no root. */
  function asWalked(name: string): { root: string; path: string } | undefined {
    for (const { path: root } of tree.roots) {
      // As it is written too, since a directory on its way may have become a symlink that leads elsewhere.
      const below =
        partBelow(places.ofFile(name), places.ofDirectory(root)) ??
        partBelow(resolve(pathFrom(cwd, name)), resolve(pathFrom(cwd, root)));
      if (below !== undefined) return { root, path: joinPath(root, below) };
    }
    return undefined;
  }

  function wasPassedOver({ root, path }: { root: string; path: string }): boolean {
    if (isExcluded && matchesFileOrParent(path, isExcluded, [root])) return true;
    return unreadable.some((directory) => partBelow(places.ofFile(path), directory) !== undefined);
  }

  /** On a disk that ignores case, a file still answers to the name that it had before. */
  function isOldSpelling(name: string, state: StatResult): boolean {
    if (typeof state !== "object" || lstatSync(osPath(pathFrom(cwd, name))).isSymbolicLink()) return false;
    unlistedByFoldedPlace ??= new Map(unlisted.map((file) => [foldedPlace(file.name), file.state]));
    const twin = unlistedByFoldedPlace.get(foldedPlace(name));
    return typeof twin === "object" && looksUnchanged(twin, state);
  }

  const missingOutside: ListEntry[] = [];
  let isComplete = true;
  for (const entry of entries) {
    if (fileOfRow[entry.row]! >= 0) continue;
    const { name } = entry;
    const walked = asWalked(name);
    const isOurs = walked !== undefined && !wasPassedOver(walked);
    // It may still be there, as a symlink to a file.
    const found = statFile(pathFrom(cwd, name));
    const state = isOurs && isOldSpelling(name, found) ? "gone" : found;
    if (isOurs && state === "gone") fileOfRow[entry.row] = GONE;
    else if (isOurs) unwalked.set(entry.row, state);
    if (!walked && state === "gone") missingOutside.push(entry);
    if (!isOurs || state !== "gone") isComplete = false;
  }

  function stateOf({ row }: ListEntry): StatResult | undefined {
    const index = fileOfRow[row]!;
    if (index === GONE) return "gone";
    return index >= 0 ? tree.files.at(index) : unwalked.get(row);
  }
  return { stateOf, unlisted, missingOutside, isComplete };
}
