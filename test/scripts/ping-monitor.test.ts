import { readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";
import { sandbox, TOOLSHED, until } from "../helpers/sandbox.ts";
import { steadySandbox } from "../lib/tools/ping/steady-clock.ts";

const fieldsOf = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(" "));

test.concurrent("pings IPv4, IPv6 and a name, whatever ZX_ variables say", SYSTEM, async (context) => {
  needs(context, "ping");
  const env = { ZX_VERBOSE: "true", ZX_SHELL: "/no/such", ZX_PREFIX: "exit 9;", ZX_CWD: "/no/such", ZX_TIMEOUT: "1ms" };
  const { code, stdout, stderr } = await steadySandbox().run(
    ["ping-monitor", "127.0.0.1", "::1", "localhost", "--count", "20", "-i", "200ms"],
    { env },
  );
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(/^(\d{10} (127\.0\.0\.1|::1|localhost) ok time=[\d.]+ms\n){60}$/);
});

test.concurrent("TCP and HTTP results are told apart", async () => {
  const { url, port } = await localServer(
    (request, response) => request.url !== "/hang" && response.writeHead(+request.url.slice(1)).end(),
  );
  const closed = await localServer(() => {});
  closed.server.close();
  const expected = {
    [`tcp://127.0.0.1:${port}`]: /^ok time=[\d.]+ms$/,
    [`tcp://127.0.0.1:${closed.port}`]: /^refused$/,
    [`${url}/302`]: /^ok time=[\d.]+ms code=302$/,
    [`${url}/503`]: /^http-error code=503$/,
    [`${url}/hang`]: /^timeout$/,
    [closed.url]: /^refused$/,
  };
  const { code, stdout } = await steadySandbox().run(["ping-monitor", ...Object.keys(expected), "-c", "1"]);
  expect(code).toBe(1);
  expect(fieldsOf(stdout)).toHaveLength(6);
  for (const [, host, ...rest] of fieldsOf(stdout)) expect(rest.join(" ")).toMatch(expected[host]);
});

test.concurrent("https checks the certificate against the name", SYSTEM, async (context) => {
  needs(context, "openssl");
  const box = steadySandbox();
  await box.shell(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key -out cert",
  );
  const { port } = await localServer(
    (_, response) => response.end(),
    (handle) => createServer({ key: box.read("key"), cert: box.read("cert") }, handle),
  );
  const args = ["ping-monitor", `https://localhost:${port}/`, "-c", "1"];
  expect((await box.run(args)).stdout).toContain("http-error reason=DEPTH_ZERO_SELF_SIGNED_CERT");
  expect((await box.run(args, { env: { NODE_EXTRA_CA_CERTS: "cert" } })).stdout).toContain(" ok ");
});

test.concurrent("no ping program is our own error: said once, and never an outage", async () => {
  const box = steadySandbox();
  const run = () =>
    box.run(["ping-monitor", "127.0.0.1", "-c", "4", "-i", "200ms", "--log", "log"], { env: { PATH: "/no/such" } });
  expect(await run()).toEqual({
    code: 1,
    stdout: "",
    stderr: "ping-monitor: cannot probe 127.0.0.1: no ping program\n",
  });
  expect(await run()).toEqual({ code: 1, stdout: "", stderr: "" });
  expect(box.read("log")).toMatch(/^(\d+ 127\.0\.0\.1 error reason=no-ping-program\n){8}$/);
});

test.concurrent("a held-up run says that it skipped rounds, unless it has the tests' steady clock", async () => {
  const hold = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300)";
  const files = { "stall.cjs": `setInterval(() => ${hold}, 20).unref();` };
  const command = `node --require ./stall.cjs ${TOOLSHED} ping-monitor tcp://127.0.0.1:1 -c 2 -i 100ms --timeout 1m`;
  const [real, steady] = await Promise.all([sandbox(files).shell(command), steadySandbox(files).shell(command)]);
  expect(real.stderr).toMatch(/skipped \d+ rounds? of probes, as the watch fell behind/);
  expect(steady.stderr).toBe("");
});

test.concurrent("no permission to ping is our own error too", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "busybox", "setpriv", "ip");
  const box = steadySandbox({ "bin/": "" });
  symlinkSync((await box.shell("command -v busybox")).stdout.trim(), box.path("bin/ping"));
  const { stdout } = await box.shell(
    `PATH=$PWD/bin:$PATH unshare --net setpriv --bounding-set=-net_raw toolshed ping-monitor 127.0.0.1 -c 1`,
  );
  expect(stdout).toMatch(/ error reason=permission-denied/);
});

test.concurrent("the cadence holds while every probe times out", async () => {
  const { url, requests } = await localServer(() => {});
  const { stdout } = await steadySandbox().run(["ping-monitor", url, "--duration", "4s", "--timeout", "2500ms"]);
  const times = fieldsOf(stdout).map(([time]) => time - fieldsOf(stdout)[0][0]);
  expect(times).toEqual([0, 1, 2, 3]);
  expect(requests).toHaveLength(4);
});

test.concurrent("after a suspend there is no burst, and the probe that spanned it is no outage", async () => {
  const { url, requests } = await localServer((_, response) => requests.length !== 2 && response.end());
  const monitor = steadySandbox().start(["ping-monitor", url, "-c", "4"], { env: { REAL_STALL_MS: "3500" } });
  await until(() => requests.length === 2);
  monitor.child.kill("SIGSTOP");
  await sleep(4000);
  monitor.child.kill("SIGCONT");
  const lines = fieldsOf((await monitor.done).stdout);
  expect(lines.map(([, , status]) => status)).toEqual(["ok", "error", "ok", "ok"]);
  expect(lines[2][0] - lines[1][0]).toBeGreaterThanOrEqual(4);
  expect(lines[3][0] - lines[2][0]).toBe(1);
});

test.concurrent.for([3600, -3600])(
  "the cadence holds when the clock is set by %i s, and the log follows the clock",
  async (seconds) => {
    const { url } = await localServer((_, response) => response.end());
    const box = steadySandbox({
      "set-clock.cjs": `const now = Date.now; process.on("SIGUSR2", () => (Date.now = () => now() + ${seconds}e3));`,
    });
    const monitor = box.startShell(`exec node --require ./set-clock.cjs ${TOOLSHED} ping-monitor ${url} --duration 3s`);
    await until(() => monitor.soFar("stdout") !== "");
    monitor.child.kill("SIGUSR2");
    const lines = fieldsOf((await monitor.done).stdout);
    expect(lines).toHaveLength(3);
    expect(Math.abs(lines[2][0] - lines[0][0] - seconds - 2)).toBeLessThanOrEqual(1);
  },
);

test.concurrent("a probe's line starts with the clock time on a terminal, and the epoch in a pipe", async (context) => {
  needs(context, "script");
  const box = steadySandbox();
  const command = "toolshed ping-monitor tcp://127.0.0.1:1 -c 1 -q";
  const { stdout } = await box.terminal(command).done;
  expect(stdout).toMatch(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d tcp:\S+ refused/);
  expect((await box.shell(command)).stdout).toMatch(/^\d{10} tcp:\S+ refused/);
});

test.concurrent("a terminal gets live rows, and Ctrl-C a summary", SYSTEM, async (context) => {
  needs(context, "script", "ping");
  const session = steadySandbox().terminal(
    "exec toolshed ping-monitor 127.0.0.1 tcp://127.0.0.1:1 -i 200ms --log log",
    {
      env: { NO_COLOR: "1" },
    },
  );
  await until(() =>
    /127\.0\.0\.1 +up +0\.0% lost +[\d.]+ ms +[▁-█]{3,}\r\ntcp:\S+ +down +100\.0% lost +refused +×{3,}/.test(
      stripVTControlCharacters(session.soFar("stdout")),
    ),
  );
  session.child.stdin.write("\x03");
  const { code, stdout } = await session.done;
  expect(code).toBe(130);
  expect(stdout).toMatch(/\x1b\[\?25h\r\ntarget +probes +lost +loss +min +mean +max\r\n127\.0\.0\.1 +\d+ +0 +0\.0%/);
});

test.concurrent("stopping leaves no ping behind", SYSTEM, async (context) => {
  needs(context, "ping");
  const monitor = steadySandbox().start(["ping-monitor", "127.0.0.1"]);
  await until(() => monitor.soFar("stdout") !== "");
  const { pid } = monitor.child;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ");
  expect(children).toHaveLength(1);
  monitor.child.kill("SIGTERM");
  expect((await monitor.done).code).toBe(143);
  expect((await sandbox().shell(`grep -s 'State:.[RS]' /proc/${children[0]}/status`)).stdout).toBe("");
});

test.concurrent.for([
  ["no target", [], "name at least one target"],
  ["both --count and --duration", ["127.0.0.1", "-c", "1", "--duration", "1s"], "not both"],
  ["an interval of 0", ["127.0.0.1", "--interval", "0"], "--interval takes a time"],
  ["a log that is another file", ["127.0.0.1", "--log", "notes"], '"notes" is not a ping log'],
  ["a log in a missing directory", ["127.0.0.1", "--log", "no/such/log"], "cannot write"],
  ["metrics over another file", ["127.0.0.1", "--prometheus", "notes"], "--force"],
  ["a webhook that is no URL", ["127.0.0.1", "--webhook", "secret"], "must be an http or https URL"],
  ["metrics over the log", ["127.0.0.1", "--log", "x", "--prometheus", "./x"], "would overwrite the log"],
  ["cron with no log", ["cron", "127.0.0.1"], "needs --log"],
  ["a report of no logs", ["report"], "name the logs"],
  ["a report of a missing log", ["report", "gone"], 'cannot read "gone"'],
  ["a page over another file", ["report", "notes", "--html", "notes"], "--force"],
])("%s is a usage error", async ([, args, message]) => {
  const box = sandbox({ notes: "milk\n\n12\n" });
  expect(await box.run(["ping-monitor", ...args])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(box.read("notes")).toBe("milk\n\n12\n");
});
