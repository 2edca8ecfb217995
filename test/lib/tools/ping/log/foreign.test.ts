import { readFileSync, utimesSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { splitStamp } from "../../../../../lib/tools/ping/log/foreign/stamp.ts";
import { readLogs } from "../../../../../lib/tools/ping/report/read-logs.ts";
import { reportPingLogs } from "../../../../../lib/tools/ping/report/report.ts";
import { ROOT, sandbox } from "../../../../helpers/sandbox.ts";

const T = 1766000000;
const HEADING = "PING nas.test (192.0.2.1) 56(84) bytes of data.";
const WINDOWS_REPLY = "Reply from 192.0.2.1: bytes=32 time<1ms TTL=57";
const fixture = (name) => `${ROOT}/test/fixtures/ping/foreign/${name}.log`;
const answer = (seq, ms = 20) => `64 bytes from 192.0.2.1: icmp_seq=${seq} ttl=57 time=${ms} ms`;
const at = (second, text) => `[${(T + second).toFixed(6)}] ${text}`;
const reply = (second, seq, ms) => at(second, answer(seq, ms));
const replies = (second, seq, count) => Array.from({ length: count }, (_, n) => reply(second + n, (seq + n) % 65536));
const local = (...parts) => new Date(...parts).getTime() / 1000;
const saved = (lines) => sandbox({ log: `${lines.join("\n")}\n` }).path("log");
const report = (lines, options) => reportPingLogs([saved(lines)], options);
const outages = ({ outages }) => outages.map(({ start, end }) => [start - T, end - T]);

async function onlyTarget(lines, options) {
  const { targets, problems, unreadableLines } = await report(lines, options);
  expect(problems).toEqual([]);
  expect(unreadableLines).toBe(0);
  expect(targets).toHaveLength(1);
  return targets[0];
}

describe("recorded output", () => {
  const names = ["ping-D", "ping-D-O", "ping-fast", "ping-rejected", "ping-sendmsg", "ping-v6", "ping-ts", "ping-date"];

  test.for([...names, "busybox-ts"])("%s agrees with ping's own summary", async (name) => {
    const text = readFileSync(fixture(name), "utf8");
    const [, target, sent, received] = /--- (\S+) ping[^]*?(\d+) packets transmitted, (\d+)/.exec(text);
    expect(await onlyTarget([text])).toMatchObject({ target, probes: Number(sent), lost: sent - received });
  });

  test.for(["fping-D", "fping-ts"])("%s agrees with fping's own summary", async (name) => {
    const text = readFileSync(fixture(name), "utf8");
    const { targets, unreadableLines } = await report([text]);
    const summaries = [...text.matchAll(/(\S+) +: xmt.* = (\d+)\/(\d+)\/\d+%/g)];
    expect(unreadableLines).toBe(0);
    expect(targets).toHaveLength(summaries.length);
    for (const [, name, sent, received] of summaries) {
      expect(targets.find(({ target }) => target === name)).toMatchObject({ probes: +sent, lost: sent - received });
    }
  });

  test.for([
    ["ts-epoch-fping", { probes: 12, lossPercent: 25 }],
    ["ts-epoch-ping", { probes: 12, outages: [{ start: T + 4, end: T + 8, cause: "unreachable" }] }],
    ["ping-D-gap", { probes: 10, outages: [{ start: T + 3, end: T + 8, cause: "timeout" }] }],
    ["windows-stamped", { probes: 8, outages: [{ start: local(2025, 11, 17, 20, 33, 22), seconds: 4 }] }],
  ])("%s", async ([name, figures]) => {
    const { targets } = await reportPingLogs([fixture(name)]);
    expect(targets).toMatchObject([{ target: "198.51.100.1", ...figures }]);
  });
});

describe("sequence numbers", () => {
  test.for([
    ["a late reply", [reply(0, 1), at(2, "no answer yet for icmp_seq=2"), reply(2, 3), reply(3.5, 2, 2500)], 3, 0],
    ["a duplicate", [reply(0, 1), `${reply(0, 1)} (DUP!)`, reply(1, 2)], 2, 0],
    ["a reply from another address", [HEADING, reply(0, 1), reply(1, 2).replace("2.1", "2.2")], 2, 0],
    ["a wrap", replies(0, 65530, 12), 12, 0],
    ["loss across a wrap", [...replies(0, 65530, 4), ...replies(10, 4, 3)], 13, 6],
    ["a silence longer than the sequence", [...replies(0, 1, 5), ...replies(70000, 70001, 5)], 70005, 69995],
    ["a restart with no heading", [...replies(0, 40000, 5), ...replies(60, 1, 5)], 10, 0],
    ["a quick restart", [...replies(0, 1, 5), ...replies(5, 1, 5)], 10, 0],
    ["a loop of single pings", [reply(0, 1), reply(1, 1), reply(2, 1)], 3, 0],
    ["two runs that each start with loss", [HEADING, reply(2, 3), HEADING, reply(61, 2)], 5, 3],
    ["a log that starts mid-run", replies(0, 500, 3), 3, 0],
    ["errors within a gap", [reply(0, 1), "ping: sendmsg: Network is unreachable", reply(3, 4)], 4, 2],
    ["errors at the end", [...replies(0, 1, 2), at(2, "ping: sendmsg: Network is unreachable")], 3, 1],
  ])("%s", async ([, lines, probes, lost]) => {
    expect(await onlyTarget(lines)).toMatchObject({ probes, lost });
  });

  test("a suspend is not loss", async () => {
    const target = await onlyTarget([...replies(0, 1, 10), ...replies(7200, 12, 10)]);
    expect(target).toMatchObject({ lost: 1, outages: [], unmonitored: [{ start: T + 10, end: T + 7199 }] });
  });

  test("any loss reads back at its time, at any interval, with or without -O", async () => {
    const box = sandbox();
    const runs = fc.array(fc.boolean(), { maxLength: 60 });
    const property = fc.asyncProperty(runs, fc.constantFrom(1, 5, 60), fc.boolean(), async (rest, step, withO) => {
      const answered = [true, true, ...rest];
      const lines = answered.map((isAnswered, n) => {
        if (isAnswered) return reply(n * step, n + 1);
        return withO ? at((n + 1) * step, `no answer yet for icmp_seq=${n + 1}`) : "";
      });
      box.write("log", [HEADING, ...lines, `${answered.length} packets transmitted, 0 received`].join("\n"));
      const { histories } = await readLogs([box.path("log")], {});
      const probes = [];
      histories.get("nas.test").forEach((time, status) => probes.push({ time, isAnswered: status === "ok" }));
      expect(probes).toEqual(answered.map((isAnswered, n) => ({ time: T + n * step, isAnswered })));
    });
    await fc.assert(property, { numRuns: 50 });
  });
});

describe("time stamps", () => {
  const evening = local(2025, 11, 17, 20, 33, 20);

  test.for([
    ["1766000000.25", T],
    ["1766000000250", T],
    ["[2025-12-17 20:33:20]", evening],
    ["2025-12-17T20:33:20,5+01:00", T],
    ["2025-12-17 14:33:20 -0500 |", T],
    ["Wed Dec 17 20:33:20 CET 2025:", T],
    ["Wed Dec 17 07:33:20 PM UTC 2025", T],
    ["Wed, 17 Dec 2025 19:33:20 +0000", T],
    ["Wednesday, December 17, 2025 8:33:20 PM -", evening],
    ["12/17/2025 12:33:20 AM -", evening - 20 * 3600],
    ["17.12.2025 20:33:20,45", evening],
    ["Thu 12/04/2025  8:33:20.45", local(2025, 11, 4, 8, 33, 20)],
    ["05/05/2025 20:33:20", local(2025, 4, 5, 20, 33, 20)],
  ])("%s", async ([stamp, start]) => {
    expect(await onlyTarget([`${stamp} ${answer(1)}`])).toMatchObject({ target: "192.0.2.1", start });
    expect(await onlyTarget([`${stamp} ${WINDOWS_REPLY}`])).toMatchObject({ target: "192.0.2.1", start });
  });

  test("splitting a stamp off never changes the rest", () => {
    fc.assert(fc.property(fc.string(), (text) => `${T} ${text}`.trim().endsWith(splitStamp(`${T} ${text}`).text)));
  });

  const ambiguous = `01/02/2025 23:59:59 ${WINDOWS_REPLY}`;

  test("an ambiguous date is refused, and --date-order settles it", async () => {
    const refusal = expect.stringMatching(/01\/02\/2025 .*--date-order/);
    expect(await report([ambiguous])).toMatchObject({ targets: [], problems: [refusal] });
    expect((await onlyTarget([ambiguous], { dateOrder: "mdy" })).start).toBe(local(2025, 0, 2, 23, 59, 59));
  });

  test.for(["13/02/2025 10:00:00", "02/02/2025 00:00:00"])("a later %s settles it", async (stamp) => {
    const target = await onlyTarget([...Array(5000).fill(ambiguous), `${stamp} ${WINDOWS_REPLY}`]);
    expect(target).toMatchObject({ start: local(2025, 1, 1, 23, 59, 59), probes: 5001 });
  });

  test("a date that contradicts --date-order is refused", async () => {
    const { problems } = await report([`17/12/2025 10:00:00 ${WINDOWS_REPLY}`], { dateOrder: "mdy" });
    expect(problems).toEqual([expect.stringContaining("does not fit --date-order mdy")]);
  });

  test("a missing year comes from the file's time, and that is said", async () => {
    const path = saved([`Dec 31 23:59:59 ${answer(1)}`, `Jan  1 00:00:00 ${answer(2)}`]);
    utimesSync(path, T, T);
    const { histories, assumptions } = await readLogs([path], {});
    expect(histories.get("192.0.2.1")).toMatchObject({ first: local(2025, 0, 1) - 1, last: local(2025, 0, 1) });
    expect(assumptions).toEqual([expect.stringContaining("taken to end in 2025")]);
  });

  test("the hour that comes twice is kept in order", async () => {
    const log = `2025-10-26 02:59:59 ${answer(1)}\n2025-10-26 02:00:00 ${answer(2)}\n`;
    const env = { TZ: "Europe/Berlin" };
    const { stdout } = await sandbox({ log }).run(["ping-monitor", "report", "log", "--json"], { env });
    expect(JSON.parse(stdout).targets).toMatchObject([{ start: 1761440399, end: 1761440401 }]);
  });
});

describe("date, and then ping -c", () => {
  const date = (minute) => `Wed Dec 17 19:${33 + minute}:20 UTC 2025`;
  const summary = (sent, received, ms) => [
    "",
    "--- nas.test ping statistics ---",
    `${sent} packets transmitted, ${received} received, time ${ms}ms`,
  ];
  const good = [HEADING, answer(1), answer(2), answer(3), ...summary(3, 3, 2003)];
  const unreachable = [1, 2, 3].map((seq) => `From 192.0.2.9 icmp_seq=${seq} Destination Host Unreachable`);

  test.for([
    [
      "no reply",
      [HEADING, ...summary(3, 0, 2040)],
      { probes: 9, lost: 3, outages: [{ start: T + 300, cause: "timeout" }] },
    ],
    [
      "errors",
      [HEADING, ...unreachable, ...summary(3, 0, 2040)],
      { probes: 9, outages: [{ start: T + 300, cause: "unreachable" }] },
    ],
    ["a lost packet", [HEADING, answer(1), answer(3), ...summary(3, 2, 2003)], { probes: 9, lost: 1, outages: [] }],
    ["no route", ["ping: connect: Network is unreachable"], { probes: 7, lost: 1 }],
    ["a failed lookup", ["ping: nas.test: Temporary failure in name resolution"], { probes: 7, lost: 1 }],
    ["no summary", [HEADING, answer(1)], { probes: 7, lost: 0 }],
  ])("a run with %s", async ([, run, figures]) => {
    const target = await onlyTarget([date(0), ...good, date(5), ...run, date(10), ...good]);
    expect(target).toMatchObject({ target: "nas.test", start: T, end: T + 603, ...figures });
  });

  test("the summary gives the interval", async () => {
    const run = [HEADING, answer(1), answer(2), answer(3), ...summary(3, 3, 20_000)];
    expect(await onlyTarget([date(0), ...run])).toMatchObject({ start: T, end: T + 30 });
  });

  test("a run that printed nothing is named", async () => {
    const { assumptions } = await report([date(0), ...good, date(5), date(10), ...good]);
    expect(assumptions).toEqual([expect.stringContaining("1 run printed only a date")]);
  });

  test("dates that follow their runs are refused", async () => {
    const { problems } = await report([...good, date(0), ...good, date(5), ...good, date(10)]);
    expect(problems).toEqual([expect.stringContaining("its dates come after")]);
  });
});

describe("Windows", () => {
  const lines = (marks, step) =>
    [...marks].map((mark, n) => `${T + n * step} ${mark === "." ? WINDOWS_REPLY : "The link is gone."}`);

  test("unknown words in a log of changes only are refused", async () => {
    expect(await report(lines(".x.x.", 300))).toMatchObject({
      targets: [],
      problems: [expect.stringContaining("ping's pace")],
    });
  });

  test("they are failures in a steady loop of single pings", async () => {
    expect(await onlyTarget(lines("...xxx..", 60))).toMatchObject({ probes: 8, lost: 3 });
  });

  test.for([
    [
      "English timeouts",
      "Pinging nas.test [192.0.2.1] with 32 bytes of data:",
      WINDOWS_REPLY,
      "Request timed out.",
      "timeout",
    ],
    [
      "English errors from a router",
      "Pinging nas.test [192.0.2.1] with 32 bytes of data:",
      WINDOWS_REPLY,
      "Reply from 192.0.2.9: Destination host unreachable.",
      "unreachable",
    ],
    [
      "German timeouts",
      "Ping wird ausgeführt für nas.test [2001:db8::1] mit 32 Bytes Daten:",
      "Antwort von 2001:db8::1: Zeit=11ms",
      "Zeitüberschreitung der Anforderung.",
      "timeout",
    ],
    [
      "French errors from a router",
      "Envoi d'une requête 'ping' sur nas.test [192.0.2.1] avec 32 octets de données :",
      "Réponse de 192.0.2.1 : octets=32 temps=6 ms TTL=58",
      "Réponse de 192.0.2.9 : Impossible de joindre l'hôte de destination.",
      "unreachable",
    ],
  ])("%s", async ([, heading, success, failure, cause]) => {
    const failures = [5, 10, 15].map((second) => `${T + second} ${failure}`);
    const target = await onlyTarget([heading, `${T} ${success}`, ...failures, `${T + 16} ${success}`]);
    expect(target).toMatchObject({ target: "nas.test", probes: 5, unmonitored: [], outages: [{ cause }] });
    expect(outages(target)).toEqual([[1, 16]]);
  });
});

describe("refusals", () => {
  const own = `${T} h ok time=1ms\n`;

  test.for([
    ["mostly junk", "mostly unreadable", `${T + 1} h timeout\njunk\njunk\n`],
    ["no time stamps", "do not start with a date and time", `${HEADING}\n${answer(1)}\n`],
    [
      "no time stamps, and a summary",
      "do not start with a date",
      `${HEADING}\n${answer(1)}\n1 packets transmitted, 1 received`,
    ],
    ["times with no date", "do not start with a date and time", `20:33:20 ${WINDOWS_REPLY}\n`],
    ["no heading", "no heading that names their target", at(0, "no answer yet for icmp_seq=1")],
    [
      "two pings in one file",
      "mixes the lines",
      [reply(0, 5), reply(0, 5).replace("2.1", "2.2"), reply(1, 6)].join("\n"),
    ],
    ["CR line ends", "mostly unreadable", replies(0, 1, 3).join("\r")],
    ["only a summary", "as after ping -q", `${T} ${HEADING}\n${T + 9} 10 packets transmitted, 10 received`],
    ["only unlisted losses", "left out 6 probes", readFileSync(fixture("ping-all-lost"), "utf8")],
  ])("a log with %s: the other logs are still reported", async ([, message, bad]) => {
    const box = sandbox({ own, bad });
    const { targets, problems } = await reportPingLogs([box.path("own"), box.path("bad")]);
    expect(targets).toMatchObject([{ target: "h", probes: 1, lost: 0 }]);
    expect(problems).toEqual([expect.stringContaining(message)]);
  });

  test("beside stdin, which cannot be read again, a half-used log stops the report", async () => {
    const box = sandbox({ bad: `${own}junk\njunk\n` });
    expect(await box.run(["ping-monitor", "report", "-", "bad"], { input: own })).toMatchObject({
      code: 2,
      stdout: "",
    });
  });

  test("a cut-off archive keeps what came before the cut", async () => {
    const box = sandbox();
    box.write("log", gzipSync(replies(0, 1, 1500).join("\n")).subarray(0, -20));
    const { targets, problems } = await reportPingLogs([box.path("log")]);
    expect(problems).toEqual([expect.stringContaining("cut off")]);
    expect(targets[0].probes).toBeGreaterThan(500);
  });
});

test.for([
  "64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=20 ms",
  "From 192.0.2.9 icmp_seq=1 Destination Host Unreachable",
  "From 192.0.2.9: icmp_seq=1 Destination Host Unreachable",
  "ping: 7.nas.test: Name or service not known",
  "ping: 1.face.de: Name or service not known",
  "connect: Network is unreachable",
  "Request timed out.",
  WINDOWS_REPLY,
])("the recipe's line for %j keeps its host", async (result) => {
  expect(await onlyTarget([`${T} nas ${result}`])).toMatchObject({ target: "nas", probes: 1 });
});
