import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mapInPool } from "../../../lib/process/pool.ts";

async function wait(turns) {
  for (let turn = 0; turn < turns; turn++) await setImmediate();
}

const tasks = fc.array(fc.record({ turns: fc.nat(4), fails: fc.boolean() }), { maxLength: 12 });

test("it fills its jobs and no more, and gives the results in order, without those that failed", async () => {
  await fc.assert(
    fc.asyncProperty(tasks, fc.integer({ min: 1, max: 5 }), async (items, jobs) => {
      let running = 0;
      const failed = [];
      async function work({ turns, fails }, index) {
        expect(++running).toBeLessThanOrEqual(jobs);
        await wait(turns);
        running--;
        if (fails) throw index;
        return index % 2 ? index : undefined;
      }
      const results = await mapInPool(items, work, { jobs, onError: (index) => failed.push(index) });
      const indexes = [...items.keys()];
      expect(results).toEqual(indexes.filter((i) => !items[i].fails).map((i) => (i % 2 ? i : undefined)));
      expect(failed.sort((a, b) => a - b)).toEqual(indexes.filter((i) => items[i].fails));
    }),
  );
});

test.for([
  ["a failure", () => Promise.reject(new Error("stopped")), undefined],
  ["a signal, even with onError", (stop) => stop.abort(new Error("stopped")), () => {}],
])("after %s no more start, and it throws once the others have ended", async ([, interrupt, onError]) => {
  const stop = new AbortController();
  const events = [];
  async function work(name) {
    events.push(`start ${name}`);
    if (name === "b") return interrupt(stop);
    while (!events.includes("start b")) await wait(1);
    await wait(5);
    events.push(`end ${name}`);
  }
  await expect(mapInPool(["a", "b", "c"], work, { jobs: 2, onError, signal: stop.signal })).rejects.toThrow("stopped");
  expect(events).toEqual(["start a", "start b", "end a"]);
});

test.for([0, 1.5, NaN])("%s jobs are refused", async (jobs) => {
  await expect(mapInPool([1], String, { jobs })).rejects.toThrow("jobs takes a whole number");
});
