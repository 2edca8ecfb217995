import { constants, gunzipSync } from "node:zlib";
import { refuseToOverwrite } from "../../fs/own-output.ts";
import { Replacement } from "../../fs/replace-file.ts";
import { RETRY_KEYS } from "../../net/retry.ts";
import { ToolError } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { formatCount, formatDuration, formatNumber } from "../../text/units.ts";
import { MailchimpApi, type ApiOptions } from "./api.ts";
import type { BatchResult } from "./batch-result.ts";
import { describeBatch, type Batch } from "./batch.ts";
import { downloadArchive } from "./download.ts";
import { EXPIRY_HINT } from "./error-body.ts";
import { parseResults } from "./read-results.ts";

/** The options of `fetchBatchResults`. */
export interface FetchBatchOptions extends ApiOptions {
  /** The most seconds to wait for an unfinished batch. Default: do not wait. */
  wait?: number;
  /** A path at which to keep the archive. It is written only once all of it has been read. */
  save?: string;
  /** Let `save` replace a file that is not such an archive. */
  force?: boolean;
  /** Fetch and yield the results as usual, but write nothing to `save`. */
  dryRun?: boolean;
  /** Called with the batch's state each time that `wait` finds it unfinished. */
  onPoll?: (batch: Batch) => void;
  /** Called as the archive arrives, with the bytes so far and its size, if the server gave that. */
  onProgress?: (bytes: number, total: number | undefined) => void;
  /** Called if the results do not add up to the counts in the batch's status, or if there is no archive to save. */
  warn?: (message: string) => void;
}

const OPTION_KEYS: OptionKeys<FetchBatchOptions> = {
  key: true,
  apiUrl: true,
  wait: true,
  save: true,
  force: true,
  dryRun: true,
  onPoll: true,
  onProgress: true,
  warn: true,
  ...RETRY_KEYS,
};

function looksLikeResults(head: string): boolean {
  try {
    // Z_SYNC_FLUSH lets gunzip take the start of a file without its end.
    const unpacked = gunzipSync(Buffer.from(head, "latin1"), { finishFlush: constants.Z_SYNC_FLUSH });
    return unpacked.includes('"status_code"');
  } catch {
    return false;
  }
}

const RESULTS_ARCHIVE = { kind: "an archive of batch results", start: { test: looksLikeResults } };

async function getFinishedBatch(api: MailchimpApi, id: string, { wait, onPoll }: FetchBatchOptions): Promise<Batch> {
  const batch = wait === undefined ? await api.batch(id) : await api.waitFor(id, { timeout: wait, onPoll });
  if (batch.status === "finished") return batch;
  const message = `batch ${id} is ${describeBatch(batch)}`;
  if (wait === undefined) throw new ToolError(message, { hint: "Add --wait to wait for it" });
  throw new ToolError(`after ${formatDuration(wait)}, ${message}`, { hint: "Try again, or raise --timeout" });
}

async function* copyingTo(file: Replacement, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    file.write(chunk);
    yield chunk;
  }
}

/** Passes the results on, then holds them to the counts in the batch's status. */
async function* checkCounts(
  source: AsyncIterable<BatchResult[]> | BatchResult[][],
  { batch, warn }: { batch: Batch; warn?: (message: string) => void },
): AsyncGenerator<BatchResult[]> {
  let count = 0;
  let failed = 0;
  for await (const results of source) {
    count += results.length;
    failed += results.filter((result) => result.failed).length;
    yield results;
  }

  const { total_operations: promised, errored_operations: errored } = batch;
  const promise = `the status promised ${formatCount(Number(promised) || 0, "result")}`;
  if (count === 0 && promised > 0) throw new ToolError(`${promise}, but there are none`, { hint: EXPIRY_HINT });
  // There may be more, since a GET gives a result for each page.
  if (count < promised) warn?.(`${promise}, but there are only ${formatNumber(count)}`);
  if (typeof errored === "number" && failed !== errored) {
    warn?.(`the status counts ${formatCount(errored, "failure")}, but the results have ${formatNumber(failed)}`);
  }
}

/**
 * Downloads the results of a batch, and yields them a few hundred at a time as they arrive. It throws if the batch is
 * not finished, if its archive is cut off or corrupt, or if it has operations and no results.
 * An unknown option is refused.
 *
 * @param id The batch's id.
 *
 * @example
 * const key = process.env.MAILCHIMP_API_KEY ?? "";
 * for await (const results of fetchBatchResults("8b2428d747", { key, wait: 600 })) {
 *   for (const { operationId, statusCode } of results) console.log(operationId, statusCode);
 * }
 */
export async function* fetchBatchResults(id: string, options: FetchBatchOptions): AsyncGenerator<BatchResult[]> {
  refuseUnknownOptions("fetchBatchResults", options, OPTION_KEYS);
  const { save, force, dryRun, warn, onProgress, tries, retryDelay, onRetry, signal } = options;
  const api = new MailchimpApi(options);
  if (save !== undefined) refuseToOverwrite(save, RESULTS_ARCHIVE, force);
  const batch = await getFinishedBatch(api, id, options);

  async function renewUrl(): Promise<string> {
    const latest = await api.batch(id);
    return latest.response_body_url;
  }

  if (!batch.response_body_url) {
    yield* checkCounts([], { batch, warn });
    if (save !== undefined) warn?.("the batch has no archive, so none was saved");
    return;
  }

  const archive = downloadArchive(batch.response_body_url, {
    renewUrl,
    onProgress,
    tries,
    retryDelay,
    onRetry,
    signal,
  });
  const file = save === undefined || dryRun ? undefined : new Replacement(save);
  try {
    yield* checkCounts(parseResults(file ? copyingTo(file, archive) : archive, "the archive"), { batch, warn });
    file?.commit();
  } finally {
    file?.discard();
  }
}
