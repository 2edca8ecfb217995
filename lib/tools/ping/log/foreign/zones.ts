// Turns what a clock on the wall showed, given as if it were UTC, into epoch seconds.
import { secondsAheadOfUtc } from "../../../../text/time.ts";
import { DAY } from "../../../../text/units.ts";

/** Hours ahead of UTC. Names with several common meanings, such as CST and IST, are left out. */
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3 },
    ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
    ...{ HKT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);
const OFFSET = /^([+-])(\d\d):?(\d\d)?$/;

/** Lines may be this far out of order without the clocks having gone back. */
const DISORDER_SECONDS = 60;

/** The seconds by which a zone such as `CET` or `+01:00` is ahead of UTC. Undefined if that is not known. */
export function zoneOffset(zone: string): number | undefined {
  const hours = ZONE_HOURS.get(zone);
  if (hours !== undefined) return 3600 * hours;
  const match = OFFSET.exec(zone);
  if (!match) return undefined;
  const seconds = 3600 * Number(match[2]) + 60 * Number(match[3] ?? 0);
  return match[1] === "-" ? -seconds : seconds;
}

/** In the process's time zone. Where an hour comes twice, the time of the `previous` line tells which is meant. */
export function fromLocalTime(wallTime: number, previous: number): number {
  const offsetBefore = secondsAheadOfUtc(wallTime - DAY);
  const offsetAfter = secondsAheadOfUtc(wallTime + DAY);
  if (offsetBefore === offsetAfter) return wallTime - offsetBefore;
  const offsets = [offsetBefore, offsetAfter].filter((offset) => secondsAheadOfUtc(wallTime - offset) === offset);
  const times = offsets.map((offset) => wallTime - offset);
  return times.find((time) => time >= previous - DISORDER_SECONDS) ?? times[0] ?? wallTime - offsetBefore;
}
