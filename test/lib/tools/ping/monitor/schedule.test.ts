import fc from "fast-check";
import { expect, test } from "vitest";
import { Schedule } from "../../../../../lib/tools/ping/monitor/schedule.ts";

/** The rounds of runs that cron starts each minute, each a little late in its own way. */
function roundsOf(delays, intervalMs) {
  const rounds = [];
  let position = { counter: 0, nextRound: 0 };
  let until = 0;
  delays.forEach((delay, minute) => {
    const bookedAt = 1766000040_000 + 60_000 * minute + delay;
    const schedule = new Schedule(
      position,
      { intervalMs, duration: 60, bookedAt, freeFrom: until > bookedAt ? until : undefined },
      bookedAt + 5,
    );
    for (let round = 0; round < schedule.rounds; round++)
      rounds.push({ at: schedule.startAt + round * intervalMs, n: schedule.firstCounter + round });
    [position, until] = [schedule.successor(), bookedAt + 60_000];
  });
  return rounds;
}

test("runs join up: no counter or round twice, and no gap beyond the lateness of a start", () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(2000), { minLength: 12, maxLength: 20 }),
      fc.constantFrom(200, 1000, 7000, 60_000, 300_000),
      (delays, intervalMs) => {
        const rounds = roundsOf(delays, intervalMs);
        expect(rounds.map(({ n }) => n)).toEqual([...rounds.keys()]);
        const steps = rounds.slice(1).map(({ at }, index) => at - rounds[index].at);
        expect(Math.min(...steps)).toBeGreaterThanOrEqual(intervalMs);
        expect(Math.max(...steps)).toBeLessThanOrEqual(intervalMs + 2005);
      },
    ),
    { numRuns: 100 },
  );
});

test("a round that lies far ahead, after the clock was set back, is not waited for", () => {
  const schedule = new Schedule(
    { counter: 9, nextRound: 5_000_000 },
    { intervalMs: 1000, duration: 60, bookedAt: 1_000_000 },
    1_000_003,
  );
  expect(schedule).toMatchObject({ startAt: 1_000_000, rounds: 60, firstCounter: 9 });
});

test("a run with no end reserves its numbers beyond its next save, in case it is killed", () => {
  const schedule = new Schedule({ counter: 9, nextRound: 0 }, { intervalMs: 1000, bookedAt: Date.now() });
  expect(schedule.successor().counter).toBeGreaterThan(9 + 60);
});
