import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { localServer } from "../helpers/network.ts";
import { until } from "../helpers/sandbox.ts";
import { mockService } from "../lib/tools/ping/alerts/services.ts";
import { steadySandbox } from "../lib/tools/ping/steady-clock.ts";

const REFUSED = "tcp://127.0.0.1:1";

test.concurrent("targets that fail at once and by a timeout make one post, which waits out a rate limit", async () => {
  const silent = await localServer(() => {});
  const discord = await mockService("discord");
  discord.retryAfter = 1;
  const flags = `-c 3 -i 100ms --timeout 1s --group-alerts --webhook-format discord --webhook ${discord.url}/secret`;
  const { stderr } = await steadySandbox().shell(`toolshed ping-monitor ${REFUSED} ${silent.url} ${flags}`);
  expect(discord.messages).toEqual([expect.stringMatching(/^2 targets are down since .*\n.*refused\)\n.*timeout\)$/)]);
  expect(stderr).not.toContain("secret");
});

test.concurrent("a group that was waiting when the run was killed is sent by the next", async () => {
  const site = await localServer((_, response) => response.end());
  const slack = await mockService("slack");
  const box = steadySandbox();
  const flags = `--log log -i 100ms --group-alerts --webhook-format slack --webhook ${slack.url}`.split(" ");
  const killed = box.start(["ping-monitor", REFUSED, site.url, ...flags]);
  await until(() => killed.soFar("stdout").includes("is down"));
  killed.child.kill("SIGKILL");
  await killed.done;
  await box.run(["ping-monitor", REFUSED, site.url, ...flags, "-c", "1"]);
  expect(slack.messages).toEqual([expect.stringContaining(`${REFUSED} is down`)]);
});

test.concurrent("a run with no log says that an alert was not delivered", async () => {
  const flags = "-c 1 --down-after 1 --webhook http://127.0.0.1:1/";
  const { stderr } = await steadySandbox().shell(`toolshed ping-monitor ${REFUSED} ${flags}`);
  expect(stderr).toContain("1 alert did not reach the webhook");
});

test.concurrent("a bad line is printed, and runs the hook", async () => {
  const site = await localServer((_, response) => response.writeHead(site.requests.length % 3 ? 200 : 503).end());
  const box = steadySandbox();
  const flags = `--log log -c 14 -i 50ms --max-loss 20 --on-down 'echo $PING_STATE $PING_CAUSE >> fired'`;
  const { stdout } = await box.shell(`toolshed ping-monitor ${site.url} ${flags}`);
  expect(stdout).toMatch(/^\S+ \S+ http\S+ is degraded \(loss\) since .*\n$/);
  expect(box.read("fired")).toBe("degraded loss\n");
});

test.concurrent("the metrics are written again between probes that are far apart", async () => {
  const box = steadySandbox();
  box.start(["ping-monitor", REFUSED, "-i", "1h", "--down-after", "1", "--prometheus", "prom"]);
  await until(() => box.exists("prom") && box.read("prom").includes("ping_monitor_up{"));
  const writtenAt = statSync(box.path("prom")).mtimeMs;
  await until(() => statSync(box.path("prom")).mtimeMs > writtenAt);
  expect(box.read("prom")).toContain('status="refused"} 1');
});

test.concurrent("--test-alert needs no target, tries everything, and touches no log or state", async () => {
  const ntfy = await mockService("ntfy");
  const box = steadySandbox();
  const flags = "--test-alert --log log --on-down true --on-up false --webhook-format ntfy";
  const env = { PING_MONITOR_WEBHOOK: `${ntfy.url}/secret` };
  expect(await box.shell(`toolshed ping-monitor ${flags}`, { env })).toEqual({
    code: 1,
    stdout: "--on-down: ok\n--on-up: failed\nwebhook (ntfy): ok\n",
    stderr: "ping-monitor: the --on-up command exited with 1\n",
  });
  expect(ntfy.messages).toEqual([expect.stringContaining("This is a test alert")]);
  expect((await box.shell("ls -A")).stdout).toBe("");
});

test.concurrent("--test-alert is refused when there is nothing to try", async () => {
  const result = await steadySandbox().run(["ping-monitor", "--test-alert"]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("there is no alert to test") });
});
