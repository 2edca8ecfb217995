import fc from "fast-check";
import { expect, test } from "vitest";
import { reportPingLogs } from "../../../../../lib/tools/ping/report/report.ts";
import { verdictLines } from "../../../../../lib/tools/ping/views/verdict.ts";
import { reportOnPatterns, START } from "../../../../helpers/ping-log.ts";
import { ROOT, sandbox } from "../../../../helpers/sandbox.ts";

const UP = "........";
const DOWN = "..tttt..";
const GATEWAY = "192.168.1.1 role=gateway";
const NEXT_HOP = "100.64.0.1 role=next-hop";

test.for([
  ["everything is silent", DOWN, { [GATEWAY]: DOWN, [NEXT_HOP]: DOWN }, "lan"],
  ["only the gateway answers", DOWN, { [GATEWAY]: UP, [NEXT_HOP]: DOWN }, "line"],
  ["both hops answer", DOWN, { [GATEWAY]: UP, [NEXT_HOP]: UP }, "beyond"],
  ["the gateway ignores us but passes packets on", DOWN, { [GATEWAY]: DOWN, [NEXT_HOP]: UP }, "beyond"],
  ["another site answers past a silent hop", DOWN, { [GATEWAY]: UP, [NEXT_HOP]: DOWN, "192.0.2.1": UP }, "beyond"],
  ["there is no next hop", DOWN, { [GATEWAY]: UP }, "unknown"],
  ["the next hop never answered", DOWN, { [GATEWAY]: UP, [NEXT_HOP]: "tttttttt" }, "unknown"],
  ["the next hop could not be probed", DOWN, { [GATEWAY]: UP, [NEXT_HOP]: "..eeee.." }, "unknown"],
  ["no place holds for most of it", DOWN, { [GATEWAY]: "..tt....", [NEXT_HOP]: DOWN }, "unknown"],
  ["the only answers were slow", DOWN, { "tcp://192.0.2.1:80": "..ssss..", [GATEWAY]: UP, [NEXT_HOP]: DOWN }, "line"],
  ["the only answers were to late probes", DOWN, { "a.example": "..llll..", [GATEWAY]: DOWN }, "lan"],
  ["the next hop answers only now and then", DOWN, { [GATEWAY]: UP, [NEXT_HOP]: ".t...t.." }, "unknown"],
  ["nothing else was probed", DOWN, {}, "unknown"],
  ["a lookup fails and a public address answers", "..dddd..", { "192.0.2.1": UP }, "dns"],
  ["a lookup fails and the last address answers", "..DDDD..", {}, "dns"],
  ["a lookup fails and the last address, a private one, answers", "..PPPP..", {}, "unknown"],
  ["a lookup and the last address fail past the hops", "..xxxx..", { [GATEWAY]: UP, [NEXT_HOP]: UP }, "beyond"],
  ["a lookup fails on a cut line", "..xxxx..", { [GATEWAY]: UP, [NEXT_HOP]: DOWN }, "line"],
])("where an outage is put when $0", async ([, pattern, others, where]) => {
  const { targets } = await reportOnPatterns({ "example.org": pattern, ...others }, { targets: ["example.org"] });
  expect(targets[0].outages).toMatchObject([{ where }]);
});

test.for([
  "10.0.0.1",
  "172.20.0.1",
  "100.64.3.3",
  "127.0.0.1",
  "fd00::1",
  "fe80::1%eth0",
  "::ffff:192.168.1.1",
  "router",
  "printer.lan",
  "fritz.box",
  "http://192.168.1.1/",
  "tcp://[::1]:22",
  "files.example.com address=10.1.1.1",
])("an answer from %s does not show that the line was up", async (host) => {
  const { dnsOnly, targets } = await reportOnPatterns({ "{n}.example.org": "..dddd..", [host]: UP });
  expect(dnsOnly).toEqual([]);
  expect(targets.flatMap(({ outages }) => outages)).toMatchObject([{ where: "unknown" }]);
});

test("a released log of a cut line does not blame DNS", async () => {
  const report = await reportPingLogs([`${ROOT}/test/fixtures/ping/line-cut.log`]);
  expect(report.dnsOnly).toEqual([]);
  expect(verdictLines(report)).toEqual([expect.stringMatching(/^The one outage, \d+s, cannot be placed/)]);
});

test("the verdict counts a cut once, however many targets it took down", async () => {
  const report = await reportOnPatterns({
    "192.0.2.1": "..tttt..ttt...ttt..",
    "192.0.2.2": "..tttt..ttt...ttt..",
    [GATEWAY]: "..............ttt..",
    [NEXT_HOP]: "..tttt..ttt...ttt..",
  });
  expect(verdictLines(report)).toEqual([
    "2 of 3 outages, 7s, were between your router and your provider.",
    "1 of 3 outages, 3s, was in your own network: the router did not answer.",
  ]);
});

test("the verdict leads with the place that lost the most time", async () => {
  const cuts = "....ttt....ttt....tttttttttt....";
  const report = await reportOnPatterns({
    "192.0.2.1": cuts,
    [NEXT_HOP]: cuts,
    [GATEWAY]: cuts.replace(/\.ttt\./g, "....."),
  });
  expect(verdictLines(report)[0]).toMatch(/^1 of 3 outages, 10s, was in your own network/);
});

const CLEAN = ".".repeat(200);
const LOSSY = `${".".repeat(20)}${"t...".repeat(20)}${".".repeat(100)}`;
const SLOW = `${".".repeat(20)}${"s".repeat(80)}${".".repeat(100)}`;

test.for([
  ["loss from the next hop on", LOSSY, CLEAN, LOSSY, "line"],
  ["delay from the next hop on", SLOW, CLEAN, SLOW, "line"],
  ["loss from the gateway on", LOSSY, LOSSY, LOSSY, "lan"],
  ["a clean next hop", LOSSY, CLEAN, CLEAN, "beyond"],
  ["a gateway that drops only its own pings", LOSSY, LOSSY, CLEAN, "beyond"],
  ["a next hop that never answers", LOSSY, CLEAN, "t".repeat(200), undefined],
  ["a next hop that was not watched", LOSSY, CLEAN, "", undefined],
])("where a period with %s was", async ([, far, gateway, nextHop, where]) => {
  const patterns = { "192.0.2.1": far, "192.0.2.2 role=off-path": far, [GATEWAY]: gateway, [NEXT_HOP]: nextHop };
  const { targets } = await reportOnPatterns(patterns, { targets: ["192.0.2.1", "192.0.2.2"] });
  expect(targets.map(({ degraded }) => degraded.map((period) => period.where))).toEqual([[where], [undefined]]);
});

test("the hops do not keep a cut from counting as all targets down", async () => {
  const { allDown } = await reportOnPatterns({ "192.0.2.1": DOWN, "192.0.2.2": DOWN, [GATEWAY]: UP });
  expect(allDown).toMatchObject([{ seconds: 4 }]);
});

test("the verdict warns of a next hop that may be at home, and of loss in a short log", async () => {
  const twoRouters = await reportOnPatterns({ "192.0.2.1": DOWN, [GATEWAY]: UP, "192.168.0.1 role=next-hop": UP });
  expect(verdictLines(twoRouters)[1]).toContain("may be a second router of your own");
  expect(verdictLines(await reportOnPatterns({ "192.0.2.1": ".tt.t." }))[0]).toMatch(/^50.*% of probes were lost/);
});

test("a line that loses packets at random is never cleared", async () => {
  const box = sandbox();
  const lossy = (seed) =>
    fc
      .sample(fc.nat(99), { seed, numRuns: 300, unbiased: true })
      .map((n) => (n < 45 ? "t" : "."))
      .join("");
  const property = fc.asyncProperty(fc.nat(1e6), async (seed) => {
    const patterns = {
      "192.0.2.1": lossy(seed),
      "tcp://192.0.2.2:80": lossy(seed + 1).replaceAll("t", "s"),
      [NEXT_HOP]: lossy(seed + 2),
      [GATEWAY]: ".".repeat(300),
    };
    const { targets } = await reportOnPatterns(patterns, { targets: ["192.0.2.1"] }, box);
    // It takes some probes to see that a line is lossy, and the log may end with a lucky run.
    const later = targets[0].outages.filter(({ start }) => start > START + 60 && start < START + 240);
    expect(later.filter(({ where }) => where === "beyond")).toEqual([]);
  });
  await fc.assert(property, { numRuns: 20 });
});
