// The backups and recovery copies of a file that is being edited. None is more readable than the file itself.
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  futimesSync,
  openSync,
  readSync,
  rmSync,
  writeSync,
  type Stats,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { errorCode } from "../text/errors.ts";
import { quote } from "../text/quote.ts";
import { MIB } from "../text/units.ts";
import { changeOwner, copyAttributes, PRIVATE_MODE } from "./attributes.ts";
import { osPath } from "./names.ts";
import { realPathIfPossible } from "./stat.ts";

export const RECOVERY_SUFFIX = ".toolshed-recovery";

const PERMISSION_BITS = 0o777;

/** A file as it was when it was read. */
export interface Original {
  path: string;
  stats: Stats;
}

/** Opens a file for the length of `work`. */
export function withOpenFile<T>(path: string, flags: string, work: (fd: number) => T): T {
  const fd = openSync(osPath(path), flags);
  try {
    return work(fd);
  } finally {
    closeSync(fd);
  }
}

/** Copies the bytes from `start` up to `end` to the same place in another file. */
export function copyRange(from: number, to: number, { start, end }: { start: number; end: number }): void {
  const buffer = Buffer.allocUnsafe(Math.min(MIB, Math.max(0, end - start)));
  let position = start;
  while (position < end) {
    const length = readSync(from, buffer, 0, Math.min(buffer.length, end - position), position);
    if (length === 0) throw new Error("something else has just changed it");
    position += writeSync(to, buffer, 0, length, position);
  }
}

function takeAttributes(copy: { path: string; fd: number }, { path, stats }: Original): void {
  // Under another owner, or without its ACL, the same mode would let other people in.
  const isExact = changeOwner(copy.fd, stats) && copyAttributes(realPathIfPossible(path) ?? path, copy);
  fchmodSync(copy.fd, stats.mode & (isExact ? PERMISSION_BITS : PRIVATE_MODE));
}

/** Writes a new file with the original's content and times. It fails if there is one of that name. */
function saveCopy(path: string, original: Original, { isPrivate }: { isPrivate: boolean }): void {
  const { size, atime, mtime } = original.stats;
  const fd = openSync(osPath(path), "wx", PRIVATE_MODE);
  try {
    withOpenFile(original.path, "r", (source) => copyRange(source, fd, { start: 0, end: size }));
    if (!isPrivate) takeAttributes({ path, fd }, original);
    futimesSync(fd, atime, mtime);
    fsyncSync(fd);
  } catch (error) {
    rmSync(osPath(path), { force: true });
    throw error;
  } finally {
    closeSync(fd);
  }
}

/** Saves a copy under the first free name of `FILE.bak`, `FILE.bak.1` and so on, where `suffix` is `.bak`. */
export function backUp(original: Original, suffix: string): void {
  const { path } = original;
  // The file behind a symlink may be protected by its own directory, where the backup does not go.
  const isElsewhere = dirname(realPathIfPossible(path) ?? path) !== realPathIfPossible(dirname(path));
  for (let number = 0; ; number++) {
    const numbering = number > 0 ? `.${number}` : "";
    try {
      saveCopy(path + suffix + numbering, original, { isPrivate: isElsewhere });
      return;
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
    }
  }
}

/** Saves a private copy beside the file or, failing that, in the temporary directory. Returns its path. */
export function saveRecoveryCopy(original: Original): string {
  const { dev, ino } = original.stats;
  const besideFile = (realPathIfPossible(original.path) ?? original.path) + RECOVERY_SUFFIX;
  const inTemporaryDirectory = `${tmpdir()}/${dev}-${ino}${RECOVERY_SUFFIX}`;
  let lastError: unknown;
  for (const path of [besideFile, inTemporaryDirectory]) {
    try {
      saveCopy(path, original, { isPrivate: true });
      return path;
    } catch (cause) {
      if (errorCode(cause) === "EEXIST") {
        throw new Error(`an earlier edit was cut short; compare it with ${quote(path)}, then remove that`, { cause });
      }
      lastError = cause;
    }
  }
  throw lastError;
}
