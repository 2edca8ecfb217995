import { setTimeout as sleep } from "node:timers/promises";
import type { Alert } from "./message.ts";
import { postAlert, type WebhookFailure, type WebhookOptions } from "./webhook.ts";

/** The outbox's part of the saved state, which it keeps up to date. */
export interface OutboxState {
  /** Alerts that the webhook has not taken yet, oldest first. */
  undelivered: Alert[];
  /** The webhook asked for no posts before this time, in epoch milliseconds. */
  postAfter?: number;
}

export interface OutboxListener {
  /** An alert has left the queue: the webhook has taken it, or refused it for good. */
  onWebhookAnswer(): void;
  /** The webhook cannot be reached for now. */
  onWebhookOutage(message: string): void;
  /** An alert was dropped to make room. */
  onOverflow(message: string): void;
  warn(message: string): void;
}

const RETRY_AFTER_MS = 5000;
const LONGEST_WAIT_MS = 3_600_000;
const MAX_ALERTS = 1000;
/** Keeps a queue of large groups well within the size of a state file. */
const MAX_CHANGES = 20_000;

function isOverfull(alerts: Alert[]): boolean {
  const changeCount = alerts.reduce((sum, { changes }) => sum + (changes?.length ?? 1), 0);
  return alerts.length > MAX_ALERTS || changeCount > MAX_CHANGES;
}

/** Posts alerts to the webhook in order, and keeps each until it is taken. */
export class Outbox {
  readonly #url: string;
  readonly #state: OutboxState;
  readonly #options: WebhookOptions & { listener: OutboxListener };
  #sending: Promise<void> | undefined;
  #retryAt = 0;
  #deadline = Infinity;

  constructor(url: string, state: OutboxState, options: WebhookOptions & { listener: OutboxListener }) {
    this.#url = url;
    this.#state = state;
    this.#options = options;
  }

  add(alert: Alert): void {
    const { undelivered } = this.#state;
    undelivered.push(alert);
    while (undelivered.length > 2 && isOverfull(undelivered)) {
      // The oldest may be on its way, so the one after it is dropped.
      undelivered.splice(1, 1);
      this.#options.listener.onOverflow("too many alerts are waiting for the webhook, so old ones are dropped");
    }
    this.#retryAt = 0;
    this.deliver();
  }

  /** Starts sending what is undelivered, unless that was tried a moment ago or the webhook asked us to wait. */
  deliver(): void {
    if (this.#state.undelivered.length === 0 || this.#sending) return;
    if (performance.now() < this.#retryAt || this.#askedWaitMs() > 0) return;
    this.#sending = this.#sendUndelivered().finally(() => {
      this.#sending = undefined;
    });
  }

  /** Sends what it can, but starts no request after `withinMs`. */
  async finish(withinMs: number): Promise<void> {
    this.#deadline = performance.now() + withinMs;
    this.deliver();
    await this.#sending;
    // A rate limit that ends in time is waited out.
    while (this.#state.postAfter !== undefined && this.#state.undelivered.length > 0) {
      const waitMs = this.#askedWaitMs();
      if (performance.now() + waitMs >= this.#deadline) return;
      await sleep(waitMs);
      await this.#sendUndelivered();
    }
  }

  #askedWaitMs(): number {
    const waitMs = (this.#state.postAfter ?? 0) - Date.now();
    // A longer wait means that the clock was set back.
    return waitMs > 0 && waitMs <= LONGEST_WAIT_MS ? waitMs : 0;
  }

  async #sendUndelivered(): Promise<void> {
    const { listener } = this.#options;
    while (performance.now() < this.#deadline) {
      const oldest = this.#state.undelivered[0];
      if (oldest === undefined) return;
      this.#retryAt = performance.now() + RETRY_AFTER_MS;
      this.#state.postAfter = undefined;
      const failure = await postAlert(this.#url, oldest, this.#options);
      if (failure && !failure.isPermanent) {
        this.#postpone(failure);
        return;
      }
      if (failure) listener.warn(`the webhook refused a change (${failure.reason}), which was dropped`);
      this.#state.undelivered.shift();
      listener.onWebhookAnswer();
    }
  }

  #postpone({ reason, retryAfter = 0 }: WebhookFailure): void {
    if (retryAfter > 0) {
      this.#state.postAfter = Date.now() + Math.min(1000 * retryAfter, LONGEST_WAIT_MS);
      this.#retryAt = 0;
    }
    this.#options.listener.onWebhookOutage(`cannot reach the webhook (${reason}); it will be tried again`);
  }
}
