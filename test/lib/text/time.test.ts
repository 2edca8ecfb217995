import fc from "fast-check";
import { expect, test } from "vitest";
import {
  formatOffset,
  formatTime,
  parseAge,
  parseDuration,
  tryParseDuration,
  parseTime,
} from "../../../lib/text/time.ts";

test("durations", () => {
  expect(["500ms", "1.5s", "2", ".2", "2h30m", "30d", "1w"].map(tryParseDuration)).toEqual([
    0.5, 1.5, 2, 0.2, 9000, 2592000, 604800,
  ]);
  for (const text of ["", "s", "-1s", "1 s", "1x", "1e3", "5m3", "1M"]) expect(tryParseDuration(text)).toBeUndefined();
  fc.assert(fc.property(fc.nat(999), fc.nat(999), (h, s) => tryParseDuration(`${h}h${s}s`) === 3600 * h + s));
});

test("times", () => {
  const read = (text) => parseTime(text, 1766000000);
  expect(["1766000000", "@5", "2h", "2025-12-17T19:33:20Z", "2025-12-17 20:33:20+01:00"].map(read)).toEqual([
    1766000000, 5, 1765992800, 1766000000, 1766000000,
  ]);
  for (const text of ["2025-02-30", "2025-13-01", "01/02/2025", "20251217", "2025-12-17 25:00"])
    expect(read(text)).toBeUndefined();
  fc.assert(
    fc.property(fc.integer({ min: 1e9, max: 4e9 }), (time) => read(formatTime(time) + formatOffset(time)) === time),
  );
});

test("parseDuration throws for what is not a duration, since undefined would switch a filter off", () => {
  expect(parseDuration("2h30m")).toBe(9000);
  expect(() => parseDuration("30 dys")).toThrow('"30 dys" is not a duration');
});

const local = (...parts) => new Date(...parts).getTime() / 1000;
const NOW = local(2025, 2, 31, 12, 30);

test.for([
  ["now", NOW],
  ["7d ago", NOW - 7 * 86400],
  ["2 hours ago", NOW - 7200],
  ["1 Day 6 hrs ago", NOW - 30 * 3600],
  ["90 min", NOW - 5400],
  ["an hour ago", NOW - 3600],
  ["1 month ago", local(2025, 1, 28, 12, 30)],
  ["2 years ago", local(2023, 2, 31, 12, 30)],
  ["today", local(2025, 2, 31)],
  ["Yesterday", local(2025, 2, 30)],
  ["tomorrow", local(2025, 3, 1)],
  ["yesterday 18:00", local(2025, 2, 30, 18)],
  ["today at 9:05", local(2025, 2, 31, 9, 5)],
  ["2025/12/17", local(2025, 11, 17)],
  [" 2025/1/7  8:00:30 ", local(2025, 0, 7, 8, 0, 30)],
  ["2025-12-17 19:33:20 UTC", 1766000000],
])("%j is a time", ([text, epoch]) => {
  expect(parseTime(text, NOW)).toBe(epoch);
});

test.for(["7 ago", "ago", "1M ago", "1 2h", "2 dayz ago", "2025/02/30", "2025/12-17", "17/12/2025", "today 25:00"])(
  "%j is not a time",
  (text) => {
    expect(parseTime(text, NOW)).toBeUndefined();
  },
);

test.for([
  ["1y", "2029-03-31"],
  ["1mo", "2030-02-28"],
  ["1y6mo", "2028-09-30"],
])("the age %s goes by the calendar", ([age, date]) => {
  const now = parseTime("2030-03-31");
  expect(now - parseAge(age, now)).toBe(parseTime(date));
});
