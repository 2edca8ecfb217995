import { UsageError } from "./errors.ts";
import { quote } from "./quote.ts";

export const MIB = 1024 * 1024;

// In seconds.
export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const BYTE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
/** From here up, a number would be rounded to `1024.0`, so the next unit is used. */
const ROUNDS_TO_NEXT_UNIT = 1023.95;
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:i?B)?|B)?$/i;
const SIZE_PREFIXES = ["", "K", "M", "G", "T"];

/** A number with thousands separators, the same in every locale. `toLocaleString` would also load ICU at start-up. */
export function formatNumber(value: number, decimals = 0): string {
  return value.toFixed(decimals).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** A number with its noun in the singular or the plural: `1 file`, `1,200 files`. */
export function formatCount(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count)} ${count === 1 ? noun : plural}`;
}

/** The number of MiB in `bytes`, without the unit: `1,024.000`. */
export function formatMiB(bytes: number): string {
  return formatNumber(bytes / MIB, 3);
}

function twoDigits(value: number): string {
  return String(value).padStart(2, "0");
}

/**
 * A number of seconds for people to read, in its two largest units.
 *
 * @example
 * formatDuration(45); // "45s"
 * formatDuration(187); // "3m 07s"
 * formatDuration(273600); // "3d 04h"
 */
export function formatDuration(seconds: number): string {
  const total = Math.round(seconds);
  if (total < MINUTE) return `${total}s`;
  const minutes = Math.floor((total % HOUR) / MINUTE);
  if (total < HOUR) return `${minutes}m ${twoDigits(total % MINUTE)}s`;
  const hours = Math.floor((total % DAY) / HOUR);
  if (total < DAY) return `${hours}h ${twoDigits(minutes)}m`;
  return `${Math.floor(total / DAY)}d ${twoDigits(hours)}h`;
}

/** Three decimals, never rounded to a clean 0% or 100% that would hide something. */
export function formatPercent(percent: number | null): string {
  if (percent === null) return "–";
  if (percent === 0 || percent === 100) return `${percent}%`;
  const clamped = Math.min(99.999, Math.max(0.001, percent));
  return `${clamped.toFixed(3)}%`;
}

/**
 * A number of bytes for people to read, in powers of 1,024.
 *
 * @example
 * formatBytes(912); // "912 B"
 * formatBytes(1572864); // "1.5 MiB"
 */
export function formatBytes(bytes: number): string {
  let amount = bytes;
  let power = 0;
  while (amount >= ROUNDS_TO_NEXT_UNIT && power < BYTE_UNITS.length - 1) {
    amount /= 1024;
    power++;
  }
  if (power === 0) return `${bytes} B`;
  return `${amount.toFixed(1)} ${BYTE_UNITS[power]}`;
}

/**
 * The bytes in a size. It throws if the text is not one. The units are `K`, `M`, `G` and `T`, in either case, and
 * a bare number is bytes. As in `find` and `du` they are powers of 1,024, so `5M`, `5MB` and `5MiB` are the same.
 *
 * @example
 * parseBytes("20K"); // 20480
 * parseBytes("1.5 MiB"); // 1572864
 */
export function parseBytes(text: string): number {
  const bytes = tryParseBytes(text);
  // Passed on as a filter, undefined would mean "no limit".
  if (bytes === undefined) throw new UsageError(`${quote(String(text))} is not a size such as 500, 20K or 1.5G`);
  return bytes;
}

/** `parseBytes`, but undefined for text that is not a size. */
export function tryParseBytes(text: string): number | undefined {
  const [, count, prefix = ""] = SIZE.exec(text) ?? [];
  if (count === undefined) return undefined;
  const power = SIZE_PREFIXES.indexOf(prefix.toUpperCase());
  return Math.floor(Number(count) * 1024 ** power);
}
