/** @module-tag system */
import { expect, test } from "vitest";
import { GATEWAY, homeNetwork, NEXT_HOP, SERVER } from "../helpers/home-network.ts";
import { withSteadyClock } from "../lib/tools/ping/steady-clock.ts";

const FAST = "-i 500ms --timeout 500ms";
const SERVER_UP = /203\.0\.113\.2 ok/;
const SERVER_DOWN = /203\.0\.113\.2 (timeout|unreachable)/;
const ECHO_REQUESTS = "icmp type echo-request";

const outagesOf = (report, name) => report.targets.find(({ target }) => target === name).outages;
const placesOf = (report, name) => outagesOf(report, name).map(({ where }) => where);

async function cutAndMend(net, host, down = SERVER_DOWN, up = SERVER_UP) {
  await net.drop(host, "pre");
  await net.logged(down, 7);
  await net.mend(host);
  await net.logged(up, 4);
}

test.concurrent("cutting each link in turn puts each outage in its place, without root", async (context) => {
  const net = await homeNetwork(context);
  await net.home.run("sysctl -qw net.ipv4.ping_group_range='0 0'");
  const command = `toolshed ping-monitor --log log --locate ${SERVER} ${FAST}`;
  const monitor = net.home.start(
    `exec setpriv --bounding-set=-net_admin --inh-caps=-all --securebits=+noroot ${command}`,
  );
  await net.logged(/role=next-hop/, 2);
  for (const host of [net.router, net.isp, net.server]) await cutAndMend(net, host);

  expect(placesOf(await net.report(monitor), SERVER)).toEqual(["lan", "line", "beyond"]);
  expect(monitor.soFar("stderr")).toContain(`Watching the gateway, ${GATEWAY}, and the next hop, ${NEXT_HOP}\n`);
  const { stdout } = await net.box.run(["ping-monitor", "report", "log"]);
  expect(stdout).toMatch(/1 of 3 outages, \d+s, was between your router and your provider\./);
});

test.concurrent('hops that ignore pings are watched by their "time exceeded"', async (context) => {
  const net = await homeNetwork(context);
  await net.drop(net.router, "in", ECHO_REQUESTS);
  await net.drop(net.isp, "in", ECHO_REQUESTS);
  const monitor = net.watch(`--locate ${SERVER} ${FAST}`);
  await net.logged(/ 100\.64\.0\.1 ok role=next-hop$/, 2);
  await cutAndMend(net, net.isp);

  const report = await net.report(monitor);
  expect(placesOf(report, SERVER)).toEqual(["line"]);
  expect(report.targets.find(({ role }) => role === "gateway")).toMatchObject({ lost: 0, latency: null });
  expect(report.unreadableLines).toBe(0);
});

test.concurrent("a hop that never answers is not watched, and the line is not blamed", async (context) => {
  const net = await homeNetwork(context);
  await net.drop(net.isp, "out", "ip protocol icmp");
  const monitor = net.watch(`--locate ${SERVER} ${FAST}`);
  await net.logged(/role=gateway/, 2);
  await cutAndMend(net, net.server);

  const report = await net.report(monitor);
  expect(report.targets.map(({ target }) => target)).toEqual([GATEWAY, SERVER]);
  expect(placesOf(report, SERVER)).toEqual(["unknown"]);
  expect(monitor.soFar("stderr")).toContain("No hop after it answers");
});

test.concurrent("a new gateway and a new next hop are found", async (context) => {
  const net = await homeNetwork(context);
  const monitor = net.watch(`--locate ${SERVER} ${FAST}`);
  await net.logged(/role=next-hop/, 2);
  await net.router.run("ip addr add 192.168.1.9/24 dev down0");
  await net.home.run("ip route replace default via 192.168.1.9");
  await net.logged(/192\.168\.1\.9 ok .*role=gateway/, 2);
  await net.isp.run(`ip addr add 100.64.0.9/24 dev down0; sysctl -qw net.ipv4.conf.down0.promote_secondaries=1`);
  await net.router.run("ip route replace default via 100.64.0.9");
  await net.isp.run(`ip addr del ${NEXT_HOP}/24 dev down0`);
  await net.logged(/100\.64\.0\.9 ok .*role=next-hop/, 2);
  expect(outagesOf(await net.report(monitor), SERVER)).toEqual([]);
});

test.concurrent("a run that starts during a cut still knows the hops and the name's address", async (context) => {
  const net = await homeNetwork(context);
  await net.dnsmasq(`--address=/wild.test/${SERVER}`);
  withSteadyClock(net.box);
  const args = `--locate '{n}.wild.test' ${FAST}`;
  await net.watch(`${args} -c 2`).done;
  await net.drop(net.isp, "pre");
  const { stderr } = await net.watch(`${args} -c 7`).done;

  expect(stderr).toBe("");
  expect(net.box.read("log")).toContain(`dns-error reason=ETIMEOUT address=${SERVER} address_status=timeout\n`);
  expect(placesOf(await net.report(), "{n}.wild.test")).toEqual(["line"]);
});

test.concurrent("a cut line is not called a DNS fault, and a dead resolver is", async (context) => {
  const net = await homeNetwork(context);
  const stop = await net.dnsmasq(`--address=/wild.test/${SERVER}`);
  const monitor = net.watch(`${GATEWAY} '{n}.wild.test' ${FAST}`);
  await net.logged(/wild\.test ok/, 2);
  await cutAndMend(net, net.isp, /dns-error/, /wild\.test ok/);
  await stop();
  await net.logged(/dns-error reason=ECONNREFUSED .*address_status=ok/, 6);

  const report = await net.report(monitor);
  expect(placesOf(report, "{n}.wild.test")).toEqual(["unknown", "dns"]);
  expect(report.dnsOnly).toHaveLength(1);
});

test.concurrent(
  "short cuts are placed rightly for names and TCP too, whose answers may come after the cut",
  async (context) => {
    const net = await homeNetwork(context);
    await net.dnsmasq(`--address=/wild.test/${SERVER}`);
    const targets = [SERVER, "www.wild.test", "{n}.wild.test", `tcp://${SERVER}:53`];
    const monitor = net.watch(`--locate ${targets.join(" ")}`);
    await net.logged(/role=next-hop/, 2);
    for (const host of [net.isp, net.router]) {
      await net.drop(host, "pre");
      await net.logged(SERVER_DOWN, 3);
      await net.mend(host);
      await net.logged(SERVER_UP, 7);
    }

    const report = await net.report(monitor);
    for (const target of targets) expect(placesOf(report, target), target).toEqual(["line", "lan"]);
  },
);

test.concurrent(
  "the hops say nothing about a host at home, and a gateway that is a target is probed once",
  async (context) => {
    const net = await homeNetwork(context);
    await net.watch(`--locate ${SERVER} ${GATEWAY} 192.168.1.77 ${FAST} -c 6`).done;
    const report = await net.report();
    expect(placesOf(report, "192.168.1.77")).toEqual(["unknown"]);
    expect(report.targets.find(({ target }) => target === GATEWAY)).toMatchObject({ role: "gateway", probes: 6 });
  },
);

test.concurrent("a route that this machine has lost is not blamed on the line", async (context) => {
  const net = await homeNetwork(context);
  const monitor = net.watch(`--locate ${SERVER} ${FAST}`);
  await net.logged(/role=next-hop/, 2);
  await net.home.run("ip route del default");
  await net.logged(SERVER_DOWN, 7);
  expect(placesOf(await net.report(monitor), SERVER)).toEqual(["unknown"]);
});

test.concurrent("a router's public IPv6 address is no sign that the line is up", async (context) => {
  const net = await homeNetwork(context);
  await net.drop(net.isp, "pre");
  await net.watch(`2001:db8:1::2 ${SERVER} ${FAST} -c 5`).done;
  expect(placesOf(await net.report(), SERVER)).toEqual(["unknown"]);
});

test.concurrent("IPv6 hops are found", async (context) => {
  const net = await homeNetwork(context);
  const { stdout } = await net.run("--locate 2001:db8:3::2 -c 1");
  expect(stdout).toMatch(/ 2001:db8:1::2 ok \S+ role=gateway\n/);
  expect(stdout).toMatch(/ 2001:db8:2::2 ok \S+ role=next-hop\n/);
});
