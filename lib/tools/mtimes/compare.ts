import { closeSync, constants, openSync, readlinkSync, readSync, type BigIntStats } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { osPath } from "../../fs/names.ts";

/** A path, and what lstat said of it. */
export interface Entry {
  path: string;
  stats: BigIntStats;
}

interface CompareOptions {
  checksum?: boolean;
  signal?: AbortSignal;
}

const CHUNK_BYTES = 1 << 20;
/** In case the file has just been swapped for a link or a FIFO. */
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** Kept from one file to the next, since allocating them takes longer than reading a small file. */
let buffers: { source: Buffer; mirror: Buffer } | undefined;

function readChunk(fd: number, buffer: Buffer): Buffer {
  const length = readSync(fd, buffer);
  return buffer.subarray(0, length);
}

async function hasSameContent(source: Entry, mirror: Entry, signal: AbortSignal | undefined): Promise<boolean> {
  buffers ??= { source: Buffer.alloc(CHUNK_BYTES), mirror: Buffer.alloc(CHUNK_BYTES) };
  const sourceFd = openSync(osPath(source.path), OPEN_FLAGS);
  let mirrorFd: number | undefined;
  try {
    mirrorFd = openSync(osPath(mirror.path), OPEN_FLAGS);
    while (true) {
      const sourceChunk = readChunk(sourceFd, buffers.source);
      const mirrorChunk = readChunk(mirrorFd, buffers.mirror);
      if (!sourceChunk.equals(mirrorChunk)) return false;
      if (sourceChunk.length === 0) return true;
      await setImmediate(undefined, { signal });
    }
  } finally {
    closeSync(sourceFd);
    if (mirrorFd !== undefined) closeSync(mirrorFd);
  }
}

function fileType({ stats }: Entry): bigint {
  return stats.mode & BigInt(constants.S_IFMT);
}

function linkTarget({ path }: Entry): string {
  // Latin-1 keeps every byte of a name that is not UTF-8.
  return readlinkSync(osPath(path), "latin1");
}

/** Why `mirror` is not a copy of `source`. Undefined if it is one. */
export async function findDifference(
  source: Entry,
  mirror: Entry,
  { checksum, signal }: CompareOptions,
): Promise<string | undefined> {
  if (fileType(source) !== fileType(mirror)) return "it is another kind of file";
  if (source.stats.isSymbolicLink() && linkTarget(source) !== linkTarget(mirror)) return "it links somewhere else";
  if (!source.stats.isFile()) return undefined;
  if (source.stats.size !== mirror.stats.size) return "its size differs";
  if (checksum && !(await hasSameContent(source, mirror, signal))) return "its content differs";
  return undefined;
}
