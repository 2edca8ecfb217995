import { UsageError } from "../../../text/errors.ts";
import { hasAlerts, type AlertOptions } from "./alerts.ts";
import { guessFormat } from "./formats.ts";
import { hookFlag, runHook } from "./hooks.ts";
import type { Alert } from "./message.ts";
import { postAlert } from "./webhook.ts";

export interface AlertTestResult {
  /** What was tried, such as `--on-down` or `webhook (slack)`. */
  name: string;
  /** Undefined if it worked. */
  failure: string | undefined;
}

/** `.invalid` names no real host, so a command that acts on the target does no harm. */
function testAlert(state: Alert["state"]): Alert {
  const time = Math.floor(Date.now() / 1000);
  return { target: "test.invalid", state, time, since: time, seconds: 0, cause: "timeout", test: true };
}

/** In the order of a real outage, since the second command may undo the first. */
async function tryHooks({ onDown, onUp, onHookOutput }: AlertOptions): Promise<AlertTestResult[]> {
  const hooks = [
    { command: onDown, alert: testAlert("down") },
    { command: onUp, alert: testAlert("up") },
  ];
  const results: AlertTestResult[] = [];
  for (const { command, alert } of hooks) {
    if (command === undefined) continue;
    results.push({ name: hookFlag(alert), failure: await runHook(command, alert, { onOutput: onHookOutput }) });
  }
  return results;
}

async function tryWebhook(options: AlertOptions): Promise<AlertTestResult[]> {
  const { webhook, webhookFormat } = options;
  if (webhook === undefined) return [];
  const name = `webhook (${webhookFormat ?? guessFormat(webhook)})`;
  // As "up", it opens no incident that nothing would close.
  const failure = await postAlert(webhook, testAlert("up"), options);
  if (failure === undefined) return [{ name, failure }];
  const what = failure.isPermanent ? `the ${name} refused the alert` : `cannot reach the ${name}`;
  return [{ name, failure: `${what}: ${failure.reason}` }];
}

/** Tries each hook and the webhook once, with a made-up alert. Throws a `UsageError` if there is nothing to try. */
export async function testAlerts(options: AlertOptions): Promise<AlertTestResult[]> {
  if (!hasAlerts(options)) {
    throw new UsageError("there is no alert to test", { hint: "Give --on-down, --on-up or --webhook" });
  }
  const results = await Promise.all([tryHooks(options), tryWebhook(options)]);
  return results.flat();
}
