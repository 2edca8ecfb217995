/** @module-tag system */
import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { needs } from "../helpers/needs.ts";
import { twoHosts } from "../helpers/network.ts";
import { sandbox, until } from "../helpers/sandbox.ts";

const now = () => Date.now() / 1000;
const drop = (hook, match = "") =>
  `nft 'add table inet t; add chain inet t c { type filter hook ${hook} priority 0; }; add rule inet t c ${match} drop'`;
const MEND = "nft delete table inet t";

async function setUp(context, ping = "iputils") {
  const box = sandbox({ log: "", "bin/": "" });
  const hosts = await twoHosts(context, box);
  if (ping === "busybox") {
    needs(context, "busybox");
    symlinkSync((await box.shell("command -v busybox")).stdout.trim(), box.path("bin/ping"));
  }
  return {
    ...hosts,
    box,
    watch: (args) => hosts.near.start(`PATH=$PWD/bin:$PATH exec toolshed ping-monitor --log log ${args}`),
    /** Waits until the log gains `count` more lines that match. */
    async logged(pattern, count) {
      const from = box.read("log").length;
      await until(
        () =>
          box
            .read("log")
            .slice(from)
            .split("\n")
            .filter((line) => pattern.test(line)).length >= count,
      );
    },
    async report(monitor) {
      monitor.child.kill("SIGTERM");
      await monitor.done;
      return JSON.parse((await box.run(["ping-monitor", "report", "log", "--json"])).stdout);
    },
    async dnsmasq(address) {
      needs(context, "dnsmasq");
      const server = hosts.far.start(
        `exec dnsmasq --no-daemon --conf-file=/dev/null --no-resolv --no-hosts --address=/wild.test/${address}`,
      );
      await until(() => server.soFar("stderr").includes("started"));
      return () => {
        server.child.kill("SIGKILL");
        return server.done;
      };
    },
  };
}

/** The log has whole seconds, so one interval after `moment` may show as up to a second before it. */
function expectWithinAnInterval(logged, [before, after]) {
  expect(logged).toBeGreaterThanOrEqual(Math.floor(before) - 1);
  expect(logged).toBeLessThanOrEqual(after + 1);
}

async function timed(action) {
  const before = now();
  await action();
  return [before, now()];
}

const CUTS = {
  "far end drops packets": [
    "far",
    drop("input", "icmp type echo-request") + ";" + drop("input", "icmpv6 type echo-request"),
    MEND,
    /timeout/,
  ],
  "own firewall refuses to send": ["near", drop("output"), MEND, /unreachable|timeout/],
  "route goes": [
    "near",
    "ip route del 192.0.2.0/24; ip route del 2001:db8::/64",
    "ip route add 192.0.2.0/24 dev cable; ip route add 2001:db8::/64 dev cable",
    /unreachable/,
  ],
};

test.for(["iputils", "busybox"].flatMap((ping) => Object.keys(CUTS).map((cut) => [ping, cut])))(
  "%s: %s, and the report finds the outage to within an interval",
  async ([ping, cut], context) => {
    const [side, cutCommand, mendCommand, cause] = CUTS[cut];
    const net = await setUp(context, ping);
    const monitor = net.watch("192.0.2.2 2001:db8::2 --timeout 1s");
    await net.logged(/ ok /, 2);
    const down = await timed(() => net[side].run(cutCommand));
    const failures = cut === "route goes" ? 6 : 3;
    const failing = [/192.* (timeout|unreachable)/, /2001.* (timeout|unreachable)/];
    await Promise.all(failing.map((pattern) => net.logged(pattern, failures)));
    const up = await timed(() => net[side].run(mendCommand));
    await net.logged(/ ok /, 4);

    const { targets, allDown } = await net.report(monitor);
    expect(allDown).toHaveLength(1);
    for (const { outages, errors, probes, start, end } of targets) {
      expect(outages).toMatchObject([{ cause: expect.stringMatching(cause), recovered: true }]);
      expectWithinAnInterval(outages[0].start, down);
      expectWithinAnInterval(outages[0].end, up);
      expect({ errors, probes }).toEqual({ errors: 0, probes: end - start });
    }
  },
);

test("a stopped dnsmasq is an outage of DNS alone", async (context) => {
  const net = await setUp(context);
  const stop = await net.dnsmasq("192.0.2.3");
  const monitor = net.watch("192.0.2.2 '{n}.wild.test'");
  await net.logged(/^\d+ 1\.wild\.test ok time/, 1);
  const down = await timed(stop);
  await net.logged(/dns-error/, 3);
  const up = await timed(() => net.dnsmasq("192.0.2.3"));
  await net.logged(/wild\.test ok/, 2);

  const { targets, allDown, dnsOnly } = await net.report(monitor);
  expect(targets).toMatchObject([
    { target: "192.0.2.2", lost: 0 },
    { target: "{n}.wild.test", outages: [{ cause: "dns-error" }] },
  ]);
  expect(allDown).toHaveLength(0);
  expect(dnsOnly).toHaveLength(1);
  expectWithinAnInterval(dnsOnly[0].start, down);
  expectWithinAnInterval(dnsOnly[0].end, up);
});

test("a silent resolver stalls neither other targets nor the log", async (context) => {
  const net = await setUp(context);
  await net.far.run(drop("input", "udp dport 53"));
  const names = [..."abcdefgh"].map((name) => `${name}.wild.test`).join(" ");
  await net.watch(`${names} 192.0.2.2 --timeout 4s -i 500ms -c 4`).done;
  const statuses = net.box
    .read("log")
    .trim()
    .split("\n")
    .map((line) => line.split(" ")[2]);
  expect(statuses).toEqual([...Array(4).fill("ok"), ...Array(32).fill("dns-error")]);
});

test("a changed DNS answer is followed, here for a name in the search domain", async (context) => {
  const net = await setUp(context);
  await net.far.run(drop("input", "ip daddr 192.0.2.3"));
  const stop = await net.dnsmasq("192.0.2.3");
  const monitor = net.watch("host -i 300ms --timeout 300ms");
  await net.logged(/timeout/, 3);
  await stop();
  await net.dnsmasq("192.0.2.2");
  await net.logged(/ ok /, 2);
  expect((await net.report(monitor)).targets[0].outages).toMatchObject([{ recovered: true }]);
});
