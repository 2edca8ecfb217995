import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pingCommand } from "../../../../../lib/tools/ping/probe/ping-dialect.ts";
import { readPingLine, readWindowsPing } from "../../../../../lib/tools/ping/probe/ping-output.ts";
import { sample, SYSTEM } from "../../../../helpers/needs.ts";

// How many lines tell of each status, and the first round-trip time; model-labelled. The replies agree with the
// upstream counts, except that Windows calls an unreachable "received", one junk line has no time, and macOS does
// not mark its duplicates, which share a sequence number.
const SAMPLES = {
  "android-ok": { ok: 6, first: 106 },
  "bsd-sendto-errors": { ok: 2, first: 111.525, unreachable: 2 },
  "busybox-all-lost": {},
  "busybox-bad-address": { "dns-error": 1 },
  "busybox-dies-on-sendto": { ok: 3, first: 19.236, unreachable: 1 },
  "busybox-duplicates-silent-loss": { ok: 9, first: 0.936 },
  "busybox-ok": { ok: 4, first: 1.331 },
  "busybox-permission-denied": { error: 1 },
  "freebsd-ok": { ok: 3, first: 27.01 },
  "freebsd-v6": { ok: 3, first: 0.034 },
  "inetutils-ok": { ok: 2, first: 21.308 },
  "iputils-O-D-all-lost": { timeout: 4 },
  "iputils-O-D-flapping": { timeout: 4, ok: 3, first: 0.262 },
  "iputils-O-late-unreachable": { timeout: 4, unreachable: 5 },
  "iputils-O-one-loss": { ok: 19, first: 29.6, timeout: 1 },
  "iputils-duplicates": { ok: 2, first: 0.586 },
  "iputils-empty-hostname": { ok: 1, first: 0.04 },
  "iputils-host-unreachable": { unreachable: 3 },
  "iputils-junk-lines": { ok: 19, first: 0.038 },
  "iputils-ok": { ok: 4, first: 0.022 },
  "iputils-outage-sendmsg": { ok: 11, first: 2.98, unreachable: 3 },
  "iputils-source-ip": { ok: 3, first: 1 },
  "iputils-v6-O-D-loss": { ok: 15, first: 28.4, timeout: 5 },
  "iputils-v6-hostname": { ok: 2, first: 1.66 },
  "macos-all-lost": { timeout: 4 },
  "macos-duplicates": { ok: 15, first: 0.235 },
  "macos-ok": { ok: 4, first: 5.371 },
  "macos-stddev-nan": { ok: 1, first: 4.628 },
  "macos-timeouts": { ok: 7, first: 14.621, timeout: 3 },
  "macos-unreachable-header-dump": { timeout: 7, unreachable: 6 },
  "macos-v6": { ok: 3, first: 27.684 },
  "windows-de-v6-submillisecond": { ok: 5, first: 1 },
  "windows-de-v6": { ok: 4, first: 11 },
  "windows-en-all-timeouts": { timeout: 4 },
  "windows-en-net-unreachable-zero-loss": { unreachable: 4 },
  "windows-en-ok": { ok: 3, first: 11 },
  "windows-en-one-timeout": { ok: 9, first: 16, timeout: 1 },
  "windows-fr-ok": { ok: 4, first: 6 },
  "windows-fr-submillisecond": { ok: 4, first: 1 },
  "windows-ja-hostname": { ok: 4, first: 7 },
  "windows-ja-ip": { ok: 4, first: 4 },
  "windows-ru-ok": { ok: 4, first: 37 },
  "windows-zh-hant-ok": { ok: 4, first: 2 },
  "windows-zh-hant-submillisecond": { ok: 4, first: 1 },
};

test("every recorded output is read rightly", SYSTEM, (context) => {
  const folder = sample(context, "ping");
  const names = readdirSync(folder).flatMap((file) => /^([a-z].*)\.txt$/.exec(file)?.[1] ?? []);
  const read = names.map((name) => {
    const lines = readFileSync(`${folder}/${name}.txt`, "utf8")
      .split("\n")
      .flatMap((line) => readPingLine(line) ?? []);
    const counts = {};
    for (const { status, ms } of lines) {
      counts[status] = (counts[status] ?? 0) + 1;
      if (ms !== undefined) counts.first ??= ms;
    }
    return [name, counts];
  });
  expect(Object.fromEntries(read)).toEqual(SAMPLES);
});

test.for([
  [
    "a reply from a host named like an error",
    "64 bytes from unreachable.test (192.0.2.1): icmp_seq=7 ttl=64 time=0.5 ms",
    { status: "ok", seq: 7, ms: 0.5 },
  ],
  ["a Windows reply", "Reply from 192.0.2.1: bytes=32 time=35ms TTL=54\r", { status: "ok", ms: 35 }],
  ["a Windows reply under 1 ms", "Reply from ::1: time<1ms ", { status: "ok", ms: 1 }],
  [
    "a reply in a code page",
    "\udc8e\udce2 192.0.2.1: \udca1=32 \udca2=37\udcac\udce1 TTL=55",
    { status: "ok", ms: 37 },
  ],
  [
    "an expired TTL",
    "From 192.0.2.9 icmp_seq=3 Time to live exceeded",
    { status: "unreachable", seq: 3, reason: "Time to live exceeded" },
  ],
  [
    "a forbidden send",
    "ping: sendmsg: Operation not permitted",
    { status: "unreachable", reason: "Operation not permitted" },
  ],
  [
    "a forbidden socket",
    "ping: socket: Operation not permitted",
    { status: "error", reason: "Operation not permitted" },
  ],
  [
    "a failed send on Windows",
    "PING: transmit failed. General failure.",
    { status: "unreachable", reason: "transmit failed. General failure." },
  ],
  ["a redirect", "From 192.0.2.9: icmp_seq=3 Redirect Host(New nexthop: 192.0.2.8)", undefined],
  ["a heading with a host named like an error", "PING expired.test (192.0.2.1): 56 data bytes", undefined],
  ["a truncated reply", "64 bytes from 192.0.2.1: icmp_seq=1 ttl=64 (truncated)", undefined],
])("%s", ([, line, expected]) => {
  expect(readPingLine(line)).toEqual(expected);
});

test("a reply that is cut off before its unit is no success", () => {
  const reply = fc
    .tuple(fc.nat(65535), fc.nat(9999))
    .chain(([seq, ms]) =>
      fc.constantFrom(
        `64 bytes from 192.0.2.1: icmp_seq=${seq} ttl=64 time=${ms} ms`,
        `Reply from 192.0.2.1: bytes=32 time=${ms}ms`,
      ),
    );
  fc.assert(
    fc.property(reply, fc.nat(), (line, cut) => {
      expect(readPingLine(line).status).toBe("ok");
      expect(readPingLine(line.slice(0, cut % line.length))).toBeUndefined();
    }),
  );
});

test("translated Windows failures are told apart by their shape", () => {
  const output = (line) =>
    `\r\nPing wird ausgeführt für 192.0.2.1 mit 32 Bytes Daten:\r\n${line}\r\n\r\nPing-Statistik für 192.0.2.1:\r\n  Pakete: Gesendet = 1\r\n`;
  const lines = [
    "Antwort von 192.0.2.9: Zielhost nicht erreichbar.",
    "Zeitüberschreitung der Anforderung.",
    "Antwort von 192.0.2.1: Bytes=32 Zeit=4ms TTL=9",
  ];
  expect(lines.map((line) => readWindowsPing(output(line)).status)).toEqual(["unreachable", "timeout", "ok"]);
});

test.for([
  ["iputils", "::1", "ping -n -c 5 -i 0.5 -W 3 ::1"],
  ["inetutils", "::1", "ping6 -n -c 5 -i 0.5 ::1"],
  ["bsd", "127.0.0.1", "ping -n -c 5 -i 0.5 -W 2500 127.0.0.1"],
  ["windows", "::1", "ping -n 1 -w 2500 ::1"],
])("%s gets its own flags and units", ([dialect, address, expected]) => {
  expect(pingCommand(dialect, { address, count: 5, interval: 0.5, timeout: 2.5 }).join(" ")).toBe(expected);
});

test.for([
  "Respuesta desde 192.0.2.1: bytes=32 tiempo<1m TTL=64",
  "Respuesta desde 2001:db8::1: tiempo<1m ",
  "Reply from 192.0.2.1: bytes=32 time < 1ms TTL=64",
  "Válasz 192.0.2.1: bájt=32 idő=1 ezredmp. TTL=64",
])("%j is a success, whatever the unit is called", (line) => {
  expect(readPingLine(line)).toEqual({ status: "ok", ms: 1 });
});
