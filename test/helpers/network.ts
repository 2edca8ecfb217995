import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "vitest";
import { shellQuote } from "../../lib/text/quote.ts";
import { needs, needsNamespaces } from "./needs.ts";
import { onTestFinished } from "./running-test.ts";
import { until } from "./sandbox.ts";

/** An HTTP server on loopback for the length of one test. It keeps the requests that it got, with their bodies. */
export async function localServer(handle, create = createServer) {
  const requests = [];
  const server = create(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    requests.push({ method: request.method, url: request.url, headers: request.headers, body, at: performance.now() });
    handle(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { server, port, url: `http://127.0.0.1:${port}`, requests };
}

/** A network and mount namespace that lasts for one test, with only loopback in it. */
export async function isolatedHost(box) {
  const holder = box.startShell("exec unshare --net --mount sh -c 'ip link set lo up; echo ready; exec sleep 600'");
  await until(() => holder.soFar("stdout") === "ready\n");
  const start = (command, options) =>
    box.startShell(
      `exec nsenter -t ${holder.child.pid} --net --mount --wd=${box.dir} sh -ec ${shellQuote(command)}`,
      options,
    );
  const run = async (command) => expect(await start(command).done).toMatchObject({ code: 0 });
  return { pid: holder.child.pid, start, run };
}

/**
 * Two hosts in namespaces of their own, joined by one cable and to nothing else: `near` (192.0.2.1), whose resolver
 * is `far` (192.0.2.2, .3 and 2001:db8::2).
 */
export async function twoHosts(context, box) {
  needsNamespaces(context);
  needs(context, "ip", "nsenter", "nft", "ping");
  const [near, far] = [await isolatedHost(box), await isolatedHost(box)];
  box.write("resolv.conf", "nameserver 192.0.2.2\nsearch wild.test\n");
  await near.run(`ip link add cable type veth peer name cable netns ${far.pid}; mount --bind resolv.conf /etc/resolv.conf
    ip addr add 192.0.2.1/24 dev cable; ip addr add 2001:db8::1/64 dev cable nodad; ip link set cable up`);
  await far.run(`ip addr add 192.0.2.2/24 dev cable; ip addr add 192.0.2.3/24 dev cable
    ip addr add 2001:db8::2/64 dev cable nodad; ip link set cable up`);
  await near.run("ping -c1 -w5 192.0.2.2; ping -c1 -w5 2001:db8::2");
  return { near, far };
}
