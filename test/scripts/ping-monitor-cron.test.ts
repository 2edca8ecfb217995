import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { rootCertificates } from "node:tls";
import { expect, test } from "vitest";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";
import { ROOT, sandbox, until } from "../helpers/sandbox.ts";
import { steadySandbox } from "../lib/tools/ping/steady-clock.ts";

const linesOf = (text) => text.split("\n").filter(Boolean);
const countersOf = (text) => linesOf(text).map((line) => Number(/\/(\d+) /.exec(line)[1]));
const REFUSED = "tcp://127.0.0.1:1";

async function site() {
  const local = await localServer((_, response) => response.writeHead(local.status).end());
  local.status = 200;
  return local;
}

test.concurrent.for([
  ["installed", "toolshed ping-monitor"],
  ["from a checkout", `${ROOT}/node_modules/.bin/tsx ${ROOT}/scripts/ping-monitor.ts`],
])("the printed line works %s, with nothing on the PATH", async ([, tool]) => {
  const box = steadySandbox({
    "it's 100%/": "",
    hook: String.raw`printf '%s\\%s\n' "$PING_STATE" "$PING_CAUSE" > fired`,
  });
  const { stdout } = await box.shell(
    `cd it*; ${tool} cron ${REFUSED} --log ping.log --down-after 1 --on-down "$(cat ../hook)"`,
  );
  expect(stdout).toMatch(/^\* \* \* \* \* .*--duration 60s.*\n$/);
  expect(stdout).not.toMatch(/[^\\]%|\\\\/);
  box.write("job", stdout.slice(10).replaceAll("\\%", "%").replace("60s", "1s"));
  expect(
    (await box.shell(`cd /; env -i NODE_OPTIONS="$NODE_OPTIONS" PATH=/no/such /bin/sh ${box.path("job")}`)).stdout,
  ).toContain("is down (refused)");
  expect(box.read("it's 100%/ping.log")).toMatch(/^\d+ tcp:\S+ refused\n$/);
  expect(box.read("it's 100%/fired")).toBe("down\\refused\n");
});

test.concurrent("the printed line holds only the flags that were given, in a fixed order", async () => {
  const box = steadySandbox();
  const lineFor = async (flags) => (await box.shell(`toolshed ping-monitor cron ${REFUSED} ${flags}`)).stdout;
  const start = `${process.execPath} ${ROOT}/dist/ping-monitor.cjs --duration 60s ${REFUSED}`;
  expect(await lineFor("--log log")).toBe(`* * * * * ${start} --log ${box.path("log")}\n`);

  const given =
    "--force --prometheus m --webhook http://127.0.0.1:1/ --on-up b --on-down a --down-after 3 --log log --timeout 3s -i 500ms -q";
  const printed = `--interval 0.5 --timeout 3 --log ${box.path("log")} --down-after 3 --on-down a --on-up b --webhook http://127.0.0.1:1/ --prometheus ${box.path("m")} --force`;
  expect(await lineFor(given)).toBe(`* * * * * cd ${dirname(box.path("log"))} && ${start} ${printed}\n`);
});

test.concurrent("every flag of a watch is carried into the line, or is known to be left out", async () => {
  const leftOut = ["--count", "--duration", "--test-alert", "--quiet", "--debug", "--help", "--help-all", "--version"];
  const box = steadySandbox({ list: REFUSED, ca: rootCertificates[0] });
  const carried =
    `--interval 2 --timeout 1 --log ${box.path("log")} --down-after 2 --up-after 4 --on-down a --on-up b ` +
    `--webhook http://127.0.0.1:1/ --prometheus ${box.path("m")} --targets ${box.path("list")} --ca ${box.path("ca")} ` +
    "--engine ping --max-loss 0 --max-latency 0.2 --webhook-format ntfy -4 --locate --group-alerts --force";
  const { stdout: line } = await box.shell(`toolshed ping-monitor cron ${carried.replaceAll(`${box.dir}/`, "")}`);
  expect(line.split(" --duration 60s ")[1]).toBe(`${carried}\n`);

  const { stdout: help } = await box.run(["ping-monitor", "--help-all"]);
  const known = [...carried.split(" "), ...leftOut];
  const others = help.match(/(?<=^ +(?:-\w, )?)--[\w-]+/gm).filter((name) => !known.includes(name));
  // The line has these as -4 and -6.
  expect(others).toEqual(["--ipv4", "--ipv6"]);
});

test.concurrent("overlapping runs join up while probes time out, and announce the outage once", async () => {
  const { url, requests } = await localServer(() => {});
  // The runs must agree on the time, so they have the real clock.
  const box = sandbox();
  const runs = [];
  for (let run = 0; run < 3; run++) {
    runs.push(box.run(["ping-monitor", `${url}/{n}`, "--log", "log", "--duration", "3s", "--timeout", "2s"]));
    // The next starts before this one has sent its last probe.
    await until(() => requests.length >= 2 * run + 2);
  }
  const results = await Promise.all(runs);
  const times = linesOf(box.read("log")).map((line) => Number(line.split(" ")[0]));
  expect(times.length).toBeGreaterThanOrEqual(7);
  expect(times.map((time) => time - times[0])).toEqual([...times.keys()]);
  expect(countersOf(box.read("log"))).toEqual([...times.keys()]);
  expect(requests).toHaveLength(times.length);
  expect(linesOf(results.map(({ stdout, stderr }) => stdout + stderr).join(""))).toEqual([
    expect.stringContaining("is down (timeout)"),
  ]);
});

test.concurrent(
  "a second watcher is refused; a killed one leaves no lock, and its numbers are not used again",
  async () => {
    const { url } = await site();
    const box = steadySandbox();
    const args = ["ping-monitor", `${url}/{n}`, "--log", "log"];
    const first = box.start(args);
    await until(() => box.exists("log"));
    expect(await box.run([...args, "--duration", "60s"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`process ${first.child.pid}`),
    });
    first.child.kill("SIGKILL");
    await first.done;
    expect(await box.run([...args, "-c", "1"])).toEqual({ code: 0, stdout: "", stderr: "" });
    const counters = countersOf(box.read("log"));
    expect(counters.at(-1)).toBeGreaterThan(counters.at(-2));
  },
);

test.concurrent("a hung run is passed over, and hung runs cannot pile up", async () => {
  const { url } = await site();
  const box = steadySandbox({ log: "" });
  const args = ["ping-monitor", url, "--log", "log", "--duration", "60s"];
  const complaints = [];
  for (let run = 0; run < 4; run++) {
    const before = box.read("log");
    const hanging = box.start(args);
    await until(() => box.read("log") !== before);
    hanging.child.kill("SIGSTOP");
    complaints.push(hanging.soFar("stderr"));
  }
  expect(complaints.join("")).toBe("ping-monitor: an earlier run does not answer, so this one takes over\n");
  expect(await box.run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining("4 earlier runs") });
});

test.concurrent(
  "the state carries over, each change fires once, and a missed webhook is delivered later",
  SYSTEM,
  async (context) => {
    needs(context, "promtool");
    const target = await site();
    const webhook = await site();
    const box = steadySandbox();
    const hook = 'echo "$PING_TARGET $PING_STATE $PING_CAUSE $PING_SINCE" >> fired';
    const run = () =>
      box.run(
        [
          "ping-monitor",
          target.url,
          "--log",
          "log",
          "-c",
          "2",
          "-i",
          "200ms",
          "--on-down",
          hook,
          "--on-up",
          hook,
          "--prometheus",
          "ping.prom",
        ],
        {
          env: { PING_MONITOR_WEBHOOK: `${webhook.url}/secret` },
        },
      );

    expect(await run()).toEqual({ code: 0, stdout: "", stderr: "" });
    target.status = webhook.status = 503;
    expect(await run()).toEqual({ code: 1, stdout: "", stderr: "" });
    expect(await run()).toMatchObject({
      stdout: expect.stringMatching(/^\S+ \S+ http\S+ is down \(http-error\) since .*\n$/),
      stderr: "ping-monitor: cannot reach the webhook (HTTP 503); it will be tried again\n",
    });
    expect(await run()).toEqual({ code: 1, stdout: "", stderr: "" });
    expect(box.read("ping.prom")).toContain(`ping_monitor_up{target="${target.url}"} 0`);

    target.status = webhook.status = 200;
    webhook.requests.length = 0;
    expect((await run()).stdout).toContain("is up again");
    expect(await run()).toEqual({ code: 0, stdout: "", stderr: "" });
    const since = Number(linesOf(box.read("log"))[2].split(" ")[0]);
    expect(linesOf(box.read("fired"))).toEqual([
      `${target.url} down http-error ${since}`,
      `${target.url} up http-error ${since}`,
    ]);
    expect(webhook.requests.map(({ body }) => JSON.parse(body))).toMatchObject([
      { state: "down", since },
      { state: "up", since },
    ]);
    expect(box.read("ping.prom")).toContain('status="http-error"} 6');
    expect(await box.shell("promtool check metrics < ping.prom")).toEqual({ code: 0, stdout: "", stderr: "" });
    expect(box.read(".log.state")).not.toContain("secret");
  },
);

test.concurrent("a stored state still opens whole", SYSTEM, async (context) => {
  needs(context, "ping");
  const { url, requests } = await site();
  const box = steadySandbox();
  await box.shell(`cp ${ROOT}/test/fixtures/ping/v1.state .log.state`);
  const result = await box.run([
    "ping-monitor",
    "127.0.0.1",
    `${url}/{n}`,
    "--log",
    "log",
    "-c",
    "1",
    "--webhook",
    url,
  ]);
  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining("127.0.0.1 is up again"), stderr: "" });
  expect(requests.map(({ url, body }) => (body ? JSON.parse(body).state : url)).sort()).toEqual(["/41", "down", "up"]);
});

test.concurrent("a damaged state and a torn log line do not stop it", async () => {
  const box = steadySandbox({
    ".log.state": '{"version":1,"targ',
    log: "1766000000 h ok time=1ms\n1766000001 h ok ti",
  });
  expect((await box.run(["ping-monitor", REFUSED, "--log", "log", "-c", "1"])).stderr).toContain("starting afresh");
  expect(box.read("log")).toMatch(/ok ti\n\d+ tcp\S+ refused\n$/);
});

test.concurrent.for(["create", "copytruncate"])("logrotate with %s", SYSTEM, async (mode, context) => {
  needs(context, "logrotate");
  const { url } = await site();
  const box = steadySandbox();
  box.write("conf", `${box.path("log")} {\n rotate 2\n ${mode}\n}\n`);
  const monitor = box.start(["ping-monitor", `${url}/{n}`, "--log", "log", "-c", "4"]);
  await until(() => box.exists("log"));
  expect((await box.shell("logrotate --force --state status conf")).code).toBe(0);
  await monitor.done;
  expect(countersOf(box.read("log.1") + box.read("log"))).toEqual([0, 1, 2, 3]);
  expect(box.read("log")).toMatch(/^\d/);
});

test.concurrent(
  "on a full disk it complains once, announces once, and writes what it held when there is room",
  SYSTEM,
  async (context) => {
    needsNamespaces(context);
    const box = steadySandbox({ "disk/": "" });
    const session = box.startShell(
      `unshare --mount sh -c '
    watch() { toolshed ping-monitor ${REFUSED} --log disk/log -i 200ms "$@"; }
    mount -t tmpfs -o size=64k none disk; watch -c 1; : > disk/log; cat /dev/zero > disk/fill 2> /dev/null
    watch -c 3; watch -c 3
    watch -c 15 & touch waiting; read go; rm disk/fill; wait; cp disk/log kept'`,
      { input: null },
    );
    await until(() => box.exists("waiting"));
    await sleep(1000);
    session.child.stdin.end("\n");
    const { stdout, stderr } = await session.done;
    expect(linesOf(stdout)).toEqual([expect.stringContaining("is down")]);
    expect(stderr).toBe('ping-monitor: cannot write "disk/log": no space left on device\n');
    expect(linesOf(box.read("kept"))).toHaveLength(15);
  },
);
