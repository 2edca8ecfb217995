import fc from "fast-check";
import { expect, test } from "vitest";
import { formatLogLine, parseLogLine, roundMs } from "../../../../../lib/tools/ping/log/log-line.ts";
import { STATUSES } from "../../../../../lib/tools/ping/probe/probe.ts";
import { endpointOf } from "../../../../../lib/tools/ping/probe/target.ts";

const TARGETS = [
  "{n}.example.org",
  "p-{n}.example.org",
  "0.pool.example.org",
  "163.test",
  "192.0.2.1",
  "::1",
  "2001:db8::1",
  "fe80::1%eth0",
  "nas",
  "bücher.test",
  "tcp://[::1]:22",
  "tcp://{n}.example.org:80",
  "https://a.test/?n={n}",
];

const probes = fc
  .tuple(
    fc.integer({ min: 1e9, max: 4e9 }),
    fc.constantFrom(...TARGETS),
    fc.nat(),
    fc.constantFrom(...STATUSES),
    fc.nat(5e6),
    fc.string({ unit: "binary" }),
  )
  .map(([time, target, n, status, micros, reason]) => ({
    time,
    target,
    host: endpointOf(target, n).host,
    status,
    ...(status === "ok" ? { ms: micros / 1000 } : { reason }),
  }));

test("the line is as documented", () => {
  expect(
    formatLogLine({ time: 1766000000, target: "{n}.example.org", host: "7.example.org", status: "ok", ms: 12.345 }),
  ).toBe("1766000000 7.example.org ok time=12.3ms\n");
});

test("every probe reads back under its own target", () => {
  fc.assert(
    fc.property(probes, (probe) => {
      const { time, target, status, ms } = probe;
      expect(parseLogLine(formatLogLine(probe).trimEnd())).toEqual({
        time,
        target,
        status,
        ms: ms === undefined ? ms : roundMs(ms),
      });
    }),
  );
});

test("a torn line never reads as another time, status or latency", () => {
  fc.assert(
    fc.property(probes, fc.nat(), (probe, cut) => {
      const line = formatLogLine(probe).trimEnd();
      const { time, status, ms } = parseLogLine(line);
      expect(parseLogLine(line.slice(0, cut % line.length)) ?? { time, status, ms }).toMatchObject({
        time,
        status,
        ms,
      });
    }),
  );
});

test.for([
  ["a flag", "-f", "no host name"],
  ["a name with a space", "a b", "spaces"],
  ["a name with a semicolon", "a;b", "no host name"],
  ["an impossible address", "999.1.1.1", "no host name"],
  ["a port with no scheme", "nas:22", "write tcp://nas:22"],
  ["TCP with no port", "tcp://nas", "needs a port"],
  ["an unknown scheme", "ftp://nas", "must start with"],
  [
    "a URL with a password",
    "https://me:secret@nas/",
    /^a target may not hold a user name or password, as it is logged$/,
  ],
])("%s is no target", ([, target, message]) => {
  expect(() => endpointOf(target, 0)).toThrow(message);
});
