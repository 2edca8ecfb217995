import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { locatedLog } from "../bench/ping-logs.ts";
import { browserPage } from "../helpers/browser.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

/** 2025-12-17 00:00 UTC. */
const MIDNIGHT = 1765929600;
const LONG_URL = `https://status.example.org/api/v1/health?key=${"0123456789".repeat(12)}`;
const names = (count) => [LONG_URL, ...Array.from({ length: count - 1 }, (_, n) => `sw${n}.example.org`)];
const lines = (host, count, resultAt, { start = MIDNIGHT, step = 1 } = {}) =>
  Array.from({ length: count }, (_, n) => `${start + n * step} ${host} ${resultAt(n)}\n`).join("");
const twoThirdsLost = (n) => (n % 3 === 0 ? "ok time=20ms" : "timeout");

async function textOf(log, TZ = "UTC") {
  const { stdout } = await sandbox({ log }).run(["ping-monitor", "report", "log"], { env: { TZ } });
  return stdout;
}

async function open(context, log, TZ = "UTC") {
  const page = await browserPage(context);
  const box = sandbox({ log });
  await box.run(["ping-monitor", "report", "log", "--html", "page.html"], { env: { TZ } });
  await page.goto(`file://${box.path("page.html")}`);
  return page;
}

/** The text of whatever reaches past the sides of the window. */
function clipped(page) {
  return page.$$eval("body *", (elements) =>
    elements
      .filter((element) => {
        const { left, right } = element.getBoundingClientRect();
        return left < 0 || right > element.ownerDocument.documentElement.clientWidth;
      })
      .map((element) => element.textContent),
  );
}

/** The axis labels that run into the one before. */
function overlappingLabels(page) {
  return page.$$eval(".axis", (axes) =>
    axes.flatMap((axis) => {
      const labels = [...axis.children].filter((label) => label.offsetWidth > 0);
      const boxes = labels.map((label) => label.getBoundingClientRect());
      return labels.filter((_, n) => n > 0 && boxes[n].left < boxes[n - 1].right).map((label) => label.textContent);
    }),
  );
}

test.for([
  ["a week", { interval: 60, targets: names(1) }, 3],
  ["a year", { days: 365, interval: 3600, targets: names(3) }, 6],
  ["30 targets", { days: 40, interval: 3600, targets: names(30) }, 4],
  ["500 targets", { days: 1, interval: 1800, targets: names(500) }, 4],
])("the page of %s fits a phone and a few sheets of paper", SYSTEM, async ([, options, sheets], context) => {
  needs(context, "pdftotext");
  const page = await open(context, locatedLog(options));
  for (const width of [375, 620, 830]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await clipped(page), `clipped at ${width} px`).toEqual([]);
    expect(await overlappingLabels(page), `overlapping at ${width} px`).toEqual([]);
  }
  // What A4, the narrower paper, leaves between its margins.
  await page.setViewportSize({ width: 703, height: 800 });
  await page.emulateMedia({ media: "print" });
  expect(await clipped(page), "clipped on paper").toEqual([]);
  for (const format of ["A4", "Letter"]) {
    const text = execFileSync("pdftotext", ["-layout", "-", "-"], {
      input: await page.pdf({ format }),
      encoding: "utf8",
    });
    expect(text).toMatch(/Target +Uptime .* Jitter/);
    expect(text.match(/\f/g).length, `sheets of ${format}`).toBeLessThanOrEqual(sheets);
  }
});

test("a located week opens with the verdict, and says where each outage was", SYSTEM, async (context) => {
  const log = locatedLog({ interval: 10 });
  const page = await open(context, log);
  const verdict = /^7 of 9 outages, .*, were between your router and your provider\./;
  expect(await page.innerText(".verdict")).toMatch(
    /^7 of 9 outages, .*, were between the customer's router and the provider\./,
  );
  expect(await page.locator(".lane small").allInnerTexts()).toEqual(["192.168.1.1", "198.51.100.1"]);
  expect(await page.innerText("tr:has-text('2025-12-03 09:06:00')")).toContain("the customer's network");
  expect(await page.getAttribute(".map td.degraded", "title")).toMatch(/^2025-12-04 19:00, .* degraded \d+ s$/);

  const text = await textOf(log);
  expect(text).toMatch(verdict);
  expect(text).toMatch(/2025-12-06 14:12:00 to .* beyond your line/);
  expect(text).toContain("Your router (192.168.1.1)");
});

async function htmlOf(log, words = []) {
  return (await sandbox({ log }).run(["ping-monitor", "report", "log", "--html", "-", ...words])).stdout;
}

test("the page says whose line it is and how it was measured, in words that suit both sides", async () => {
  const html = await htmlOf(locatedLog({ interval: 60 }), ["--title", "Flat <4>"]);
  expect(html).toMatch(/<h1>Connectivity report: Flat &\S+;4&\S+;<\/h1>/);
  expect(html).toContain("Method: a ping (ICMP echo) every 1m 00s to 203.0.113.7.");
  expect(html).not.toMatch(/\byour\b/i);
  expect(html).toContain("by hour");
});

test("a log of under a day has no hourly charts", async () => {
  expect(await htmlOf(lines("h", 600, twoThirdsLost))).not.toContain("by hour");
});

test("the period does not end in the future", async () => {
  const log = lines("h", 5, () => "ok time=1ms", { start: Math.floor(Date.now() / 1000) - 4 * 3600 - 5, step: 3600 });
  const { stdout } = await sandbox({ log }).run(["ping-monitor", "report", "log", "--json"]);
  expect(JSON.parse(stdout).targets[0].end).toBeLessThanOrEqual(Date.now() / 1000);
});

test("a line that loses two probes in three is not green", SYSTEM, async (context) => {
  const log = lines("h", 600, twoThirdsLost);
  const page = await open(context, log);
  expect(await page.locator(".lane .degraded").count()).toBe(1);
  expect(await page.innerText("td[data-title=Loss] strong")).toBe("66.667%");

  const text = await textOf(log);
  expect(text).toMatch(/Uptime +100% .*, but degraded for 9m/);
  expect(text).not.toContain("No outages");
});

test("nor is one with too few probes to have a degraded period", SYSTEM, async (context) => {
  const log = lines("h", 6, twoThirdsLost) + lines("other", 6, twoThirdsLost);
  const page = await open(context, log);
  expect(await page.locator(".lane .degraded").count()).toBe(2);
  expect(await textOf(log)).toMatch(/Uptime +100% .*, but /);
});

test("loss by hour of day is in local hours, and leaves outages out", SYSTEM, async (context) => {
  const resultAt = (n) => ((n >= 30 && n < 90 && n % 6 === 0) || (n >= 100 && n < 110) ? "timeout" : "ok time=1ms");
  const nextDay = lines("h", 1, () => "error", { start: MIDNIGHT + 86400 });
  const page = await open(context, lines("h", 150, resultAt, { step: 60 }) + nextDay, "Asia/Kolkata");
  expect(await page.locator(".bars title").allTextContents()).toEqual([
    "05:00, 0 of 30 probes lost",
    "06:00, 10 of 60 probes lost",
    "07:00, 0 of 50 probes lost",
  ]);
});

test("replies with no time are not drawn as latency", SYSTEM, async (context) => {
  const resultAt = (n) => (n < 300 ? "ok role=next-hop" : "ok time=10ms role=next-hop");
  const page = await open(context, lines("h", 600, resultAt));
  expect(await page.getAttribute("svg .median", "d")).toMatch(/^M500 /);
});

test.for([
  ["tcp://nas:22", true],
  ["https://nas/", true],
  ["nas", false],
])("whether the loss of %s comes with a warning: %s", async ([target, hasWarning]) => {
  const log = lines(target, 20, () => "ok time=1ms");
  const { stdout: html } = await sandbox({ log }).run(["ping-monitor", "report", "log", "--html", "-"]);
  expect(html.includes("the kernel resends"), "the page").toBe(hasWarning);
  expect((await textOf(log)).includes("the kernel resends"), "the text").toBe(hasWarning);
});

test.for([1, 9])("a label stays text among %i targets", SYSTEM, async (count, context) => {
  const resultAt = (n) => `${n > 9 ? "timeout" : "ok time=1ms"} label=%3Cb%3EOffice%20printer%1B%5B2J`;
  const others = names(count).slice(1);
  const log = lines("printer", 20, resultAt) + others.map((name) => lines(name, 20, () => "ok time=1ms")).join("");
  const page = await open(context, log);
  expect(await page.innerText("body")).toContain("<b>Office printer");
  const text = await textOf(log);
  expect(text).toContain("<b>Office printer");
  expect(text).not.toContain("\x1b");
});

test("an outage over the end of a local month is split between the months, and counted once", async () => {
  const newYear = Date.parse("2026-01-01T00:00+09:00") / 1000;
  const resultAt = (n) => (n >= 31 * 24 - 2 && n < 31 * 24 + 3 ? "timeout" : "ok time=1ms");
  const log = lines("h", 62 * 24, resultAt, { start: newYear - 31 * 86400, step: 3600 });
  const text = await textOf(log, "Asia/Tokyo");
  expect(text).toMatch(/Dec 2025 +31d 00h +99.731% +1 +2h 00m +none/);
  expect(text).toMatch(/Jan 2026 +31d 00h +99.597% +0 +3h 00m +none/);
});

test("of 500 targets, the worst are shown and the rest are counted", async () => {
  const resultOf = (name) => (name === "sw99.example.org" ? twoThirdsLost : () => "ok time=1ms");
  const text = await textOf(
    names(500)
      .map((name) => lines(name, 30, resultOf(name)))
      .join(""),
  );
  expect(text).toMatch(/Target\n.*66.667%.* sw99.example.org\n/);
  expect(text).toContain("the worst 32 of 500 targets. Of the other 468, none had an outage");
  expect(text.split("\n").length).toBeLessThan(50);
});

test("one dead target does not make a short cut of the others look long", async () => {
  const resultOf = (name) => (n) =>
    name === "sw0.example.org" || (name !== LONG_URL && n > 10 && n < 20) ? "timeout" : "ok time=1ms";
  const text = await textOf(
    names(10)
      .map((name) => lines(name, 100, resultOf(name)))
      .join(""),
  );
  expect(text).toContain("sw0.example.org, and 8 others for part of it");
});

test("a long list says what it leaves out", async () => {
  const text = await textOf(lines("h", 2000, (n) => (n % 10 < 3 ? "timeout" : "ok time=1ms")));
  expect(text).toContain("Down: 200 times");
  expect(text).toContain("The 120 longest are listed. --csv gives them all.");
});
