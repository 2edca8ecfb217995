// Turns what the threads found into the rows of a result.
import { byteOrderKey, joinPath } from "../../fs/names.ts";
import { combine } from "./combine.ts";
import { largestOf } from "./largest.ts";
import { filesInsideOthers, type Root } from "./roots.ts";
import type { ScanSettings } from "./scanner.ts";
import type { ThreadTally, Totals } from "./tally.ts";

export const SORT_KEYS = ["name", "count", "size"] as const;

/** The figures for one directory, extension or file. */
export interface CountRow {
  /** A path as `find` prints it, or an extension without its dot (`""` for none). */
  name: string;
  /** The number of regular files. For a directory, that includes all the levels below it. */
  files: number;
  /** The number of entries of any type, if the `inodes` option was given. */
  inodes?: number;
  /** The size, if the `size` option was given. A file with several hard links counts once. */
  bytes?: number;
}

/** What `countFiles` found. */
export interface FileCounts {
  /** The figures for everything. A directory that lies inside another that was named counts once. */
  total: Omit<CountRow, "name">;
  /** In the order that the `sort` option asks for. */
  rows: CountRow[];
  /** A message for each path that could not be read. If there is anything here, the counts are too low. */
  errors: string[];
}

export interface ScannedRoot extends Root {
  tallies: ThreadTally[];
}

interface RowSettings extends Pick<ScanSettings, "by" | "inodes" | "size" | "fileRows"> {
  all: boolean;
  sort: (typeof SORT_KEYS)[number];
}

export function compareText(one: string, other: string): number {
  if (one === other) return 0;
  return one < other ? -1 : 1;
}

function sortRows(rows: CountRow[], sort: RowSettings["sort"]): CountRow[] {
  function amountOf(row: CountRow): number {
    if (sort === "count") return row.inodes ?? row.files;
    if (sort === "size") return row.bytes ?? 0;
    return 0;
  }

  // With the slash sorted first, a directory is followed by its own subdirectories.
  const keyed = rows.map((row) => ({ row, nameKey: byteOrderKey(row.name).replaceAll("/", "\0") }));
  keyed.sort((one, other) => amountOf(other.row) - amountOf(one.row) || compareText(one.nameKey, other.nameKey));
  return keyed.map(({ row }) => row);
}

/** Undefined for the root itself. The root keeps its spelling, such as a slash at its end. */
function parentDirectory(path: string, root: string): string | undefined {
  if (path === root) return undefined;
  const lastSlash = path.lastIndexOf("/");
  const isDirectlyInRoot = lastSlash < joinPath(root, "").length;
  return isDirectlyInRoot ? root : path.slice(0, lastSlash);
}

/** The tallies that hold each thing once: without a root that another one reached, or that has a second name. */
function distinctTallies(scanned: ScannedRoot[]): ThreadTally[] {
  const counted = new Set(scanned.flatMap(({ tallies }) => tallies.flatMap((tally) => tally.rootsReached)));
  for (const id of filesInsideOthers(scanned)) counted.add(id);
  const distinct: ThreadTally[] = [];
  for (const { id, tallies } of scanned) {
    if (counted.has(id)) continue;
    counted.add(id);
    for (const tally of tallies) distinct.push(tally);
  }
  return distinct;
}

function totalsOf(
  scanned: ScannedRoot[],
  { by, fileRows }: RowSettings,
): { total: Totals; rows: Iterable<[string, Totals]> } {
  const tallies = distinctTallies(scanned);
  if (by === "dir") {
    const trees = scanned.map((root) => combine(root.tallies, (key) => parentDirectory(key, root.path)));
    const { total } = trees.length === 1 ? trees[0]! : combine(tallies);
    return { total, rows: new Map(trees.flatMap(({ rows }) => [...rows])) };
  }

  const { total, rows } = combine(tallies);
  if (by === "ext") return { total, rows };
  const candidates = tallies.flatMap((tally) => tally.largest);
  const largest = largestOf(candidates, fileRows);
  return { total, rows: largest.map(({ name, bytes }) => [name, { files: 1, inodes: 1, bytes }]) };
}

export function summarise(scanned: ScannedRoot[], settings: RowSettings): Pick<FileCounts, "total" | "rows"> {
  function figuresOf({ files, inodes, bytes }: Totals): FileCounts["total"] {
    return { files, ...(settings.inodes && { inodes }), ...(settings.size && { bytes }) };
  }

  const found = totalsOf(scanned, settings);
  const rows: CountRow[] = [];
  for (const [name, totals] of found.rows) {
    const figures = figuresOf(totals);
    const isEmpty = Object.values(figures).every((figure) => figure === 0);
    if (settings.all || !isEmpty) rows.push({ name, ...figures });
  }
  return { total: figuresOf(found.total), rows: sortRows(rows, settings.sort) };
}
