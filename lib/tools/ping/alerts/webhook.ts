import type { IncomingMessage } from "node:http";
import { statusError } from "../../../net/http.ts";
import { TransientError } from "../../../net/retry.ts";
import { errorCode, reasonFor } from "../../../text/errors.ts";
import { sendRequestToAny } from "../probe/request.ts";
import { guessFormat, webhookRequest, type WebhookFormat } from "./formats.ts";
import type { Alert } from "./message.ts";

export const WEBHOOK_TIMEOUT_SECONDS = 5;

export interface WebhookOptions {
  /** The form of each post. Default: guessed from the URL's host. */
  webhookFormat?: WebhookFormat;
  /** Sent as a bearer token. */
  webhookToken?: string;
  /** A file of certificates to trust. */
  ca?: string;
}

export interface WebhookFailure {
  /** Never the URL, whose path is often a secret. */
  reason: string;
  /** The server understood and said no, so trying again would only hold up later changes. */
  isPermanent: boolean;
  /** The seconds that the server asked us to wait, if it did. */
  retryAfter?: number;
}

function failureOf(response: IncomingMessage): WebhookFailure | undefined {
  // Node's type allows for no status only because it also describes requests.
  const status = response.statusCode as number;
  if (status < 300) return undefined;
  const reason = `HTTP ${status}`;
  const error = statusError(response, reason);
  if (error instanceof TransientError) return { reason, isPermanent: false, retryAfter: error.retryAfter };
  // A redirect may come from a captive portal.
  return { reason, isPermanent: status >= 400 };
}

/** Posts an alert. Resolves to undefined if the server took it. */
export async function postAlert(
  url: string,
  alert: Alert,
  options: WebhookOptions,
): Promise<WebhookFailure | undefined> {
  const { headers, body } = webhookRequest(alert, options.webhookFormat ?? guessFormat(url));
  try {
    const signal = AbortSignal.timeout(1000 * WEBHOOK_TIMEOUT_SECONDS);
    const response = await sendRequestToAny(url, {
      method: "POST",
      headers: options.webhookToken ? { ...headers, authorization: `Bearer ${options.webhookToken}` } : headers,
      body,
      timeout: WEBHOOK_TIMEOUT_SECONDS,
      ca: options.ca,
      signal,
    });
    response.destroy();
    return failureOf(response);
  } catch (error) {
    const reason = errorCode(error) ?? reasonFor(error);
    return { reason: reason === "ABORT_ERR" ? "no answer" : reason, isPermanent: false };
  }
}
