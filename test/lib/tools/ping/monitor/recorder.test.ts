import { readFileSync } from "node:fs";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Recorder } from "../../../../../lib/tools/ping/monitor/recorder.ts";
import { Schedule } from "../../../../../lib/tools/ping/monitor/schedule.ts";
import { loadState, statePathFor } from "../../../../../lib/tools/ping/monitor/state.ts";
import { reportPingLogs } from "../../../../../lib/tools/ping/report/report.ts";
import { changeLine, WatchBoard } from "../../../../../lib/tools/ping/views/watch.ts";
import { localServer } from "../../../../helpers/network.ts";
import { ROOT, sandbox, until } from "../../../../helpers/sandbox.ts";
import { mockService } from "../alerts/services.ts";

const START = 1766000000;

// Only the time of day and the alerts' tick are made up, so that minutes pass at once.
beforeEach(() => {
  vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"], now: 1000 * START });
});
afterEach(() => {
  vi.useRealTimers();
});

/** Runs of one log. In a plan each character is a second: `.` a reply, `s` a slow one, `x` a timeout, `e` an error. */
async function series(settings = {}) {
  const box = sandbox();
  const service = await mockService("json");
  const log = box.path("log");
  const warnings = [];
  const changes = [];
  const outcomes = {
    ".": { status: "ok", ms: 9 },
    s: { status: "ok", ms: 900 },
    x: { status: "timeout" },
    e: { status: "error" },
  };

  async function run(plans, { extra = {}, ...own } = {}) {
    const state = loadState(statePathFor(log));
    const schedule = new Schedule(state, { intervalMs: 1000, bookedAt: Date.now() });
    const files = { log, prometheus: box.path("prom"), webhook: service.url };
    const options = { ...files, duration: 60, schedule, warn: (text) => warnings.push(text), ...settings, ...own };
    const recorder = new Recorder(own.targets ?? Object.keys(plans), state, options);
    recorder.start({ foundHungRun: false });
    for (let second = 0; second < Object.values(plans)[0].length; second++) {
      for (const [target, plan] of Object.entries(plans)) {
        const probe = { time: Date.now() / 1000, target, host: target, ...outcomes[plan[second]], ...extra[target] };
        const { change } = recorder.record(probe);
        if (change) changes.push(change);
      }
      vi.advanceTimersByTime(1000);
    }
    await recorder.finish(() => {});
  }
  const posts = () => service.requests.map(({ body }) => JSON.parse(body));
  const news = () => posts().map(({ state, targets, target }) => `${state} ${targets ?? target}`);
  return { box, service, run, posts, news, warnings, changes };
}

const ok = (seconds) => ".".repeat(seconds);
const lost = (seconds) => "x".repeat(seconds);

test("an incident is one alert and its end another, wherever the runs divide it", async () => {
  const plans = { a: ok(2) + lost(20) + ok(18), b: ok(7) + lost(19) + ok(14), c: ok(40) };
  for (const end of [3, 5, 7, 9, 11, 17, 23, 26]) {
    const { run, news } = await series({ groupAlerts: true });
    await run({ a: plans.a.slice(0, end), b: plans.b.slice(0, end), c: plans.c.slice(0, end) });
    await run({ a: plans.a.slice(end), b: plans.b.slice(end), c: plans.c.slice(end) });
    expect(news(), `a run that ends after ${end} s`).toEqual(["down a,b", "up a,b"]);
  }
});

test("a hook runs once for a group, and gets its targets", async () => {
  const { box, run } = await series({ groupAlerts: true });
  const hook = `echo $PING_STATE $PING_COUNT $PING_TARGETS >> ${box.path("fired")}`;
  await run({ a: "xxxx..", b: ".xxxx." }, { onDown: hook, onUp: hook });
  expect(box.read("fired")).toBe("down 2 a b\nup 2 a b\n");
});

test("a router that comes back a minute before its line does not end the incident", async () => {
  const { run, news } = await series({ groupAlerts: true });
  await run({ router: lost(10) + ok(70), far: lost(70) + ok(10) });
  expect(news()).toEqual(["down router,far", "up router,far"]);
});

test("a target that stays down hides neither the end of its incident nor the next one", async () => {
  const { run, news, posts } = await series({ groupAlerts: true });
  await run({ dead: lost(170), a: lost(5) + ok(135) + lost(10) + ok(20) });
  expect(news()).toEqual(["down dead,a", "up a", "down a", "up a"]);
  expect(posts()[1].text).toMatch(/; 1 other is still down$/);
});

test("targets that pass the limit of a bad line some time apart make one alert", async () => {
  const { run, news } = await series({ groupAlerts: true, maxLoss: 10 });
  await run({ a: ok(60) + "..x".repeat(30), b: ok(60) + "......x".repeat(13), c: ok(150) });
  expect(news()).toEqual(["degraded a,b"]);
});

test("under cron, a group is sent even if its window is longer than a run", async () => {
  const { run, news } = await series({ groupAlerts: true, timeout: 40 });
  await run({ a: lost(60), b: ok(60) });
  await run({ a: lost(60), b: ok(60) });
  expect(news()).toEqual(["down a"]);
});

test.for([
  [{ status: "http-error", code: 503 }, "HTTP 503"],
  [{ status: "http-error", reason: "CERT_HAS_EXPIRED" }, "CERT_HAS_EXPIRED"],
])("the text, the JSON and the hook are told why: %j", async ([outcome, reason]) => {
  const { box, run, posts, changes } = await series();
  await run({ a: "xxx" }, { extra: { a: outcome }, onDown: `echo $PING_REASON > ${box.path("fired")}` });
  expect(posts()).toMatchObject([
    { cause: "http-error", reason, text: expect.stringContaining(`; reason: ${reason}`) },
  ]);
  expect(box.read("fired")).toBe(`${reason}\n`);
  expect(changeLine(changes[0])).toContain(reason);
});

test.for([
  ["a pause", [["..xxxxx", 89], ["xx..."]], "after 7 s (timeout)", 89],
  ["a pause before the third failure", [["....xx", 30], ["xx."]], "after 4 s (timeout)", 30],
  ["probes that could not be sent", [["....xxxeeeeeeeeee."]], "after 3 s (timeout)", 10],
  ["runs of one probe", [...[..."....xxx"].map((mark) => [mark, 299]), ["."]], "after 900 s (timeout)", undefined],
])("the end of an outage with %s agrees with the report", async ([, runs, words, unwatched]) => {
  const { box, run, posts } = await series();
  for (const [plan, pause = 0] of runs) {
    await run({ a: plan });
    vi.setSystemTime(Date.now() + 1000 * pause);
  }
  const up = posts().at(-1);
  expect(up.text).toContain(words);
  expect(up.unwatched).toBe(unwatched);
  expect(up.text.includes(`${unwatched} s in between were not monitored`)).toBe(unwatched !== undefined);
  const { targets } = await reportPingLogs([box.path("log")]);
  expect(up.seconds - (unwatched ?? 0)).toBe(targets[0].downSeconds);
});

test("with upAfter, stray replies do not end an outage, and those that do may span two runs", async () => {
  const { run, news, posts } = await series({ upAfter: 3 });
  await run({ a: ".xxx.xxx..xxx.." });
  expect(news()).toEqual(["down a"]);
  await run({ a: "." });
  expect(posts()[1]).toMatchObject({ state: "up", since: START + 1, seconds: 12, time: START + 15 });
});

test("a flapping target's changes stay in order", async () => {
  const { run, news } = await series({ groupAlerts: true });
  await run({ a: "xxx.xxx." + ok(10), b: ok(18) });
  expect(news()).toEqual(["down a", "up a", "down a", "up a"]);
});

test.for([
  ["has no log", { log: undefined }],
  ["is stopped", { signal: AbortSignal.abort() }],
  ["is not cron's", { duration: 3 }],
])("a run that %s sends its group before it ends", async ([, options]) => {
  const { run, news } = await series({ groupAlerts: true });
  await run({ a: "xxx", b: "xxx", c: "..." }, options);
  expect(news()).toEqual(["down a,b"]);
});

test("a short run leaves its group to the next while another target is failing, and says so", async () => {
  const { run, news, warnings } = await series({ groupAlerts: true, duration: undefined });
  await run({ a: "xxx", b: "..x", c: "..." });
  expect(warnings).toEqual(["targets are still changing, so an alert waits for the next run"]);
  await run({ a: "xx", b: "xx", c: ".." });
  expect(news()).toEqual(["down a,b"]);
});

test("an incident that the webhook missed arrives as two posts", async () => {
  const { run, news } = await series({ groupAlerts: true });
  await run({ a: "xxxxxx", b: "..xxxx" }, { webhook: "http://127.0.0.1:1/" });
  await run({ a: "...", b: "xx." });
  expect(news()).toEqual(["down a,b", "up a,b"]);
});

test("Retry-After holds across runs, and against a new change", async () => {
  const { run, service } = await series();
  service.retryAfter = 30;
  await run({ a: "xxx" });
  await run({ a: ok(10) });
  expect(service.requests).toHaveLength(1);
  await run({ a: ok(30) });
  expect(service.messages).toEqual([expect.stringContaining("is down"), expect.stringContaining("is up again")]);
});

test("a bad line is announced once across runs, and so is its end", async () => {
  const { box, run, news, posts } = await series({ maxLoss: 10 });
  await run({ a: ok(40) + "...x".repeat(5) });
  await run({ a: "...x".repeat(15) });
  await run({ a: "...........x".repeat(5) });
  expect(box.read("prom")).toContain('ping_monitor_degraded{target="a"} 1');
  await run({ a: ok(60) });
  expect(news()).toEqual(["degraded a", "recovered a"]);
  expect(posts()[1]).toMatchObject({ cause: "loss", since: START + 43, seconds: 137 });
});

test.for([
  ["slow replies", { maxLatency: 0.2 }, "s".repeat(20), ["degraded a"]],
  ["slow replies with no limit given", {}, "s".repeat(20), []],
  ["an outage", { maxLoss: 5 }, ok(20) + lost(20) + ok(70), ["down a", "up a"]],
  [
    "the first failures of many short outages",
    { maxLoss: 5 },
    ok(20) + "xxx....".repeat(3),
    Array(3).fill(["down a", "up a"]).flat(),
  ],
  ["a bad line that dies", { maxLoss: 5 }, "..x".repeat(9) + lost(70) + ok(70), ["degraded a", "down a", "up a"]],
])("the alerts for %s", async ([, limits, plan, expected]) => {
  const { run, news } = await series(limits);
  await run({ a: plan });
  expect(news()).toEqual(expected);
});

test("loss from before a pause of days does not count towards a bad line", async () => {
  const { run, news } = await series({ maxLoss: 10 });
  await run({ a: "..x..x...." });
  vi.setSystemTime(Date.now() + 2 * 86_400_000);
  await run({ a: "..x......." });
  expect(news()).toEqual([]);
});

test("a problem is reported by one run only, and again if it comes back", async () => {
  const { run, warnings } = await series();
  await run({ a: "ee" });
  await run({ a: "ee" });
  expect(warnings).toHaveLength(1);
  await run({ a: ".e" });
  expect(warnings).toHaveLength(2);
});

test("an alert that the webhook refuses for good is dropped, and does not hold up the next", async () => {
  const { run, warnings } = await series();
  const { url, requests } = await localServer((_, response) =>
    response.writeHead(requests.length === 1 ? 400 : 200).end(),
  );
  await run({ a: "xxx" }, { webhook: url });
  await run({ a: "." }, { webhook: url });
  expect(requests.map(({ body }) => JSON.parse(body).state)).toEqual(["down", "up"]);
  expect(warnings).toEqual([expect.stringContaining("the webhook refused a change")]);
});

test("up is absent while the probes are errors, and returns with them", async () => {
  const { box, run } = await series();
  await run({ a: "..eee" });
  expect(box.read("prom")).not.toContain("ping_monitor_up{");
  await run({ a: "." });
  expect(box.read("prom")).toContain('ping_monitor_up{target="a"} 1');
});

test("the metrics have a hop until it has left the route, and alerts name it", async () => {
  const { box, run, changes } = await series();
  await run({ a: "...", hop: "xxx" }, { targets: ["a"], extra: { hop: { role: "gateway" } } });
  expect(box.read("prom")).toContain('ping_monitor_up{target="hop"} 0');
  expect(changeLine(changes[0])).toContain("gateway (hop) is down");
  await run({ a: ok(70) });
  expect(box.read("prom")).not.toContain("hop");
});

test("the changes of many targets all reach the state file without another probe", async () => {
  const box = sandbox();
  const log = box.path("log");
  const targets = Array.from({ length: 500 }, (_, index) => `host${index}`);
  const state = loadState(statePathFor(log));
  const schedule = new Schedule(state, { intervalMs: 1000, bookedAt: Date.now() });
  const recorder = new Recorder(targets, state, { log, downAfter: 1, schedule, warn: expect.unreachable });
  recorder.start({ foundHungRun: false });
  for (const target of targets) recorder.record({ time: START, target, host: target, status: "timeout" });
  vi.useRealTimers();
  await until(() => Object.keys(loadState(statePathFor(log)).targets).length === 500);
  expect(loadState(statePathFor(log)).targets.host499.state).toBe("down");
  await recorder.finish(() => {});
});

test("a stored state with a waiting group, a bad line, an address and a path opens whole", async () => {
  const { box, run, news } = await series({ groupAlerts: true, maxLoss: 10 });
  box.write(".log.state", readFileSync(`${ROOT}/test/fixtures/ping/v1.grouped.state`));
  await run({ nas: lost(100), far: ok(100) });
  expect(news()).toEqual(["down nas", "recovered far"]);
  const state = loadState(box.path(".log.state"));
  expect(state.targets.nas.address).toBe("192.0.2.9");
  expect(state.path).toEqual({ kept: ["as it is"] });
});

test("the summary takes labels, added hops and replies with no time, and says what TCP hides", () => {
  const board = new WatchBoard(["tcp://nas:22"]);
  board.add({ state: "up", probe: { target: "tcp://nas:22", label: "Files", status: "ok", ms: 2 } });
  board.add({ state: "up", probe: { target: "192.0.2.1", role: "next-hop", status: "ok" } });
  const [, nas, hop, note] = board.summary();
  expect(nas).toMatch(/^Files \(tcp:\/\/nas:22\) +1 +0 +0.0% +2.00 ms/);
  expect(hop).toMatch(/^next hop \(192.0.2.1\) +1 +0 +0.0% +–/);
  expect(note).toContain("hide packet loss");
});
