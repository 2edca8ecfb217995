import fc from "fast-check";
import { expect, test } from "vitest";
import { newHealth, updateHealth } from "../../../../../lib/tools/ping/health/health.ts";
import { analyseTarget } from "../../../../../lib/tools/ping/report/analyse.ts";
import { History } from "../../../../../lib/tools/ping/report/history.ts";

const STATUSES = { ".": "ok", t: "timeout", e: "error" };
const DAY = 86_400;
const LIMITS = { downAfter: 3, maxLoss: 10, maxLatency: 0.5 };

/** In `steps`, a string has a character for each second's probe, and a number is a pause in seconds. */
function verdicts(steps) {
  const health = newHealth();
  const history = new History();
  let time = 1766000000;
  let watch = false;
  for (const step of steps) {
    if (typeof step === "number") {
      time += step;
      continue;
    }
    for (const mark of step) {
      const probe = { time: time++, target: "h", host: "h", status: STATUSES[mark] };
      if (updateHealth(health, probe, LIMITS)?.state === "down") watch = true;
      history.add(probe);
    }
  }
  return { watch, report: analyseTarget("h", history, LIMITS).outages.length > 0 };
}

test.for([
  ["three failures with a pause before the third", ["tt", 12, "t"], true],
  ["two probes a minute from cron", ["tt", 58, "tt", 58, "tt"], true],
  ["one probe a day", ["t", DAY, "t", DAY, "t"], true],
  ["failures with errors between them", ["tteeeeeeeeeet"], true],
  ["a pause of two days", ["tt", 2 * DAY, "t"], false],
  ["a success after the pause", ["tt", 12, ".t"], false],
  ["two failures and an error", ["tte"], false],
])("the watch and the report agree on %s", ([, steps, wasDown]) => {
  expect(verdicts(steps)).toEqual({ watch: wasDown, report: wasDown });
});

test("they agree on whether any series of probes and pauses had an outage", () => {
  const step = fc.constantFrom(".", "t", "tt", "e", 3, 12, 600, DAY, 2 * DAY);
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const { watch, report } = verdicts([".", ...steps]);
      expect(report).toBe(watch);
    }),
  );
});
