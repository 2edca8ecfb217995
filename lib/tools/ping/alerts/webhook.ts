import type { IncomingMessage } from "node:http";
import { readBody, statusError } from "../../../net/http.ts";
import { TransientError } from "../../../net/retry.ts";
import { errorCode, reasonFor } from "../../../text/errors.ts";
import { sendRequestToAny } from "../probe/request.ts";
import { guessFormat, isDiscord, webhookRequest, type WebhookFormat } from "./formats.ts";
import type { Alert } from "./message.ts";

export const WEBHOOK_TIMEOUT_SECONDS = 5;
const MAX_EXPLANATION_LENGTH = 200;
const MIN_SECRET_LENGTH = 5;
/** The limit on a channel lasts up to 45 s. */
const LONGEST_DISCORD_WAIT_SECONDS = 50;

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

function failureOf(response: IncomingMessage, explanation: string): WebhookFailure {
  // Node's type allows for no status only because it also describes requests.
  const status = response.statusCode as number;
  const reason = explanation === "" ? `HTTP ${status}` : `HTTP ${status}: ${explanation}`;
  const error = statusError(response, reason);
  if (error instanceof TransientError) return { reason, isPermanent: false, retryAfter: error.retryAfter };
  // A redirect may come from a captive portal.
  return { reason, isPermanent: status >= 400 };
}

/** A server may repeat the request in its answer. */
function withoutSecrets(text: string, url: string, token: string | undefined): string {
  const { pathname, searchParams } = new URL(url);
  const parts = [...pathname.split("/"), ...searchParams.values(), token ?? ""];
  const secrets = [pathname, ...parts].filter((part) => part.length >= MIN_SECRET_LENGTH);
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, "…"), text);
}

/** What the service says of a refusal, on one line. Empty for a web page, or if it cannot be read. */
async function explanationIn(response: IncomingMessage, url: string, token: string | undefined): Promise<string> {
  const body = await readBody(response, 1).catch(() => "");
  const text = withoutSecrets(String(body), url, token).replace(/\s+/g, " ").trim();
  return text.startsWith("<") ? "" : text.slice(0, MAX_EXPLANATION_LENGTH);
}

/** Discord gives seconds, but milliseconds at a URL with no API version, which is the kind that its settings show. */
function discordWait(retryAfter: number): number {
  const seconds = retryAfter > LONGEST_DISCORD_WAIT_SECONDS ? retryAfter / 1000 : retryAfter;
  return Math.min(seconds, LONGEST_DISCORD_WAIT_SECONDS);
}

/** Posts an alert. Resolves to undefined if the server took it. */
export async function postAlert(
  url: string,
  alert: Alert,
  options: WebhookOptions,
): Promise<WebhookFailure | undefined> {
  const format = options.webhookFormat ?? guessFormat(url);
  const { headers, body } = webhookRequest(alert, format);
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
    const isTaken = response.statusCode! < 300;
    const explanation = isTaken ? "" : await explanationIn(response, url, options.webhookToken);
    response.destroy();
    if (isTaken) return undefined;
    const failure = failureOf(response, explanation);
    if (failure.retryAfter && isDiscord(url, format)) failure.retryAfter = discordWait(failure.retryAfter);
    return failure;
  } catch (error) {
    const reason = errorCode(error) ?? reasonFor(error);
    return { reason: reason === "ABORT_ERR" ? "no answer" : reason, isPermanent: false };
  }
}
