import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { guessFormat, WEBHOOK_FORMATS } from "../../../../../lib/tools/ping/alerts/formats.ts";
import { testAlerts } from "../../../../../lib/tools/ping/alerts/test-alert.ts";
import { postAlert } from "../../../../../lib/tools/ping/alerts/webhook.ts";
import { localServer } from "../../../../helpers/network.ts";
import { sandbox } from "../../../../helpers/sandbox.ts";
import { mockService } from "./services.ts";

const DOWN = { target: "nas", state: "down", time: 1766000002, since: 1766000000, seconds: 2, cause: "timeout" };

test.for([
  ["https://hooks.slack.com/services/T/B/x", "slack"],
  ["https://HOOKS.slack.com./services/T/B/x", "slack"],
  ["https://hooks.slack.com/triggers/T/1/x", "json"],
  ["https://discord.com/api/webhooks/1/x", "discord"],
  ["https://canary.discordapp.com/api/webhooks/1/x?thread_id=2", "discord"],
  ["https://discord.com/api/webhooks/1/x/slack", "slack"],
  ["https://prod-1.westeurope.logic.azure.com:443/workflows/x", "teams"],
  ["https://default1.2a.environment.api.powerplatform.com/powerautomate/x", "teams"],
  ["https://example.webhook.office.com/webhookb2/x", "teams"],
  ["https://ntfy.sh/topic", "ntfy"],
  ["https://ntfy.example.org/topic", "ntfy"],
  ["https://notdiscord.com/", "json"],
  ["https://discord.com.example.org/hooks.slack.com", "json"],
])("%s is taken for %s", ([url, format]) => {
  expect(guessFormat(url)).toBe(format);
});

describe.for(WEBHOOK_FORMATS)("%s", (webhookFormat) => {
  async function shown(service, alert) {
    expect(await postAlert(service.url, alert, { webhookFormat })).toBeUndefined();
    return service.messages.at(-1);
  }

  test("the text has the time and its zone", async () => {
    const text = await shown(await mockService(webhookFormat), DOWN);
    const [, day, time, offset] = /^nas is down \(timeout\) since (\S+) (\S+) UTC(\S+)$/.exec(text);
    expect(Date.parse(`${day}T${time}${offset}`)).toBe(1000 * DOWN.since);
  });

  test("a label stays text", async () => {
    const label = "@everyone <!channel> ``` *a* [b](c) & {{DATE(x)}}";
    expect(await shown(await mockService(webhookFormat), { ...DOWN, label })).toContain(`${label} (nas) is down`);
  });

  test("a group of any size fits, and counts what it leaves out", async () => {
    const service = await mockService(webhookFormat);
    const unit = fc.constantFrom("a", "&", "`", '"', "日", "😀", "\u0301", "\n");
    const labels = fc.tuple(unit, fc.nat(3000)).map(([text, length]) => text.repeat(length));
    const fits = fc.asyncProperty(
      fc.option(labels, { nil: undefined, freq: 3 }),
      fc.integer({ min: 2, max: 500 }),
      async (label, count) => {
        const change = { ...DOWN, target: "a", label };
        const [, ...lines] = (await shown(service, { ...change, changes: Array(count).fill(change) })).split("\n");
        const leftOut = Number(/^and (\d+) more$/.exec(lines.at(-1))?.[1] ?? 0);
        expect(lines.filter((line) => line.endsWith("(timeout)")).length + leftOut).toBe(count);
      },
    );
    await fc.assert(fits, { numRuns: 12 });
  });
});

test("the JSON body keeps its keys", async () => {
  const { url, requests } = await mockService("json");
  await postAlert(url, DOWN, {});
  expect(JSON.parse(requests[0].body)).toEqual({ id: "nas down 1766000000", ...DOWN, text: expect.any(String) });
});

test.for([
  [
    "its own words",
    '{"message": "Unknown Webhook",\n "code": 10015}',
    'HTTP 404: {"message": "Unknown Webhook", "code": 10015}',
  ],
  ["no part of the URL or the token", "No /hooks/T0PSECRET for T0PSECRET, my-token", "HTTP 404: No … for …, …"],
  ["no web page", "<html>Not found</html>", "HTTP 404"],
])("a refusal shows %s", async ([, body, reason]) => {
  const { url } = await localServer((_, response) => response.writeHead(404).end(body));
  const failure = await postAlert(new URL("/hooks/T0PSECRET", url).href, DOWN, { webhookToken: "my-token" });
  expect(failure).toEqual({ reason, isPermanent: true });
});

test.for([
  ["discord", 1500, 1.5],
  ["discord", 2, 2],
  ["discord", 600_000, 50],
  ["slack", 1500, 1500],
])("for %s, a Retry-After of %i is %d seconds", async ([webhookFormat, header, retryAfter]) => {
  const service = await mockService(webhookFormat);
  service.retryAfter = header;
  expect(await postAlert(service.url, DOWN, { webhookFormat })).toMatchObject({ retryAfter });
});

test("a test tries both hooks and the webhook, and names what failed without the URL", async () => {
  const box = sandbox();
  const { url } = await mockService("discord");
  const onDown = `echo $PING_STATE $PING_TEST > ${box.path("fired")}`;
  expect(await testAlerts({ onDown, onUp: "exit 3", webhook: `${url}/secret` })).toEqual([
    { name: "--on-down", failure: undefined },
    { name: "--on-up", failure: "the --on-up command exited with 3" },
    {
      name: "webhook (json)",
      failure: expect.stringMatching(/^the webhook \(json\) refused the alert: HTTP 400: content is required/),
    },
  ]);
  expect(box.read("fired")).toBe("down true\n");
  await expect(testAlerts({})).rejects.toThrow("there is no alert to test");
});
