// What a check and an update print: a line for each finding, and a summary.
import { formatCount, formatNumber, printable, quote, stdoutColor } from "../../../script/mod.ts";
import type { CheckReport, Finding } from "../checking/report.ts";
import type { UpdateFinding, UpdateReport } from "../updating/report.ts";

const FAILURES = ["failed", "missing", "unreadable"];

/** Such as `a.jpg: MOVED to b.jpg`, with its line end. */
function findingLine(finding: Finding | UpdateFinding, remark: string | undefined): string {
  const { name, status } = finding;
  const color = FAILURES.includes(status) ? stdoutColor.red : stdoutColor.yellow;
  const destination = status === "moved" ? ` to ${finding.to}` : "";
  const detail = remark === undefined ? destination : ` (${remark})`;
  return `${printable(name)}: ${color(status.toUpperCase())}${printable(detail)}\n`;
}

function checkRemark(finding: Finding): string | undefined {
  if (finding.status === "unreadable") return finding.reason;
  if (finding.status !== "failed") return undefined;
  if (finding.damaged) return `damaged: ${finding.reason ?? "its size and time have not changed"}`;
  return finding.edited && "edited since the list was updated";
}

function updateRemark(finding: UpdateFinding): string | undefined {
  if (finding.status !== "failed") return undefined;
  return finding.damaged ? "damaged" : "differs, but is older than the list";
}

export function checkFindingsText(findings: Finding[]): string {
  return findings.map((finding) => findingLine(finding, checkRemark(finding))).join("");
}

export function updateFindingsText(findings: UpdateFinding[]): string {
  return findings.map((finding) => findingLine(finding, updateRemark(finding))).join("");
}

/** Such as `2 failed`, for each outcome that occurred. */
function countPhrases(counts: Record<string, number>): string[] {
  const shown = Object.entries(counts).filter(([outcome, count]) => count > 0 || outcome === "ok");
  return shown.map(([outcome, count]) => `${formatNumber(count)} ${outcome}`);
}

/** One line, with its line end. It starts with the name of the list, if that is given. */
export function checkSummary({ ok, listed, counts, unreadableLines }: CheckReport, listName?: string): string {
  const parts = countPhrases(counts);
  if (unreadableLines.length > 0) parts.push(formatCount(unreadableLines.length, "unreadable line"));

  const color = ok ? stdoutColor.green : stdoutColor.red;
  const summary = color(`${formatCount(listed, "file")} listed: ${parts.join(", ")}`);
  return listName === undefined ? `${summary}\n` : `${printable(listName)}: ${summary}\n`;
}

export function updateSummary(list: string, { listed, algorithm, counts }: UpdateReport, dryRun: boolean): string {
  const { hashed, ...outcomes } = counts;
  const parts = countPhrases(outcomes);
  const has = `${quote(list)} ${dryRun ? "would have" : "has"} ${formatCount(listed, `${algorithm} checksum`)}`;
  return parts.length > 0 ? `${has}: ${parts.join(", ")}` : has;
}

/** For the end of a run, since among thousands of other findings these would scroll away. */
export function damageNote(findings: (Finding | UpdateFinding)[]): string[] {
  const damaged = findings.filter((finding) => finding.status === "failed" && finding.damaged);
  if (damaged.length === 0) return [];
  return [`${formatCount(damaged.length, "damaged file")}:`, ...damaged.map(({ name }) => `  ${name}`)];
}

export function rebasedNote(prefix: string, directory = "."): string {
  return `Looking for the files of ${quote(prefix || "/")} in ${quote(directory)}`;
}
