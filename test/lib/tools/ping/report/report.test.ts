import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { reportPingLogs } from "../../../../../lib/tools/ping/report/report.ts";
import { ToolError } from "../../../../../lib/text/errors.ts";
import { SAVED_AS } from "../../../../helpers/data.ts";
import { ROOT, sandbox } from "../../../../helpers/sandbox.ts";

const T = 1766000000;
const RESULTS = { ".": "ok time=10ms", t: "timeout", u: "unreachable", d: "dns-error", e: "error reason=x" };

/** A character for each interval; a space is no probe. */
const log = (pattern, { host = "h", step = 1, from = 0 } = {}) =>
  [...pattern]
    .map((mark, index) =>
      mark === " " ? "" : `${Math.floor(T + from + index * step)} ${host.replace("{n}", index)} ${RESULTS[mark]}\n`,
    )
    .join("");

function report(logs, options, box = sandbox()) {
  const files = [logs].flat().map((content, index) => {
    box.write(`${index}`, content);
    return box.path(`${index}`);
  });
  return reportPingLogs(files, options);
}

const spans = (list) => list.map(({ start, end, cause }) => [start - T, end - T, ...(cause ? [cause] : [])]);

test.for([
  ["two failures are loss, and three an outage", "..tt..ttt..", {}, [[6, 9, "timeout"]], []],
  ["the commonest status is the cause", "..tuuu.", {}, [[2, 6, "unreachable"]], []],
  ["an outage ends with the log", "...ttt", {}, [[3, 6, "timeout"]], []],
  [
    "failures on both sides of a gap are in a row",
    "...tt      t...",
    {},
    [
      [3, 5, "timeout"],
      [11, 12, "timeout"],
    ],
    [[5, 11]],
  ],
  ["two failures around a gap are still only loss", "....t      t...", {}, [], [[5, 11]]],
  [
    "a gap divides an outage",
    "..ttt      ttt.",
    {},
    [
      [2, 5, "timeout"],
      [11, 14, "timeout"],
    ],
    [[5, 11]],
  ],
  ["a run of errors is a gap", "....eeeeeeee....", {}, [], [[4, 12]]],
  [
    "errors at both ends are gaps",
    "eee...eee",
    {},
    [],
    [
      [0, 3],
      [6, 9],
    ],
  ],
  ["one error ends no outage, and one missing probe is no gap", "..tett. ...", {}, [[2, 6, "timeout"]], []],
  ["a probe a minute", "....ttt.....  ....", { step: 60 }, [[240, 420, "timeout"]], [[720, 840]]],
  ["five probes a second", ".......ttttttt......", { step: 0.2 }, [[1, 2, "timeout"]], []],
  [
    "a lone probe between gaps",
    "....        .        ....",
    {},
    [],
    [
      [4, 12],
      [13, 21],
    ],
  ],
])("%s", async ([, pattern, options, outages, unmonitored]) => {
  const [target] = (await report(log(pattern, options))).targets;
  expect(spans(target.outages)).toEqual(outages);
  expect(spans(target.unmonitored)).toEqual(unmonitored);
});

test("a change of interval is no gap", async () => {
  const { targets } = await report(
    log("........") + log("........", { from: 8, step: 30 }) + log("........", { from: 248 }),
  );
  expect(targets[0]).toMatchObject({ unmonitored: [], monitoredSeconds: 256 });
});

test("uptime is of the monitored time, and errors are neither probes nor losses", async () => {
  const { targets } = await report(log(".....tttt.eeeeeeeeee.t........"));
  expect(targets[0]).toMatchObject({
    probes: 20,
    lost: 5,
    errors: 10,
    lossPercent: 25,
    uptimePercent: 80,
    downSeconds: 4,
  });
});

test("percentiles, mean and jitter equal a plain calculation", async () => {
  const box = sandbox();
  const latency = fc
    .tuple(fc.integer({ min: 1, max: 999 }), fc.constantFrom(1000, 100, 10, 1))
    .map(([digits, scale]) => digits / scale);
  await fc.assert(
    fc.asyncProperty(fc.array(latency, { minLength: 2, maxLength: 200, size: "max" }), async (times) => {
      const { targets } = await report(times.map((ms, index) => `${T + index} h ok time=${ms}ms\n`).join(""), {}, box);
      const sorted = times.toSorted((a, b) => a - b);
      const rank = (percent) => sorted[Math.ceil((percent * times.length) / 100) - 1];
      const mean = (values) => expect.closeTo(values.reduce((a, b) => a + b) / values.length, 2);
      expect(targets[0].latency).toEqual({
        min: sorted[0],
        p50: rank(50),
        p90: rank(90),
        p95: rank(95),
        p99: rank(99),
        max: sorted.at(-1),
        mean: mean(times),
        jitter: mean(times.slice(1).map((ms, index) => Math.abs(ms - times[index]))),
      });
    }),
    { numRuns: 50 },
  );
});

test("any log, split, shuffled and gzipped, gives the outages that its pattern shows", async () => {
  const box = sandbox();
  const run = fc
    .tuple(fc.constantFrom(".", "t"), fc.oneof(fc.integer({ min: 1, max: 5 }), fc.nat(3000)))
    .map(([mark, length]) => mark.repeat(length));
  await fc.assert(
    fc.asyncProperty(fc.array(run), fc.nat(), async (runs, cut) => {
      const pattern = `.${runs.join("")}.`;
      const lines = log(pattern, { host: "{n}.example.org" }).split(/(?<=\n)/);
      const at = cut % lines.length;
      const { targets, problems } = await report(
        [lines.slice(at).reverse().join(""), gzipSync(lines.slice(0, at).join(""))],
        {},
        box,
      );
      expect(problems).toEqual([]);
      expect(targets).toMatchObject([{ target: "{n}.example.org", probes: pattern.length, unmonitored: [] }]);
      expect(spans(targets[0].outages)).toEqual(
        [...pattern.matchAll(/t{3,}/g)].map(({ 0: text, index }) => [index, index + text.length, "timeout"]),
      );
    }),
    { numRuns: 40 },
  );
});

test("--since and --until cut the period, and a gap at its edge is not monitored", async () => {
  const { targets } = await report(log(".....          ..tttt....."), { since: T + 10, until: T + 20 });
  expect(spans(targets[0].unmonitored)).toEqual([[10, 15]]);
  expect(spans(targets[0].outages)).toEqual([[17, 20, "timeout"]]);
  expect(targets[0].probes).toBe(5);
});

test("several targets: all down together, and only DNS", async () => {
  const result = await report(log("..tttt.......ttt..") + log("...dddd..ddd......", { host: "{n}.example.org" }));
  expect(spans(result.allDown)).toEqual([[3, 6]]);
  expect(spans(result.dnsOnly)).toEqual([
    [6, 7],
    [9, 12],
  ]);
});

test("only the part of an outage in which lookups failed is put down to DNS", async () => {
  const result = await report(log("..........") + log(".ddddttd..", { host: "{n}.example.org" }));
  expect(spans(result.dnsOnly)).toEqual([
    [1, 5],
    [7, 8],
  ]);
});

test("the recipe waiting on a dead resolver is down, not unmonitored", async () => {
  const stuck = [5, 17, 29].map((second) => `${T + second} h Ping request could not find host h.\r\n`).join("");
  const [target] = (await report(log(".....") + stuck + log(".....", { from: 41 }))).targets;
  expect(spans(target.outages)).toEqual([[5, 41, "dns-error"]]);
  expect(target.unmonitored).toEqual([]);
});

test.for(Object.keys(SAVED_AS))("the recipe's own log, saved %s", async (way) => {
  const results = [
    "Reply from 192.0.2.1: bytes=32 time=35ms TTL=54",
    "Request timed out.",
    "Ping request could not find host 2.example.org. Please check the name and try again.",
    "Ping request could not find host 3.example.org.",
    "Reply from 192.0.2.9: Destination net unreachable.",
    "64 bytes from 192.0.2.1: icmp_seq=1 ttl=54 time=12.3 ms",
  ];
  const result = await report([
    SAVED_AS[way](results.map((text, n) => `${T + n} ${n}.example.org ${text}\r\n`).join("")),
  ]);
  expect(result).toMatchObject({
    unreadableLines: 0,
    targets: [{ target: "{n}.example.org", lost: 4, latency: { min: 12.3, max: 35 } }],
  });
  expect(spans(result.targets[0].outages)).toEqual([[1, 5, "dns-error"]]);
});

test("a stored log still opens whole", async () => {
  const { targets, unreadableLines } = await reportPingLogs([`${ROOT}/test/fixtures/ping/v1.log`]);
  expect(unreadableLines).toBe(0);
  expect(targets).toMatchObject([
    { target: "http://127.0.0.1:8080/", probes: 2, lost: 1, errors: 0 },
    { target: "p{n}.example.org", probes: 2, lost: 1, errors: 0 },
    { target: "tcp://[::1]:22", probes: 1, lost: 1, errors: 1 },
    { target: "{n}.example.org", probes: 3, lost: 2, errors: 0 },
  ]);
});

test("unreadable lines, a cut-off archive and overlapping logs are all reported", async () => {
  const whole = log(".".repeat(5000));
  const result = await report([`${whole}junk\n\n${T} h ok time=1`, gzipSync(whole).subarray(0, -20)]);
  expect(result.unreadable).toMatchObject([{ lines: 2, firstLine: 5001 }]);
  expect(result.problems).toEqual([
    expect.stringContaining("the gzip data is cut off"),
    expect.stringContaining("cover the same time"),
  ]);
});

test("onError gets each problem once, as a ToolError that names its file, and problems is still filled", async () => {
  const whole = log(".".repeat(5000));
  const box = sandbox({ whole: `${whole}junk\n` });
  box.write("cut.gz", gzipSync(whole).subarray(0, -20));
  const files = ["gone", "whole", "cut.gz"].map((name) => box.path(name));
  const errors = [];
  const result = await reportPingLogs(files, { onError: (error) => errors.push(error) });

  expect(errors).toEqual([expect.any(ToolError), expect.any(ToolError), expect.any(ToolError)]);
  expect(errors.map(({ path }) => path)).toEqual([box.path("gone"), box.path("cut.gz"), box.path("cut.gz")]);
  expect(errors[0].code).toBe("ENOENT");
  expect(errors.map(({ message }) => message)).toEqual(result.problems);
  expect(await reportPingLogs(files)).toEqual(result);
});

test("when no log can be opened it rejects, and does not also call onError", async () => {
  const path = sandbox().path("gone");
  const errors = [];
  const reporting = reportPingLogs([path], { onError: (error) => errors.push(error) });
  await expect(reporting).rejects.toMatchObject({ name: "UsageError", path, code: "ENOENT" });
  expect(errors).toEqual([]);
});
