import { quote } from "../../../text/quote.ts";
import { formatCount } from "../../../text/units.ts";
import type { ListStyle } from "../lists/formats.ts";
import type { EditableList } from "./editable-list.ts";
import type { Plan } from "./plan.ts";
import type { Survey } from "./survey.ts";

/**
 * Something that an update did, or would not do.
 *
 * - `new`, `changed`, `removed`: the list gained the file, has a new digest for it, or lost it.
 * - `returned`: the list had lost it, and it is back as it was recorded. It is listed with its old digest.
 * - `moved`: its content is now listed as `to`.
 * - `failed`: its digest is now `actual`, but nothing shows that it was edited, so the list keeps `expected`. It is
 *   `damaged` if a record shows that it once had that digest.
 */
export type UpdateFinding =
  | { status: "new" | "changed" | "removed" | "returned"; name: string }
  | { status: "moved"; name: string; to: string }
  | { status: "failed"; name: string; expected: string; actual: string; damaged?: true };

/** The outcome of `updateChecksumList`. */
export interface UpdateReport extends ListStyle {
  /** The list is up to date now, or after a dry run would be. */
  ok: boolean;
  /** How many checksums it has now. */
  listed: number;
  /** How many files had each outcome. `kept` are those that were not looked at, and `hashed` those that were read. */
  counts: Record<Exclude<UpdateFinding["status"], "returned"> | "unchanged" | "kept" | "hashed", number> & {
    returned?: number;
  };
  /** Each file that is new, changed, removed, returned, moved or failed. */
  findings: UpdateFinding[];
  /** What could not be read. */
  errors: string[];
  /** What was left out or left alone, though that is no failure. */
  warnings: string[];
}

/** What an update has made of the files that it had to read. */
export interface Revision {
  findings: UpdateFinding[];
  /** How many still have their digest. */
  confirmed: number;
  /** In a dry run, how many only reading could tell about. */
  undecided: number;
  /** How many are listed after all this. */
  lookedAt: number;
}

export const NO_COUNTS = { new: 0, changed: 0, moved: 0, removed: 0, failed: 0, unchanged: 0, kept: 0, hashed: 0 };

export function countsOf(list: EditableList, plan: Plan, revision: Revision): UpdateReport["counts"] {
  const { findings, confirmed, undecided, lookedAt } = revision;
  const counts: UpdateReport["counts"] = { ...NO_COUNTS, unchanged: plan.unchanged + confirmed };
  for (const { status } of findings) counts[status] = (counts[status] ?? 0) + 1;
  return { ...counts, kept: list.length - plan.unchanged - lookedAt + undecided };
}

export function warningsOf(list: EditableList, { missingOutside }: Survey, { undecided }: Revision): string[] {
  const warnings: string[] = [];
  if (missingOutside[0]) {
    const count = formatCount(missingOutside.length, "missing file");
    warnings.push(`kept ${count} that the given directories do not cover, such as ${quote(missingOutside[0].name)}`);
  }
  if (list.repeated.length > 0) {
    warnings.push(`dropped ${formatCount(list.repeated.length, "line")} whose name the list had again later`);
  }
  if (undecided > 0)
    warnings.push(
      `${formatCount(undecided, "file")} with no record or no sign of an edit would be read, to be verified`,
    );
  if (list.length === 0) warnings.push("found no files to list");
  return warnings;
}
