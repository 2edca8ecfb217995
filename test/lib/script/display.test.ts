import { expect, test } from "vitest";
import { barLine } from "../../../lib/script/display/bar.ts";
import { SpeedMeter } from "../../../lib/script/display/speed.ts";
import { truncateStart, textWidth } from "../../../lib/text/width.ts";
import { formatDuration, formatMiB } from "../../../lib/text/units.ts";

const MiB = 2 ** 20;
const TRANSFER = { done: 1000 * MiB, total: 4000 * MiB, unit: "bytes" };
const PACE = { perSecond: 20 * MiB, secondsLeft: 150 };

test("a row has the bar, percent, sizes, speed and time left", () => {
  expect(barLine(TRANSFER, PACE, 80)).toBe(
    "█████░░░░░░░░░░░░░░░░  25.0%  1000.0 MiB of 3.9 GiB    20.0 MiB/s  2m 30s left ",
  );
});

test("in a narrow terminal the bar gives way first, and the line never wraps", () => {
  expect(barLine(TRANSFER, PACE, 62)).toBe(" 25.0%  1000.0 MiB of 3.9 GiB    20.0 MiB/s  2m 30s left ");
  for (let columns = 7; columns < 130; columns++) expect(barLine(TRANSFER, PACE, columns).length).toBeLessThan(columns);
});

test("speed follows the last few seconds", () => {
  const meter = new SpeedMeter();
  for (let second = 0; second <= 60; second++) meter.measure(100 * second, second);
  const speeds = Array.from({ length: 10 }, (_, second) => meter.measure(6010 + 10 * second, 61 + second));
  expect(speeds.at(-1)).toBe(10);
});

test("units", () => {
  expect([0, 1294000, 1234.5678 * MiB].map(formatMiB)).toEqual(["0.000", "1.234", "1,234.568"]);
  expect([0, 59.6, 187, 7500, 273600].map(formatDuration)).toEqual(["0s", "1m 00s", "3m 07s", "2h 05m", "3d 04h"]);
});

test("long names lose their start, by columns and not by characters", () => {
  expect(truncateStart("photos/2024/beach.jpg", 10)).toBe("…beach.jpg");
  expect(textWidth(truncateStart("写真/".repeat(20), 21))).toBeLessThanOrEqual(21);
});
