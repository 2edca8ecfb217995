import { expect, test } from "vitest";
import { browserPage } from "../helpers/browser.ts";
import { SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

const T = 1766000000;
const lines = (host, count, resultAt) =>
  Array.from({ length: count }, (_, n) => `${T + n} ${host} ${resultAt(n)}\n`).join("");
const withOutage = (n) => (n >= 100 && n < 190 ? "timeout" : `ok time=${10 + (n % 2)}ms`);
const env = { TZ: "Asia/Kolkata" };

test("as text, in the local time zone", async () => {
  const { code, stdout, stderr } = await sandbox().run(["ping-monitor", "report", "-"], {
    input: `${lines("h", 1000, withOutage)}junk\n`,
    env,
  });
  expect({ code, stderr }).toEqual({ code: 0, stderr: 'Left out 1 unreadable line of "-", starting with line 1001\n' });
  expect(stdout.replace(/Asia\/\w+/, "ZONE")).toBe(`The one outage, 1m 30s, cannot be placed from these probes.

2025-12-18 01:03:20 to 2025-12-18 01:20:00, ZONE (UTC+05:30)

h
  Uptime   91.000% of 16m 40s monitored
  Loss     9.000%: 90 of 1,000 probes
  Latency  min 10.0 ms, p50 10.0 ms, p95 11.0 ms, p99 11.0 ms, max 11.0 ms
  Jitter   1.00 ms
  Down: 1 time, 1m 30s in all
    2025-12-18 01:05:00 to 2025-12-18 01:06:30  1m 30s  timeout
`);
});

test("as CSV, with no formulas", async () => {
  const { stdout } = await sandbox({ log: lines("=1+1", 200, withOutage) }).run(
    ["ping-monitor", "report", "log", "log", "--csv"],
    { env },
  );
  expect(stdout).toBe(`target,start,end,seconds,cause,recovered,start_time,end_time,where
'=1+1,${T + 100},${T + 190},90,timeout,true,2025-12-18T01:05:00+05:30,2025-12-18T01:06:30+05:30,unknown
`);
});

test("a file with no probes is no success", async () => {
  expect(await sandbox({ log: "hello\n" }).run(["ping-monitor", "report", "log"])).toMatchObject({
    code: 1,
    stdout: "",
  });
});

test("the page stands alone in Chromium, and a log's text stays text", SYSTEM, async (context) => {
  const page = await browserPage(context);
  const host = "<img/src=x/onerror=document.title=1>";
  const box = sandbox({ log: lines(host, 7200, withOutage) });
  for (let again = 0; again < 2; again++) {
    expect(await box.run(["ping-monitor", "report", "log", "--html", "page.html"], { env })).toEqual({
      code: 0,
      stdout: "",
      stderr: "",
    });
  }
  const requests = [];
  const errors = [];
  page.on("request", (request) => requests.push(request.url())).on("console", (message) => errors.push(message.text()));
  await page.goto(`file://${box.path("page.html")}`);
  expect(requests).toHaveLength(1);
  expect(errors).toEqual([]);
  expect(await page.innerText("h2")).toBe(host);
  expect(await page.innerText("body")).toMatch(
    /UTC\+05:30[^]*2025-12-18 01:05:00\s+2025-12-18 01:06:30\s+1m 30s\s+No reply/,
  );
  expect(await page.getAttribute(".map td.long", "title")).toBe("2025-12-18 01:00, down 90 s of 3400 s monitored");
  expect(await page.locator(".map td.up").count()).toBe(2);
  const chart = await page.locator("svg .median").boundingBox();
  const loss = await page.locator("svg .loss").boundingBox();
  expect((loss.x - chart.x) / chart.width).toBeCloseTo(100 / 7200, 2);
});
