import { setTimeout as sleep } from "node:timers/promises";
import { get, readBody, statusError } from "../../net/http.ts";
import { TransientError, withRetries, type RetryOptions } from "../../net/retry.ts";
import { ToolError } from "../../text/errors.ts";
import { MAX_PAGE_MIB, parsePage } from "./html.ts";
import { isChallenge, type PageNode } from "./portable/page.ts";

export const DEFAULT_DELAY_SECONDS = 6;
export const USE_BROWSER_HINT =
  "Save the page from your browser and give that file, or paste into its console the output of: toolshed fictionpress snippet";
const MIN_RETRY_DELAY_SECONDS = 0.5;

/** How fast to fetch from a site. Here `retryDelay` defaults to `delay`, and to no less than half a second. */
export interface SiteOptions extends RetryOptions {
  /** Seconds from the end of one request to the start of the next. Default 6. */
  delay?: number;
}

/** The site wants a browser, so no later request would succeed either. */
export class ChallengeError extends ToolError {
  override name = "ChallengeError";

  /** `lead` starts the message, as in "the saved page is". */
  constructor(lead: string) {
    super(`${lead} a Cloudflare challenge, which only a browser can pass`, { hint: USE_BROWSER_HINT });
  }
}

export interface FetchedPage {
  /** The address after redirects. */
  url: string;
  status: number;
  bytes: Buffer;
  page: PageNode;
}

/** Fetches pages one at a time, with a pause between them. */
export class SiteClient {
  readonly #options: SiteOptions;
  readonly #delaySeconds: number;
  #nextRequestAt = 0;

  constructor(options: SiteOptions) {
    this.#options = options;
    this.#delaySeconds = options.delay ?? DEFAULT_DELAY_SECONDS;
  }

  /** Retries after a transient failure. Any other status, such as 404, is returned with its page. */
  fetch(url: string): Promise<FetchedPage> {
    const { tries, onRetry, signal } = this.#options;
    const retryDelay = this.#options.retryDelay ?? Math.max(MIN_RETRY_DELAY_SECONDS, this.#delaySeconds);
    return withRetries(() => this.#fetchAfterPause(url), { tries, retryDelay, onRetry, signal });
  }

  async #fetchAfterPause(url: string): Promise<FetchedPage> {
    const { signal } = this.#options;
    const pauseMs = Math.max(0, this.#nextRequestAt - performance.now());
    await sleep(pauseMs, undefined, { signal });
    try {
      return await fetchOnce(url, signal);
    } finally {
      this.#nextRequestAt = performance.now() + 1000 * this.#delaySeconds;
    }
  }
}

async function fetchOnce(url: string, signal: AbortSignal | undefined): Promise<FetchedPage> {
  const response = await get(url, { signal, headers: { accept: "text/html" } });
  const { statusCode: status = 0, headers } = response;
  const bytes = await readBody(response, MAX_PAGE_MIB);
  const page = await parsePage(bytes, headers["content-type"]);

  const { host } = new URL(url);
  if (isChallenge(page, String(headers["cf-mitigated"]))) throw new ChallengeError(`${host} answered with`);
  const error = statusError(response, `${host} answered HTTP ${status}`);
  if (error instanceof TransientError) throw error;
  return { url: response.url ?? url, status, bytes, page };
}
