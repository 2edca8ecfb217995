import { createServer } from "node:https";
import { expect, test } from "vitest";
import { homeNetwork, SERVER } from "../helpers/home-network.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";
import { ROOT, until } from "../helpers/sandbox.ts";
import { steadySandbox, withSteadyClock } from "../lib/tools/ping/steady-clock.ts";

const statusesIn = (stdout) => stdout.match(/(?<=^\S+ \S+ )\S+/gm);
const KINDS = (name) => `${name} tcp://${name}:8080 http://${name}:8080/`;

async function steadyNetwork(context) {
  const net = await homeNetwork(context);
  withSteadyClock(net.box);
  return net;
}

async function withWebServer(context) {
  const net = await steadyNetwork(context);
  const code = 'http.createServer((_, response) => response.end()).listen(8080, () => console.error("listening"))';
  await net.serve(net.server, `node -e '${code}'`, "listening");
  await net.dnsmasq(`--host-record=dual.test,${SERVER},2001:db8:3::2 --host-record=v6.test,2001:db8:3::2 \
    --host-record=two.test,${SERVER} --host-record=two.test,203.0.113.3`);
  return net;
}

async function withNameServer(context) {
  const net = await steadyNetwork(context);
  const server = net.server.start(`exec node ${ROOT}/test/fixtures/ping/dns-server.mjs ${SERVER}`);
  await until(() => server.soFar("stderr").includes("listening"));
  return { ...net, questions: () => server.soFar("stdout").trimEnd().split("\n") };
}

test.concurrent("a dual-stack name is up with no IPv4 route, unless -4 is given", SYSTEM, async (context) => {
  const net = await withWebServer(context);
  net.box.write("resolv.conf", "nameserver 2001:db8:3::2\n");
  await net.home.run("ip route del default");
  expect(statusesIn((await net.run(`${KINDS("dual.test")} -c 2 -i 200ms`)).stdout)).toEqual(Array(6).fill("ok"));
  expect(statusesIn((await net.run(`${KINDS("dual.test")} -c 1 -4`)).stdout)).toEqual(Array(3).fill("unreachable"));
});

test.concurrent(
  "-6 does not fall back on IPv4, and -4 finds no address for a name with only IPv6",
  SYSTEM,
  async (context) => {
    const net = await withWebServer(context);
    expect((await net.run("v6.test -c 1")).code).toBe(0);
    expect((await net.run("v6.test -c 1 -4")).stdout).toContain("dns-error reason=ENODATA");
    await net.drop(net.server, "in", "icmpv6 type echo-request");
    expect(statusesIn((await net.run("dual.test -c 1 -6 --timeout 500ms")).stdout)).toEqual(["timeout"]);
  },
);

test.concurrent.for([SERVER, "203.0.113.3"])(
  "a name is up although its address %s is dead",
  SYSTEM,
  async (dead, context) => {
    const net = await withWebServer(context);
    await net.drop(net.server, "in", `ip daddr ${dead} meta l4proto != udp`);
    const { stdout } = await net.run(`${KINDS("two.test")} -c 3 -i 400ms`);
    expect(statusesIn(stdout)).toEqual(Array(9).fill("ok"));
  },
);

test.concurrent("a second address does not hide a lost packet", SYSTEM, async (context) => {
  const net = await withWebServer(context);
  await net.drop(net.server, "in", "icmp type echo-request numgen inc mod 4 == 2");
  const { stdout } = await net.run("two.test -c 4 -i 500ms --timeout 400ms");
  expect(statusesIn(stdout).filter((status) => status === "timeout")).toHaveLength(1);
});

test.concurrent("a slow answer counts for as long as the timeout allows", SYSTEM, async (context) => {
  const net = await withNameServer(context);
  const [short, long] = await Promise.all([
    net.run("d2200.test d6000.test -c 1"),
    net.run("d6000.test -c 1 --timeout 10s"),
  ]);
  expect(short.stdout).toContain("d2200.test ok");
  expect(short.stdout).toContain("d6000.test dns-error reason=ETIMEOUT");
  expect(long.stdout).toContain("d6000.test ok");
});

test.concurrent("a failing search domain or a dead first server does not end the lookup", SYSTEM, async (context) => {
  const net = await withNameServer(context);
  await net.drop(net.server, "in", "ip daddr 203.0.113.3");
  net.box.write("resolv.conf", `nameserver 203.0.113.3\nnameserver ${SERVER}\nsearch lan\n`);
  expect((await net.run("files -c 1")).stdout).toContain("files ok");
  net.box.write("resolv.conf", `nameserver ${SERVER}\nsearch corp.example lan\n`);
  expect((await net.run("files -c 1")).stdout).toContain("files ok");
  expect((await net.run("files.corp.example -c 1")).stdout).toContain("dns-error reason=ESERVFAIL");
});

test.concurrent(
  "an answer is reused for its TTL, up to five seconds, and never for a template",
  SYSTEM,
  async (context) => {
    const net = await withNameServer(context);
    await net.run("ttl60.test ttl0.test 'tcp://ttl60.x{n}.test:1' 'http://ttl60.fixed.test:1/{n}' -c 8");
    const asked = (pattern) => net.questions().filter((line) => pattern.test(line)).length;
    expect(asked(/^A ttl60\.test/)).toBe(2);
    expect(asked(/^A ttl0\.test/)).toBe(8);
    expect(asked(/^A ttl60\.x\d/)).toBe(8);
    expect(asked(/^AAAA ttl6?0\.test/)).toBe(0);
  },
);

test.concurrent.for(["prohibit", "blackhole", "unreachable"])(
  "a %s route makes a target unreachable",
  SYSTEM,
  async (kind, context) => {
    const net = await steadyNetwork(context);
    await net.home.run(`ip route add ${kind} ${SERVER}; ip route add ${kind} 2001:db8:3::2`);
    const { stdout } = await net.run(`${KINDS(SERVER)} 2001:db8:3::2 -c 1`);
    expect(statusesIn(stdout)).toEqual(Array(4).fill("unreachable"));
  },
);

test.concurrent(
  "--ca trusts a private certificate, from a cron line too, and still checks the name",
  SYSTEM,
  async (context) => {
    needs(context, "openssl");
    const box = steadySandbox({ "notes.txt": "not a certificate" });
    await box.shell(`openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost \
    -keyout key -out cert && openssl x509 -in cert -outform der -out cert.der`);
    const create = (handle) => createServer({ key: box.bytes("key"), cert: box.bytes("cert") }, handle);
    const { port } = await localServer((_, response) => response.end(), create);
    const probe = (host, ca) => box.run(["ping-monitor", `https://${host}:${port}/`, "-c", "1", "--ca", ca]);

    expect((await probe("localhost", "cert")).code).toBe(0);
    expect((await probe("localhost", "cert.der")).code).toBe(0);
    expect((await probe("127.0.0.1", "cert")).stdout).toContain("http-error reason=ERR_TLS_CERT_ALTNAME_INVALID");
    expect(await probe("localhost", "notes.txt")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/not a certificate/),
    });

    const cron = await box.run(["ping-monitor", "cron", `https://localhost:${port}/`, "--ca", "cert", "--log", "log"]);
    await box.shell(`cd / && ${cron.stdout.replace("* * * * * ", "").replace("60s", "1s")}`);
    expect(statusesIn(box.read("log"))).toEqual(["ok"]);
  },
);

test.concurrent("-4 with an IPv6 address, or with -6, is refused", async () => {
  const box = steadySandbox();
  expect(await box.run(["ping-monitor", "::1", "-4"])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/is an IPv6 address/),
  });
  expect((await box.run(["ping-monitor", "localhost", "-4", "-6"])).code).toBe(2);
});
