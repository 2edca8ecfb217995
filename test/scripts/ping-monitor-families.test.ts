// One name that is watched twice, as with -4 and with -6.
import { expect, test } from "vitest";
import { reportPingLogs } from "../../lib/tools/ping/report/report.ts";
import { patternLog } from "../helpers/ping-log.ts";
import { sandbox } from "../helpers/sandbox.ts";
import { steadySandbox } from "../lib/tools/ping/steady-clock.ts";

const UP = ".".repeat(200);
const DOWN = "t".repeat(200);
const LATER = " ".repeat(200);

test("-4 marks a name's log lines, metrics and alerts, and not those of an address", async () => {
  const box = steadySandbox();
  const targets = "tcp://localhost:1 tcp://127.0.0.1:1";
  const { stdout } = await box.shell(
    `toolshed ping-monitor ${targets} -4 -c 1 --down-after 1 --log log --prometheus prom`,
  );
  expect(stdout).toContain("tcp://localhost:1 is down over IPv4 (refused)");
  expect(box.read("log")).toMatch(/^\d+ tcp:\/\/localhost:1 refused family=4$/m);
  expect(box.read("log")).toMatch(/^\d+ tcp:\/\/127.0.0.1:1 refused$/m);
  expect(box.read("prom")).toContain('ping_monitor_up{target="tcp://localhost:1",family="4"} 0');
  expect(box.read("prom")).toContain('ping_monitor_up{target="tcp://127.0.0.1:1"} 0');
});

test.for([
  ["both families in one log", { a: { "h family=4": UP, "h family=6": DOWN } }, { "h (IPv4)": 0, "h (IPv6)": 100 }],
  [
    "two logs of the same time that name no family, each rotated",
    { "v4.1": { h: UP }, v4: { h: LATER + UP }, "v6.1": { h: DOWN }, v6: { h: LATER + DOWN } },
    { "h (v4)": 0, "h (v6)": 100 },
  ],
  ["a log that names its family only from some time on", { a: { h: DOWN, "h family=4": LATER + UP } }, { h: 50 }],
  ["logs of different times", { later: { h: LATER + UP }, earlier: { h: DOWN } }, { h: 50 }],
])("the targets in %s", async ([, logs, losses]) => {
  const box = sandbox(Object.fromEntries(Object.entries(logs).map(([name, patterns]) => [name, patternLog(patterns)])));
  const { targets, problems } = await reportPingLogs(Object.keys(logs).map(box.path), { targets: ["h"] });
  const found = targets.map(({ target, lossPercent }) => [target.replace(`${box.dir}/`, ""), lossPercent]);
  expect(Object.fromEntries(found)).toEqual(losses);
  expect(problems).toEqual([]);
});
