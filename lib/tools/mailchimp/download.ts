import type { IncomingMessage } from "node:http";
import { get, isWebUrl, networkError, readBody, statusError } from "../../net/http.ts";
import { pauseToRetry, TransientError, type RetryOptions } from "../../net/retry.ts";
import { ToolError } from "../../text/errors.ts";
import { describeStatus, EXPIRY_HINT, summariseErrorBody } from "./error-body.ts";

interface DownloadOptions extends RetryOptions {
  /** Asks for a new signed URL, since each lasts about ten minutes. */
  renewUrl: () => Promise<string>;
  onProgress?: (bytes: number, total: number | undefined) => void;
}

const OK = 200;
const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;
/** What storage services answer to a signed URL that has expired. */
const EXPIRED_STATUSES = [400, 401, 403, 410];

const MAX_RENEWALS_IN_A_ROW = 2;
const MAX_ERROR_BODY_MIB = 1;

async function downloadError(response: IncomingMessage): Promise<ToolError> {
  const { statusCode = 0 } = response;
  const body = await readBody(response, MAX_ERROR_BODY_MIB);
  const status = describeStatus(response, summariseErrorBody(body.toString()));
  return statusError(response, `the download failed with ${status}`, statusCode < 500 ? EXPIRY_HINT : undefined);
}

/** Where in the archive a response's body starts. A server may ignore the range, and start from the beginning. */
function startOffset({ statusCode, headers }: IncomingMessage, requested: number): number {
  if (statusCode !== PARTIAL_CONTENT) return 0;
  const stated = /\d+/.exec(headers["content-range"] ?? "")?.[0];
  return stated === undefined ? requested : Number(stated);
}

/** One archive's download, over as many connections as it takes. */
class ResumableDownload {
  readonly #options: DownloadOptions;
  #url: string;
  #received = 0;
  #failuresInARow = 0;
  #renewalsInARow = 0;

  constructor(url: string, options: DownloadOptions) {
    this.#url = url;
    this.#options = options;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    while (true) {
      try {
        const response = await this.#requestRest();
        if (response) yield* this.#newBytes(response);
        return;
      } catch (error) {
        await this.#pauseOrGiveUp(networkError(this.#url, error));
      }
    }
  }

  /** Asks for the bytes that have not arrived yet. Undefined if there are none. */
  async #requestRest(): Promise<IncomingMessage | undefined> {
    const { renewUrl, signal } = this.#options;
    const isResuming = this.#received > 0;
    const headers = isResuming ? { range: `bytes=${this.#received}-` } : {};
    while (isWebUrl(this.#url)) {
      const response = await get(this.#url, { headers, signal });
      const { statusCode = 0 } = response;
      if (statusCode === OK || statusCode === PARTIAL_CONTENT) return response;
      if (statusCode === RANGE_NOT_SATISFIABLE && isResuming) {
        // Everything had arrived before the connection dropped.
        response.destroy();
        return undefined;
      }

      const error = await downloadError(response);
      if (!EXPIRED_STATUSES.includes(statusCode) || this.#renewalsInARow >= MAX_RENEWALS_IN_A_ROW) throw error;
      this.#renewalsInARow++;
      this.#url = await renewUrl();
    }
    throw new ToolError("Mailchimp gave no usable address for the results", { hint: EXPIRY_HINT });
  }

  /** Skips what has arrived before. If the archive has changed since then, gzip's checksum will show it. */
  async *#newBytes(response: IncomingMessage): AsyncGenerator<Uint8Array> {
    let position = startOffset(response, this.#received);
    const length = response.headers["content-length"];
    const total = length === undefined ? undefined : position + Number(length);
    for await (const chunk of response as AsyncIterable<Buffer>) {
      const alreadyReceived = Math.max(0, this.#received - position);
      position += chunk.length;
      if (alreadyReceived >= chunk.length) continue;
      this.#received = position;
      this.#failuresInARow = 0;
      this.#renewalsInARow = 0;
      this.#options.onProgress?.(position, total);
      yield chunk.subarray(alreadyReceived);
    }
  }

  async #pauseOrGiveUp(error: unknown): Promise<void> {
    this.#failuresInARow++;
    try {
      await pauseToRetry(error, this.#failuresInARow, this.#options);
    } catch (cause) {
      const isCutOff = cause instanceof TransientError && this.#received > 0;
      if (isCutOff) throw new ToolError(`the archive is cut off: ${cause.message}`, { cause });
      throw cause;
    }
  }
}

/** An archive's bytes, each exactly once, however often the connection drops or the URL expires. */
export function downloadArchive(url: string, options: DownloadOptions): AsyncGenerator<Uint8Array> {
  return new ResumableDownload(url, options).chunks();
}
