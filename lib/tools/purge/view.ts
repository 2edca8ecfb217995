import { formatTime } from "../../text/time.ts";
import { formatBytes, formatCount } from "../../text/units.ts";
import type { PurgeTotals } from "./plan.ts";

/** `4 files (2.0 KiB) and 2 directories` */
export function describeTotals({ files, bytes, directories }: PurgeTotals): string {
  const fileCount = `${formatCount(files, "file")} (${formatBytes(bytes)})`;
  if (directories === 0) return fileCount;
  return `${fileCount} and ${formatCount(directories, "directory", "directories")}`;
}

/** `, last changed before 2025-12-01 18:00`. It shows at once that `6m` is not six months. */
export function describeCutOff({ olderThan, newerThan }: { olderThan?: number; newerThan?: number }): string {
  const dateOf = (age: number): string => formatTime(Math.max(0, Date.now() / 1000 - age)).slice(0, -":ss".length);
  const limits: string[] = [];
  if (newerThan !== undefined) limits.push(`after ${dateOf(newerThan)}`);
  if (olderThan !== undefined) limits.push(`before ${dateOf(olderThan)}`);
  return limits.length === 0 ? "" : `, last changed ${limits.join(" and ")}`;
}
