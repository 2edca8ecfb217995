// Works out what a log's dates leave open: whether the day or the month comes first, the year, and the time zone.
import { DAY } from "../../../../text/units.ts";
import { LogRefusal } from "./refusal.ts";
import type { Stamp, WrittenTime } from "./stamp.ts";
import { fromLocalTime, zoneOffset } from "./zones.ts";

/** Whether `01/02/2025` has the day or the month first. */
export const DATE_ORDERS = ["dmy", "mdy"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface CalendarOptions {
  dateOrder?: DateOrder;
  /** When the log was last written to, in epoch seconds. */
  modified: number;
  onAssumption: (assumption: string) => void;
}

/** Lines this close together, on different dates, show which number is the day. */
const ACROSS_MIDNIGHT_SECONDS = 3600;
const LEAP_YEAR = 2000;

/** The time as if it were UTC. Undefined if there is no such date. */
function wallTime(time: WrittenTime, year: number, order: DateOrder | undefined): number | undefined {
  const isSwapped = time.unorderedDate !== undefined && order === "dmy";
  const month = isSwapped ? time.day : time.month;
  const day = isSwapped ? time.month : time.day;
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCMonth() !== month - 1) return undefined;
  return date.getTime() / 1000 + time.secondOfDay;
}

function fitsOrder(time: WrittenTime, order: DateOrder): boolean {
  const wall = wallTime(time, time.year ?? LEAP_YEAR, order);
  if (wall === undefined) return false;
  return time.weekday === undefined || new Date(wall * 1000).getUTCDay() === time.weekday;
}

function followsClosely(earlier: WrittenTime, later: WrittenTime, order: DateOrder): boolean {
  const from = wallTime(earlier, earlier.year ?? LEAP_YEAR, order);
  const to = wallTime(later, later.year ?? LEAP_YEAR, order);
  return from !== undefined && to !== undefined && Math.abs(to - from) <= ACROSS_MIDNIGHT_SECONDS;
}

/** 1 if a new year began between two dates that have none, and -1 if a late line goes back to the old one. */
function yearStep(earlier: WrittenTime | undefined, later: WrittenTime): number {
  if (!earlier) return 0;
  if (earlier.month === 1 && later.month === 12) return -1;
  const isLateLine = earlier.month === later.month + 1 && earlier.day === 1;
  return later.month < earlier.month && !isLateLine ? 1 : 0;
}

/** Give each stamp to `survey`, and later, in the same order and once nothing `isOpen`, to `epochOf`. */
export class Calendar {
  readonly #options: CalendarOptions;
  #order: DateOrder | undefined;
  #ambiguousDate: string | undefined;
  #lastUnordered: WrittenTime | undefined;
  #lastYearless: WrittenTime | undefined;
  #newYears = 0;
  /** The year of `#previousYearless`, or before that, of the first such date. */
  #year: number | undefined;
  #previousYearless: WrittenTime | undefined;
  #previousEpoch = -Infinity;

  constructor(options: CalendarOptions) {
    this.#options = options;
    this.#order = options.dateOrder;
  }

  /** Whether some of the dates so far can be read only with the help of later ones. */
  get isOpen(): boolean {
    const needsOrder = this.#ambiguousDate !== undefined && this.#order === undefined;
    const needsYear = this.#lastYearless !== undefined && this.#year === undefined;
    return needsOrder || needsYear;
  }

  survey(stamp: Stamp): void {
    if (typeof stamp === "number") return;
    if (stamp.year === undefined) {
      this.#newYears += yearStep(this.#lastYearless, stamp);
      this.#lastYearless = stamp;
    } else if (stamp.unorderedDate !== undefined && this.#order === undefined) {
      this.#surveyOrder(stamp);
    }
  }

  /** Settles what is open at the end of the log, or refuses it. */
  endSurvey(): void {
    if (this.#ambiguousDate !== undefined && this.#order === undefined) {
      const choice = "give --date-order dmy or --date-order mdy";
      throw new LogRefusal(`the date ${this.#ambiguousDate} could have the day or the month first; ${choice}`);
    }
    if (this.#lastYearless) this.#settleYear(this.#lastYearless);
  }

  /** Undefined if there is no such date. */
  epochOf(stamp: Stamp): number | undefined {
    if (typeof stamp === "number") return stamp;
    const wall = wallTime(stamp, stamp.year ?? this.#yearOf(stamp), this.#order);
    if (wall === undefined) {
      if (stamp.unorderedDate !== undefined) this.#refuseOtherOrder(stamp);
      return undefined;
    }
    const offset = stamp.zone === undefined ? undefined : zoneOffset(stamp.zone);
    if (stamp.zone !== undefined && offset === undefined) {
      this.#options.onAssumption(`its time zone, ${stamp.zone}, was taken to be the local one (TZ)`);
    }
    this.#previousEpoch = offset === undefined ? fromLocalTime(wall, this.#previousEpoch) : wall - offset;
    return this.#previousEpoch;
  }

  #surveyOrder(time: WrittenTime): void {
    const last = this.#lastUnordered;
    this.#lastUnordered = time;
    if (last?.unorderedDate === time.unorderedDate) return;
    let orders = DATE_ORDERS.filter((order) => fitsOrder(time, order));
    if (last && orders.length > 1) orders = orders.filter((order) => followsClosely(last, time, order));
    if (orders.length === 1) this.#order = orders[0];
    else if (time.day !== time.month) this.#ambiguousDate ??= time.unorderedDate;
  }

  #refuseOtherOrder(time: WrittenTime): void {
    const other = this.#order === "dmy" ? "mdy" : "dmy";
    if (!fitsOrder(time, other)) return;
    const source = this.#options.dateOrder ? `--date-order ${this.#order}` : "the order of its other dates";
    throw new LogRefusal(`the date ${time.unorderedDate} does not fit ${source}`);
  }

  /** The log ends in the latest year that does not put its last line after the file was written. */
  #settleYear(last: WrittenTime): void {
    // The day allows for a log from another time zone.
    const latest = this.#options.modified + DAY;
    let year = new Date(latest * 1000).getUTCFullYear();
    const exists = wallTime(last, LEAP_YEAR, undefined) !== undefined;
    while (exists && (wallTime(last, year, undefined) ?? Infinity) > latest) year--;
    this.#year = year - this.#newYears;
    this.#options.onAssumption(`its dates have no year, so it was taken to end in ${year}, by when it was written`);
  }

  #yearOf(time: WrittenTime): number {
    this.#year = (this.#year ?? LEAP_YEAR) + yearStep(this.#previousYearless, time);
    this.#previousYearless = time;
    return this.#year;
  }
}
