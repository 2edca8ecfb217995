import { secondsAheadOfUtc } from "../../../../text/time.ts";
import { DAY, HOUR, MINUTE } from "../../../../text/units.ts";
import { secondsIn, type TimeSpan } from "../../report/span.ts";
import { dayAndMonth, monthAndYear, monthsOf } from "../months.ts";
import { localTimeOfDay } from "./local-time.ts";

interface Tick {
  /** In epoch seconds. */
  time: number;
  label: string;
}

const MAX_STEPS = 8;
const MAX_MONTH_TICKS = 7;
/** The round numbers of seconds that may lie between two ticks. */
const ROUND_STEPS = [
  ...[1, 5, 10, 30],
  ...[1, 5, 10, 30].map((minutes) => minutes * MINUTE),
  ...[1, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 4, 7, 14].map((days) => days * DAY),
];

/** For a period too long for any round step. */
function monthTicks(period: TimeSpan): Tick[] {
  const starts = monthsOf(period).filter(({ start }) => start >= period.start);
  const step = Math.ceil(starts.length / MAX_MONTH_TICKS);
  const chosen = starts.filter((_, index) => index % step === 0);
  return chosen.map(({ start }) => ({ time: start, label: monthAndYear(new Date(1000 * start)) }));
}

function labelFor(time: number, step: number): string {
  const timeOfDay = localTimeOfDay(time);
  if (step >= DAY || timeOfDay === "00:00:00") return dayAndMonth(new Date(1000 * time));
  return step < MINUTE ? timeOfDay : timeOfDay.slice(0, "HH:MM".length);
}

/** Ticks for a time axis, at round local times. */
export function timeTicks(period: TimeSpan): Tick[] {
  const step = ROUND_STEPS.find((each) => each >= secondsIn(period) / MAX_STEPS);
  if (step === undefined) return monthTicks(period);
  const localStart = period.start + secondsAheadOfUtc(period.start);
  const ticks: Tick[] = [];
  let local = Math.ceil(localStart / step) * step;
  while (local - secondsAheadOfUtc(local) <= period.end) {
    // The offset depends on the time that is being worked out, so a first guess is corrected.
    const guess = local - secondsAheadOfUtc(local);
    const time = local - secondsAheadOfUtc(guess);
    if (time >= period.start) ticks.push({ time, label: labelFor(time, step) });
    local += step;
  }
  return ticks;
}
