/**
 * Something that a check found. `name` is as the list has it, and `expected` is the list's digest.
 *
 * - `failed`: the file's digest is now `actual`. If `--update` has a record of it, it is either `edited` since then or
 *   `damaged`. Damage has a `reason` unless the size and time are exactly as recorded.
 * - `missing`: there is no such file.
 * - `unreadable`: it could not be hashed, for the given `reason`.
 * - `moved`: it is missing, but the unlisted file `to` has its content.
 * - `new`: it is under one of the `roots`, but not in the list.
 */
export type Finding =
  | { status: "failed"; name: string; expected: string; actual: string; damaged?: true; edited?: true; reason?: string }
  | { status: "missing"; name: string; expected: string }
  | { status: "unreadable"; name: string; reason: string }
  | { status: "moved"; name: string; to: string }
  | { status: "new"; name: string };

export type MissingFile = Extract<Finding, { status: "missing" }>;

/** A way in which a file's name may differ from the listed one. */
export type NameDifference = "normal form" | "letter case" | "white space" | "percent-encoding";

/** A listed `name` that is not there as written, and the file at `path` that was checked for it. */
export interface LooseMatch {
  /** As the list has it. */
  name: string;
  /** As the disk has it. */
  path: string;
  /** How the two differ. */
  differences: NameDifference[];
}

/** The outcome of checking one list. */
export interface CheckReport {
  /** Every line was read, every file matched, and there was at least one. */
  ok: boolean;
  /** How many checksums the list has. */
  listed: number;
  /** How many files had each outcome. With `ignoreMissing`, the missing ones are counted as `ignored`. */
  counts: Record<"ok" | "excluded" | Finding["status"], number> & { ignored?: number };
  /** Every file that is not as the list says. */
  findings: Finding[];
  /** The numbers of the lines that are no checksum, header or comment. */
  unreadableLines: number[];
  /** Trouble with the list itself, or with a directory. */
  errors: string[];
  /** The files that were found under a slightly different name, if there are any. */
  looseMatches?: LooseMatch[];
  /** What else there is to know, if anything: that a signature was not checked, or what was assumed. */
  notes?: string[];
}

export function emptyReport(): CheckReport {
  const counts = { ok: 0, failed: 0, missing: 0, unreadable: 0, moved: 0, new: 0, excluded: 0 };
  return { ok: false, listed: 0, counts, findings: [], unreadableLines: [], errors: [] };
}
