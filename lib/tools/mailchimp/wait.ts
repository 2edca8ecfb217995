// Polls a batch until it is finished, through any outage that ends before the timeout.
import { setTimeout as sleep } from "node:timers/promises";
import { TransientError, type RetryOptions } from "../../net/retry.ts";
import { errorCode, ToolError } from "../../text/errors.ts";
import type { Batch } from "./batch.ts";

/** The options of `MailchimpApi.waitFor`. */
export interface WaitForBatchOptions {
  /** The most seconds to wait. */
  timeout: number;
  /** Called with the batch's state each time that it is found unfinished. */
  onPoll?: (batch: Batch) => void;
}

/** The code of the error for an answer that came from something else, such as a gateway or a captive portal. */
export const NOT_THE_API = "NOT_THE_API";

const FIRST_POLL_MS = 1000;
const LONGEST_POLL_MS = 30_000;
const POLL_GROWTH = 1.5;
/** How long the last poll may run past the deadline. */
const LAST_POLL_GRACE_MS = 2000;
/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Once the API has answered, its address is known to be right, so an unknown host or a stray page is an outage too. */
function isOutage(error: unknown, hasAnswered: boolean): error is ToolError {
  if (error instanceof TransientError) return true;
  if (!hasAnswered || !(error instanceof ToolError)) return false;
  return errorCode(error) === NOT_THE_API || errorCode(error.cause) === "ENOTFOUND";
}

/** Resolves to the last state that `poll` gave. */
export async function pollUntilFinished(
  poll: (signal: AbortSignal) => Promise<Batch>,
  { timeout, onPoll, onRetry, signal: callerSignal }: WaitForBatchOptions & RetryOptions,
): Promise<Batch> {
  const timeoutMs = 1000 * timeout;
  const deadline = performance.now() + timeoutMs;
  const overdue = AbortSignal.timeout(Math.min(Math.ceil(timeoutMs) + LAST_POLL_GRACE_MS, LONGEST_TIMER_MS));
  const signal = callerSignal ? AbortSignal.any([overdue, callerSignal]) : overdue;

  let batch: Batch | undefined;
  let outage: ToolError | undefined;
  let intervalMs = FIRST_POLL_MS;
  try {
    while (true) {
      try {
        batch = await poll(signal);
        outage = undefined;
      } catch (error) {
        if (!isOutage(error, batch !== undefined)) throw error;
        outage = error;
      }
      const leftMs = deadline - performance.now();
      if (batch?.status === "finished" || leftMs <= 0) break;

      const retryAfterMs = outage instanceof TransientError ? 1000 * outage.retryAfter : 0;
      const pauseMs = Math.max(Math.min(intervalMs, leftMs), retryAfterMs);
      if (outage) onRetry?.(outage, pauseMs / 1000);
      else if (batch) onPoll?.(batch);
      await sleep(Math.min(pauseMs, LONGEST_TIMER_MS), undefined, { signal });
      intervalMs = Math.min(intervalMs * POLL_GROWTH, LONGEST_POLL_MS);
    }
  } catch (error) {
    if (!overdue.aborted) throw error;
  }

  if (batch) return batch;
  const reason = outage ? `: ${outage.message}` : "";
  throw new ToolError(`the time ran out before Mailchimp gave the batch's state${reason}`, { cause: outage });
}
