// Splits the time stamp off a line: that of `ping -D`, `fping -D`, `ts`, `date`, PowerShell or cmd.
import { MONTH_NAMES } from "../../../../text/time.ts";

/** A date and time as written. calendar.ts turns it into epoch seconds. */
export interface WrittenTime {
  year?: number;
  month: number;
  day: number;
  /** For a date such as `01/02/2025`, its text. `month` is then the first number, and may really be the day. */
  unorderedDate?: string;
  /** 0 is Sunday. */
  weekday?: number;
  secondOfDay: number;
  zone?: string;
}

/** A number is epoch seconds. */
export type Stamp = number | WrittenTime;

interface StampedLine {
  stamp?: Stamp;
  text: string;
}

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const WEEKDAY = String.raw`(?:(?<weekday>\p{L}{2,10})[.,]? +)?`;
const MONTH_NAME = String.raw`(?<monthName>${MONTH_NAMES.join("|")})[a-z]{0,6}`;
const CLOCK = String.raw`(?<hour>\d\d?)[:.](?<minute>\d\d)[:.](?<second>\d\d(?:[.,]\d+)?)`;
const HALF_OF_DAY = String.raw`(?:\s?(?<half>[AaPp])\.? ?[Mm]\b\.?)?`;
const ZONE = String.raw`(?: ?(?<zone>Z|UTC|MSK|[A-Z]{2,4}T|[+-]\d\d(?::?\d\d)?)(?=[\s\]:,|]|$))?`;
const TIME = `(?:T|_|,? +|,| - )${CLOCK}${HALF_OF_DAY}${ZONE}`;
const SEPARATOR = String.raw`(?:\]:?|[:,;|]|(?=\s|$))\s*(?:[-:|>]\s+|[-:|>]$)?`;

function atLineStart(pattern: string): RegExp {
  return new RegExp(String.raw`^\[?${pattern}${SEPARATOR}`, "u");
}

const EPOCH = atLineStart(String.raw`(\d{10})(?:[.,](\d+)|(\d{3}))?`);
const WRITTEN_FORMS = [
  String.raw`${WEEKDAY}(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)${TIME}`,
  String.raw`${WEEKDAY}(?<unordered>(?<month>\d\d?)[-/.](?<day>\d\d?)[-/.](?<year>\d{4}))${TIME}`,
  String.raw`${WEEKDAY}${MONTH_NAME} +(?<day>\d\d?),? (?<year>\d{4})${TIME}`,
  String.raw`${WEEKDAY}(?<day>\d\d?)[ -]${MONTH_NAME}[ -](?<year>\d{4})${TIME}`,
  String.raw`${WEEKDAY}${MONTH_NAME} +(?<day>\d\d?)${TIME}(?: (?<year>20\d\d)(?! bytes))?`,
  String.raw`${WEEKDAY}(?<day>\d\d?) ${MONTH_NAME}${TIME}(?: (?<year>20\d\d)(?! bytes))?`,
].map(atLineStart);

function hourOfDay(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  return (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0);
}

function writtenTime(parts: Record<string, string | undefined>): WrittenTime | undefined {
  const hour = hourOfDay(Number(parts.hour), parts.half);
  const minute = Number(parts.minute);
  const second = Number(parts.second?.replace(",", "."));
  if (hour > 23 || minute > 59 || second >= 61) return undefined;
  const weekday = WEEKDAYS.indexOf(parts.weekday ?? "");
  return {
    year: parts.year === undefined ? undefined : Number(parts.year),
    month: parts.monthName === undefined ? Number(parts.month) : MONTH_NAMES.indexOf(parts.monthName) + 1,
    day: Number(parts.day),
    unorderedDate: parts.unordered,
    weekday: weekday === -1 ? undefined : weekday,
    secondOfDay: 3600 * hour + 60 * minute + second,
    zone: parts.zone,
  };
}

function splitEpoch(line: string): StampedLine | undefined {
  const match = EPOCH.exec(line);
  if (!match) return undefined;
  const [whole, seconds, fraction, milliseconds] = match;
  return { stamp: Number(`${seconds}.${fraction ?? milliseconds ?? 0}`), text: line.slice(whole.length) };
}

/** A log keeps to one form, so the last that matched is tried first. No line matches two. */
let formsToTry = WRITTEN_FORMS;

function splitWrittenTime(line: string): StampedLine | undefined {
  for (const form of formsToTry) {
    const match = form.exec(line);
    if (!match?.groups) continue;
    if (form !== formsToTry[0]) formsToTry = [form, ...WRITTEN_FORMS.filter((other) => other !== form)];
    const stamp = writtenTime(match.groups);
    return stamp && { stamp, text: line.slice(match[0].length) };
  }
  return undefined;
}

export function splitStamp(line: string): StampedLine {
  const text = line.trim();
  const outer = splitEpoch(text) ?? splitWrittenTime(text);
  if (!outer) return { text };
  // `ping -D | ts` has two stamps, and ping's own is the more exact.
  return splitEpoch(outer.text) ?? outer;
}
