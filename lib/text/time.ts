import { UsageError } from "./errors.ts";
import { quote } from "./quote.ts";

const UNIT_SECONDS = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86400, w: 604800 };

const BARE_NUMBER = /^(\d+\.?\d*|\.\d+)$/;
const NUMBER_AND_UNIT = /(\d+(?:\.\d+)?|\.\d+)(ms|[smhdw])/gy;
/** A number of under nine digits needs an `@`, since it may be a date such as 20251217. */
const EPOCH_SECONDS = /^(@\d+|0|\d{9,})$/;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;
const YEAR_FIRST_DATE = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const NAMED_DAY = /^(today|yesterday|tomorrow)(?: at)?(?= |$)/;
const DAYS_FROM_TODAY = { yesterday: -1, today: 0, tomorrow: 1 };
const UNIT_LETTERS = new Map([
  ["sec", "s"],
  ["second", "s"],
  ["min", "m"],
  ["minute", "m"],
  ["hr", "h"],
  ["hour", "h"],
  ["day", "d"],
  ["wk", "w"],
  ["week", "w"],
  ["month", "mo"],
  ["year", "y"],
]);
/** These have no fixed length, so they count only back from a date. */
const YEARS_AND_MONTHS = /^(?:(\d{1,3})y)?(?:(\d{1,3})mo)?$/;

export const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/**
 * The seconds in a duration. It throws if the text is not one. The units are `ms`, `s`, `m`, `h`, `d` and `w`, and
 * a bare number is seconds.
 *
 * @example
 * parseDuration("2h30m"); // 9000
 * parseDuration("500ms"); // 0.5
 */
export function parseDuration(text: string): number {
  const seconds = tryParseDuration(text);
  // Passed on as a filter, undefined would mean "no limit".
  if (seconds === undefined) throw new UsageError(`${quote(String(text))} is not a duration such as 30s, 2h30m or 7d`);
  return seconds;
}

/** `parseDuration`, but undefined for text that is not a duration. */
export function tryParseDuration(text: string): number | undefined {
  if (BARE_NUMBER.test(text)) return Number(text);
  let seconds = 0;
  let lengthRead = 0;
  for (const [part, count, unit] of text.matchAll(NUMBER_AND_UNIT)) {
    seconds += Number(count) * UNIT_SECONDS[unit as keyof typeof UNIT_SECONDS];
    lengthRead += part.length;
  }
  return text !== "" && lengthRead === text.length ? seconds : undefined;
}

/** Seconds, from a duration with its unit. A bare number is refused, since `find -mtime` users would mean days. */
export function parseAge(text: string, now = Date.now() / 1000): number | undefined {
  const [calendar, years = 0, months = 0] = YEARS_AND_MONTHS.exec(text) ?? [];
  if (calendar) return Math.round(now - monthsBefore(now, 12 * Number(years) + Number(months)));
  return BARE_NUMBER.test(text) ? undefined : tryParseDuration(text);
}

function parseIsoTime(text: string): number | undefined {
  const [, date, time = "00:00", zone = ""] = ISO_TIME.exec(text) ?? [];
  if (date === undefined) return undefined;
  const epochMs = Date.parse(`${date}T${time}${zone}`);
  if (Number.isNaN(epochMs)) return undefined;
  // Date.parse would turn 30 February into March.
  const dateExists = new Date(date).toISOString().startsWith(date);
  return dateExists ? epochMs / 1000 : undefined;
}

/** On the same day of the month, or on the last day of a month that is too short. */
function monthsBefore(now: number, months: number): number {
  const date = new Date(now * 1000);
  const day = date.getDate();
  date.setMonth(date.getMonth() - months);
  if (date.getDate() !== day) date.setDate(0);
  return date.getTime() / 1000;
}

/** `h` for `hours`. A word that is no unit stays as it is. */
function unitLetter(word: string): string {
  const singular = word.replace(/s$/, "");
  return UNIT_LETTERS.get(singular) ?? word;
}

/** `7d`, `7d ago`, `2 hours ago`, `1 day 6 hours ago` or `a month ago`. */
function parseTimeAgo(text: string, now: number): number | undefined {
  const amount = text.replace(/ ago$/i, "").replace(/^an? /i, "1 ");
  // Words may have capitals, but a lone letter may not: `1M` could be meant as a month.
  const words = amount.replace(/[a-z]{2,}/gi, (word) => word.toLowerCase());
  const withLetters = words.replace(/(?<=\d ?)[a-z]+/g, unitLetter);
  const withoutSpaces = withLetters.replace(/(?<=[a-z]) | (?=[a-z])/g, "");
  const age = parseAge(withoutSpaces, now);
  return age === undefined ? undefined : now - age;
}

/** Writes the day that `text` starts with as `2025-12-17`. */
function withIsoDate(text: string, now: number): string {
  const [named, name] = NAMED_DAY.exec(text.toLowerCase()) ?? [];
  if (named !== undefined) {
    const date = new Date(now * 1000);
    date.setDate(date.getDate() + DAYS_FROM_TODAY[name as keyof typeof DAYS_FROM_TODAY]);
    return formatTime(date.getTime() / 1000).slice(0, "YYYY-MM-DD".length) + text.slice(named.length);
  }
  const [written, year, , month = "", day = ""] = YEAR_FIRST_DATE.exec(text) ?? [];
  if (written === undefined) return text;
  return `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}${text.slice(written.length)}`;
}

/**
 * Epoch seconds, from epoch seconds, `now`, a time ago (`7d`, `2 hours ago`), or a day with an optional time. The day
 * is `today`, `yesterday`, `tomorrow` or a date with the year first. It is local unless the time has an offset.
 */
export function parseTime(text: string, now = Date.now() / 1000): number | undefined {
  const tidy = text.trim().replace(/\s+/g, " ");
  if (EPOCH_SECONDS.test(tidy)) return Number(tidy.replace("@", ""));
  if (tidy.toLowerCase() === "now") return now;
  const iso = withIsoDate(tidy, now)
    .replace(/ (\d:\d\d)/, " 0$1")
    .replace(/ UTC$/i, "Z");
  return parseTimeAgo(tidy, now) ?? parseIsoTime(iso);
}

/** For the process's time zone, at that time. */
export function secondsAheadOfUtc(epoch: number): number {
  return -60 * new Date(epoch * 1000).getTimezoneOffset();
}

/** `2025-12-17 20:33:20`, in the process's time zone. */
export function formatTime(epoch: number): string {
  const localEpoch = epoch + secondsAheadOfUtc(epoch);
  const iso = new Date(localEpoch * 1000).toISOString();
  return iso.slice(0, "YYYY-MM-DDThh:mm:ss".length).replace("T", " ");
}

/** `+01:00`: how far the process's time zone is from UTC at that time. */
export function formatOffset(epoch: number): string {
  const offset = secondsAheadOfUtc(epoch) / 60;
  const sign = offset < 0 ? "-" : "+";
  const hours = String(Math.floor(Math.abs(offset) / 60));
  const minutes = String(Math.floor(Math.abs(offset) % 60));
  return `${sign}${hours.padStart(2, "0")}:${minutes.padStart(2, "0")}`;
}

/** `Europe/Berlin (UTC+01:00)`, with both offsets if the clocks changed in between. */
export function describeTimeZone(from: number, to: number): string {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "local time";
  if (zone === "UTC") return zone;
  const middle = (from + to) / 2;
  const offsets = new Set([from, middle, to].map((epoch) => `UTC${formatOffset(epoch)}`));
  return `${zone} (${[...offsets].join(" and ")})`;
}
