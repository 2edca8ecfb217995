// The rules for entering a directory, shared by `walk` and by code that reads a tree on several threads.
import { statSync, type Stats } from "node:fs";
import { readDirectory, streamDirectory, type DirectoryEntry } from "./directory.ts";
import { withShortPath } from "./long-path.ts";
import { osPath, pathFrom } from "./names.ts";
import { quote } from "../text/quote.ts";

/**
 * Three numbers for each directory from the root down: its device, its inode and the length of its path.
 * It is flat so that it is cheap to pass between threads.
 */
export type Ancestry = readonly number[];

const NUMBERS_PER_ANCESTOR = 3;

/** Where a walk starts, and how far it goes. */
export interface VisitOptions {
  /** The directory that a relative root starts from. Paths come out relative to it. */
  cwd?: string;
  /** Do not enter other file systems. */
  oneFileSystem?: boolean;
}

interface Visit {
  stats: Stats;
  /** Down to this directory itself. */
  ancestry: Ancestry;
  /** Whether it has so many entries that they come in several batches. */
  wide: boolean;
  read(): Iterable<DirectoryEntry[]>;
}

/** A directory's own size tells roughly how many entries it has: in bytes, or on ZFS and btrfs in smaller units. */
const WIDE_SIZE = 256 * 1024;

/** A bind mount can make a directory its own ancestor. */
function refuseLoop(path: string, stats: Stats, ancestry: Ancestry): void {
  for (let index = 0; index < ancestry.length; index += NUMBERS_PER_ANCESTOR) {
    const dev = ancestry[index];
    const ino = ancestry[index + 1];
    if (ino !== stats.ino || dev !== stats.dev) continue;
    const pathLength = ancestry[index + 2];
    throw new Error(`it is a file system loop back to ${quote(path.slice(0, pathLength))}`);
  }
}

/** Undefined for a directory on another file system, if those are to be left out. */
export function visitDirectory(path: string, above: Ancestry, { cwd, oneFileSystem }: VisitOptions): Visit | undefined {
  const fullPath = pathFrom(cwd, path);
  const stats = withShortPath(fullPath, (short) => statSync(osPath(short)));
  const rootDevice = above[0] ?? stats.dev;
  if (oneFileSystem && stats.dev !== rootDevice) return undefined;
  refuseLoop(path, stats, above);

  const wide = stats.size > WIDE_SIZE;
  return {
    stats,
    ancestry: above.concat(stats.dev, stats.ino, path.length),
    wide,
    read: () => (wide ? streamDirectory(fullPath) : [readDirectory(fullPath)]),
  };
}
