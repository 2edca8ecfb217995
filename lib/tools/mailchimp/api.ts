import { get, readBody, statusError } from "../../net/http.ts";
import { TransientError, withRetries, type RetryOptions } from "../../net/retry.ts";
import { ToolError, UsageError } from "../../text/errors.ts";
import type { Batch } from "./batch.ts";
import { hideSecrets, readCredentials, type Credentials } from "./credentials.ts";
import { describeStatus, EXPIRY_HINT, summariseErrorBody } from "./error-body.ts";
import { NOT_THE_API, pollUntilFinished, type WaitForBatchOptions } from "./wait.ts";

/** How to reach the API. */
export interface ApiOptions extends RetryOptions {
  /**
   * An API key or an OAuth token, which may be followed by its host, as in `@us11.api.mailchimp.com`. It is sent only
   * to the API, and never appears in an error.
   */
  key: string;
  /** The API's base URL: https, or http on this machine. Default: that of the data centre that `key` names. */
  apiUrl?: string;
}

interface BatchPage {
  batches: Batch[];
  total_items: number;
}

const PAGE_SIZE = 1000;
const MAX_RESPONSE_MIB = 32;
/** Mailchimp allows a request 120 s, and its own error says more than ours would. */
const ANSWER_TIMEOUT_SECONDS = 125;

const HINTS_BY_STATUS: Record<number, string> = {
  401: "Check the API key",
  404: `Check the id with --list. ${EXPIRY_HINT}`,
};

/** The id is never quoted in these errors, since it may be the key. */
function checkBatchId(id: string, { secrets }: Credentials): void {
  if (/^[\da-f]{32}-\w+(@|$)/.test(id) || secrets.includes(id)) {
    throw new UsageError("that is an API key, not a batch id", { hint: "The key goes in MAILCHIMP_API_KEY" });
  }
  if (!/^[\w-]+$/.test(id)) {
    throw new UsageError("a batch id has only letters and digits", { hint: "For a saved archive, use --file" });
  }
}

function isBatch(body: Batch): boolean {
  return typeof body.status === "string";
}

/** Undefined for a body that is not the JSON we asked for, such as a captive portal's page. */
function parseExpected<Body>(text: string, isExpected: (body: Body) => boolean): Body | undefined {
  try {
    const body = JSON.parse(text) as Body;
    return isExpected(body) ? body : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A client for the batch endpoints of Mailchimp's Marketing API. It only reads. By default it tries a request up
 * to six times after a network error, a 408, a 429 or a 5xx.
 *
 * @example
 * const api = new MailchimpApi({ key: process.env.MAILCHIMP_API_KEY ?? "" });
 * for (const { id, status } of await api.allBatches()) console.log(id, status);
 */
export class MailchimpApi {
  readonly #options: ApiOptions;
  readonly #credentials: Credentials;

  /** It sends no request. */
  constructor(options: ApiOptions) {
    this.#options = options;
    this.#credentials = readCredentials(options.key, options.apiUrl);
  }

  /** The present state of one batch. */
  async batch(id: string): Promise<Batch> {
    checkBatchId(id, this.#credentials);
    return this.#get(`/batches/${id}`, isBatch);
  }

  /** Every batch of the account, from all pages of the list. */
  async allBatches(): Promise<Batch[]> {
    // By id, since a batch that is submitted meanwhile shifts the pages.
    const batches = new Map<string, Batch>();
    let offset = 0;
    while (true) {
      const path = `/batches?count=${PAGE_SIZE}&offset=${offset}`;
      const page = await this.#get<BatchPage>(path, (body) => Array.isArray(body.batches));
      const countBefore = batches.size;
      for (const batch of page.batches) batches.set(batch.id, batch);
      offset += page.batches.length;
      const foundNothingNew = batches.size === countBefore;
      if (foundNothingNew || offset >= page.total_items) return [...batches.values()];
    }
  }

  /**
   * Polls until the batch is finished or `timeout` seconds have passed, and resolves to its last state. Check its
   * `status` to tell which, since the counts alone do not. `onPoll` is given each unfinished state. A transient
   * error does not end the wait, however often it comes, and is given to `onRetry`.
   */
  async waitFor(id: string, { timeout, onPoll }: WaitForBatchOptions): Promise<Batch> {
    checkBatchId(id, this.#credentials);
    const { onRetry, signal } = this.#options;
    const poll = (pollSignal: AbortSignal): Promise<Batch> => this.#getOnce(`/batches/${id}`, isBatch, pollSignal);
    return pollUntilFinished(poll, { timeout, onPoll, onRetry, signal });
  }

  #get<Body>(path: string, isExpected: (body: Body) => boolean): Promise<Body> {
    const { tries, retryDelay, onRetry, signal } = this.#options;
    return withRetries(() => this.#getOnce(path, isExpected, signal), { tries, retryDelay, onRetry, signal });
  }

  async #getOnce<Body>(path: string, isExpected: (body: Body) => boolean, signal?: AbortSignal): Promise<Body> {
    const { baseUrl, authorization } = this.#credentials;
    const headers = { authorization, accept: "application/json" };
    const response = await get(baseUrl + path, { headers, signal, idleTimeout: ANSWER_TIMEOUT_SECONDS });
    const { statusCode = 0 } = response;
    const text = (await readBody(response, MAX_RESPONSE_MIB)).toString();
    const body = statusCode === 200 ? parseExpected(text, isExpected) : undefined;
    if (body !== undefined) return body;

    // An error's body may repeat the key.
    const status = describeStatus(response, hideSecrets(summariseErrorBody(text), this.#credentials));
    if (statusCode !== 200) throw statusError(response, `Mailchimp answered ${status}`, HINTS_BY_STATUS[statusCode]);
    if (text.trim() === "") throw new TransientError("Mailchimp's answer was empty");
    throw new ToolError(`the answer is not from the Mailchimp API: ${status}`, { code: NOT_THE_API });
  }
}
