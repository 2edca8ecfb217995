import type { Stats } from "node:fs";

/** What a stat says about a file. If the size and the time are the same, the content is taken to be. */
export interface FileState {
  size: number;
  /** In epoch microseconds. */
  mtime: number;
  /** Only for knowing a file again under a new name. */
  inode: number;
}

export interface RecordedState extends FileState {
  /** The file did not have the listed digest. It is read by every update until it does, or shows an edit. */
  hasFailed?: true;
  /** With `hasFailed`: it is known to have had that digest once. */
  isDamaged?: boolean;
}

/** With the digest in it, a record cannot be taken for another list's. */
export interface FileRecord extends RecordedState {
  name: string;
  digest: string;
}

export function stateOf({ size, mtimeMs, ino }: Stats): FileState {
  return { size, mtime: Math.round(1000 * mtimeMs), inode: ino };
}

export function looksUnchanged(before: FileState, now: FileState): boolean {
  return before.size === now.size && before.mtime === now.mtime;
}

/** The same for one unchanged file, whatever its name. */
export function stateKey({ size, mtime, inode }: FileState): string {
  // A template would keep its parts as a tree, several times the size.
  return [size, mtime, inode].join(" ");
}

const SECOND = 1e6;
/** Every time zone is a whole number of these from every other. */
const ZONE_STEP = 15 * 60 * SECOND;
const DAY = 24 * 60 * 60 * SECOND;
/** The steps in which copies keep a time: some network disks, exFAT, tar, and FAT and zip. */
const COPY_STEPS = [SECOND / 1000, SECOND / 100, SECOND, 2 * SECOND];
const COARSEST_STEP = 2 * SECOND;

/**
 * Whether a copy could have turned the time `before` into `now`, by rounding it or by reading it in another time zone.
 * Programs change a file's time when they write to it, so such a time is no sign of an edit.
 */
export function copyExplains(before: number, now: number): boolean {
  const shift = ZONE_STEP * Math.round((now - before) / ZONE_STEP);
  if (Math.abs(shift) >= DAY) return false;
  const rounding = Math.abs(now - shift - before);
  // A disk that keeps tenths of a microsecond can move the last digit.
  return rounding <= 1 || COPY_STEPS.some((step) => rounding < step && now % step === 0);
}

/** A time that `copyExplains` is in the same slot as the original, or else the moment just before it is. */
export function timeSlot(mtime: number): number {
  const withinZoneStep = ((mtime % ZONE_STEP) + ZONE_STEP) % ZONE_STEP;
  return Math.floor(withinZoneStep / COARSEST_STEP);
}
