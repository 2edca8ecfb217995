// The cases in which an update would ruin a list.
import { dirname } from "node:path";
import { pathFrom } from "../../../fs/names.ts";
import { isUnchanged, realPathIfPossible, statIfPossible } from "../../../fs/stat.ts";
import { ToolError, UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { formatCount, formatNumber } from "../../../text/units.ts";
import { lookalikesOf } from "../algorithms.ts";
import type { EditableList } from "./editable-list.ts";
import type { Plan } from "./plan.ts";
import type { Revision } from "./report.ts";

function refusal({ path }: EditableList, problem: string, hint: string): UsageError {
  return new UsageError(`${problem}, so ${quote(path)} was left alone`, { hint, path });
}

/** A disk that is not mounted looks like one whose files were all deleted. */
export function refuseToDropMost(list: EditableList, dropped: number): void {
  const listed = list.entries.length;
  if (2 * dropped <= listed) return;
  const problem = `${formatNumber(dropped)} of ${formatCount(listed, "listed file")} would be dropped`;
  throw refusal(list, problem, "Is a disk not mounted? If they are really gone, add --force");
}

/** The lock keeps out other runs of md5list, but not an editor. */
export function refuseIfChanged({ path, stats: before }: EditableList): void {
  const now = statIfPossible(path);
  const isSame = before && now ? isUnchanged(before, now) : before === now;
  if (isSame) return;
  throw new ToolError(`${quote(path)} was changed meanwhile, so it was left alone`, {
    hint: "Run the update again",
    path,
  });
}

/** Run from the wrong directory, an update would take every file for moved, and rename them all. */
export function isBesideTheList({ path, entries }: EditableList, { vanished }: Plan, cwd = "."): boolean {
  const [first] = entries;
  if (!first || vanished.length < entries.length) return false;
  if (realPathIfPossible(dirname(path)) === realPathIfPossible(cwd)) return false;
  return statIfPossible(pathFrom(dirname(path), first.name))?.isFile() === true;
}

export function listIsElsewhere(list: EditableList): UsageError {
  const problem = `none of its files is here, not even ${quote(list.entries.at(0).name)}`;
  return refusal(list, problem, "Give -C DIR, where its names start. If the files have all moved, add --force");
}

/** Where no file has proven the algorithm, new digests must not be mixed in with ones that only look like them. */
export function refuseDoubtfulAlgorithm(list: EditableList, { confirmed, findings }: Revision): void {
  const { style } = list.source;
  if (!style || style.format === "bsd" || style.format === "json") return;
  const others = lookalikesOf(style.algorithm);
  const statuses = new Set(findings.map(({ status }) => status));
  const wouldMix = statuses.has("failed") && (statuses.has("new") || statuses.has("changed"));
  if (others.length === 0 || confirmed > 0 || !wouldMix) return;
  const hasEverMatched = [...list.entries].some(({ state }) => state && (!state.hasFailed || state.isDamaged));
  if (hasEverMatched) return;
  throw refusal(
    list,
    `no file matches its digest as ${style.algorithm}`,
    `Name the algorithm: -a ${[style.algorithm, ...others].join(" or -a ")}`,
  );
}
