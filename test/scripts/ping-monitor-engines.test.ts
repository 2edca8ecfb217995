import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { twoHosts } from "../helpers/network.ts";
import { steadySandbox } from "../lib/tools/ping/steady-clock.ts";

const loopback = (count) => Array.from({ length: count }, (_, n) => `127.0.${Math.floor(n / 250)}.${(n % 250) + 1}`);

/** By host, its results in order, without the round-trip times. */
function resultsOf(log) {
  const results = {};
  for (const line of log.trim().split("\n")) {
    const [, host, status] = line.split(" ");
    results[host] ??= [];
    results[host].push(status + (/ reason=\S+/.exec(line)?.[0] ?? ""));
  }
  return results;
}

/** Runs ping-monitor with shell scripts in front of the real programs. */
function runWith(programs, args) {
  const box = steadySandbox();
  for (const [name, script] of Object.entries(programs)) {
    box.write(`bin/${name}`, `#!/bin/sh\nPATH=\${PATH#*:}\n${script}\n`);
    chmodSync(box.path(`bin/${name}`), 0o755);
  }
  return box.shell(`PATH=$PWD/bin:$PATH toolshed ping-monitor ${args}`);
}

/** It passes the checks at the start, and runs `script` when it is given addresses. */
const failingFping = (script) => ({ fping: `case "$*" in *127.*) ${script};; *) exec fping "$@";; esac` });

async function network(context) {
  needs(context, "fping");
  const hosts = await twoHosts(context, steadySandbox());
  const watch = async (args) => resultsOf((await hosts.near.start(`toolshed ping-monitor ${args}`).done).stdout);
  return { ...hosts, watch };
}

test("fping and ping log the same results", SYSTEM, async (context) => {
  const { near, far, watch } = await network(context);
  await near.run(`ip route add blackhole 198.51.100.1; ip route add unreachable 198.51.100.2
    ip route add prohibit 2001:db8:1::1; ip route add 203.0.113.0/24 via 192.0.2.2; ip addr add fe80::1/64 dev cable nodad`);
  await far.run(`ip addr add fe80::2/64 dev cable nodad; echo 1 > /proc/sys/net/ipv4/ip_forward
    nft 'add table inet t; add chain inet t c { type filter hook prerouting priority 0; }
    add rule inet t c ip daddr 192.0.2.3 drop; add rule inet t c ip daddr 203.0.113.1 reject with icmp admin-prohibited'`);
  const expected = {
    "192.0.2.2": ["ok"],
    "2001:db8::2": ["ok"],
    "[2001:db8::2]": ["ok"],
    "fe80::2%cable": ["ok"],
    "192.0.2.3": ["timeout"],
    "198.51.100.1": ["unreachable reason=Invalid-argument"],
    "198.51.100.2": ["unreachable reason=No-route-to-host"],
    "198.51.100.3": ["unreachable reason=Network-is-unreachable"],
    "2001:db8:1::1": ["unreachable reason=Permission-denied"],
    "203.0.113.1": ["unreachable reason=Packet-filtered"],
  };
  const args = `'${Object.keys(expected).join("' '")}' -c 1 --timeout 1s`;
  expect(await watch(`${args} --engine fping`)).toEqual(expected);
  expect(await watch(`${args} --engine ping`)).toEqual(expected);
});

test(
  "with fping, a forbidding route, our own firewall and a dead interface are unreachable",
  SYSTEM,
  async (context) => {
    const { near, watch } = await network(context);
    await near.run(`ip route add prohibit 198.51.100.1
    nft 'add table inet t; add chain inet t c { type filter hook output priority 0; }; add rule inet t c ip daddr 192.0.2.3 drop'`);
    expect(await watch("198.51.100.1 192.0.2.3 -c 1 --engine fping")).toEqual({
      "198.51.100.1": ["unreachable reason=Permission-denied"],
      "192.0.2.3": ["unreachable reason=Operation-not-permitted"],
    });
    await near.run("ip link set cable down");
    expect(await watch("192.0.2.2 -c 2 -i 200ms --engine fping")).toEqual({
      "192.0.2.2": Array(2).fill("unreachable reason=Network-is-unreachable"),
    });
  },
);

test("an ICMPv6 error, which fping ignores, is learnt from ping", SYSTEM, async (context) => {
  const { far, watch } = await network(context);
  await far.run(`nft 'add table inet t; add chain inet t c { type filter hook input priority 0; }
    add rule inet t c icmpv6 type echo-request reject with icmpv6 admin-prohibited'`);
  const results = await watch("2001:db8::2 -c 4 -i 500ms --timeout 300ms --engine fping");
  expect(results["2001:db8::2"].at(-1)).toBe("unreachable reason=Administratively-prohibited");
});

test("with fping, a reply may take several intervals, but not longer than the timeout", SYSTEM, async (context) => {
  const { far, watch } = await network(context);
  needs(context, "tc");
  // 98 bytes at 2 kbit/s take 0.4 s, and each reply queues behind the one before.
  await far.run("tc qdisc add dev cable root tbf rate 2kbit burst 100 limit 10000");
  const results = (await watch("192.0.2.2 -c 12 -i 100ms --timeout 1s --engine fping"))["192.0.2.2"];
  expect(results).toHaveLength(12);
  expect(results[1]).toBe("ok");
  expect(results.at(-1)).toBe("timeout");
});

test("hundreds of dead neighbours do not fail a live one", SYSTEM, async (context) => {
  const { near, watch } = await network(context);
  await near.run("ip addr add 198.18.255.1/16 dev cable");
  const dead = loopback(600).map((address) => address.replace("127.0", "198.18"));
  const results = await watch(`${dead.join(" ")} 192.0.2.2 -c 1 --timeout 500ms`);
  expect(results["192.0.2.2"]).toEqual(["ok"]);
});

test("many targets go to fping, and none of their probes is missing", SYSTEM, async (context) => {
  needs(context, "fping");
  const targets = [...loopback(300), "localhost"];
  const { stdout } = await runWith({ ping: "exit 2" }, `${targets.join(" ")} -c 2`);
  expect(resultsOf(stdout)).toEqual(Object.fromEntries(targets.map((target) => [target, ["ok", "ok"]])));
});

test.for([
  ["killed", "kill -9 $$", "fping-got-SIGKILL"],
  ["removed", "exit 127", "no-fping-program"],
  ["silent", "exit 0", "fping-gave-no-result"],
  ["hung", "exec sleep 60", "fping-did-not-finish"],
])("an fping that is %s is our own error", SYSTEM, async ([, script, reason], context) => {
  needs(context, "fping");
  const { stdout } = await runWith(failingFping(script), "127.0.0.1 -c 2 -i 200ms --timeout 100ms --engine fping");
  expect(resultsOf(stdout)).toEqual({ "127.0.0.1": Array(2).fill(`error reason=${reason}`) });
});

test("--engine fping is refused without fping", async () => {
  expect(await runWith({ fping: "exit 127" }, "127.0.0.1 -c 1 --engine fping")).toEqual({
    code: 2,
    stdout: "",
    stderr: "ping-monitor: fping is not installed\nInstall fping, or use --engine ping\n",
  });
});

test("--engine fping is refused if fping may not open its socket", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "fping", "setpriv");
  const { code, stderr } = await steadySandbox().shell(`cp "$(command -v fping)" .
    PATH=$PWD:$PATH unshare --net setpriv --bounding-set=-net_raw toolshed ping-monitor 127.0.0.1 -c 1 --engine fping`);
  expect(stderr).toContain("can't create socket");
  expect(code).toBe(2);
});

test("without fping, many targets go to ping", SYSTEM, async (context) => {
  needs(context, "ping");
  const { stdout } = await runWith({ fping: "exit 127" }, `${loopback(20).join(" ")} -c 1`);
  expect(Object.values(resultsOf(stdout))).toEqual(Array(20).fill(["ok"]));
});

// inetutils cannot be installed beside iputils, so a script gives its recorded refusal and reply.
test("inetutils' ping6 is never given a fraction of a second", async () => {
  const ping6 = `case "$*" in *.*) echo "ping6: invalid value" >&2; exit 1;; esac
    echo "64 bytes from ::1: icmp_seq=0 ttl=64 time=0.097 ms"`;
  const { stdout } = await runWith({ ping: "echo 'ping (GNU inetutils) 2.4'", ping6 }, "::1 -c 3 -i 300ms");
  expect(resultsOf(stdout)).toEqual({ "::1": ["ok", "ok", "ok"] });
});
