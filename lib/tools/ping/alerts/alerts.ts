import { setTimeout as sleep } from "node:timers/promises";
import { isDownOrDegraded, type StateChange } from "../health/change.ts";
import type { TargetHealth } from "../health/health.ts";
import { DEFAULTS, type Timing } from "../probe/probe.ts";
import { AlertGroups, windowSecondsFor, type AlertGroup } from "./groups.ts";
import { runHook } from "./hooks.ts";
import type { Alert } from "./message.ts";
import { Outbox, type OutboxListener, type OutboxState } from "./outbox.ts";
import type { WebhookOptions } from "./webhook.ts";

export interface AlertOptions extends WebhookOptions, Partial<Timing> {
  /** A shell command to run when a target goes down, or is degraded. */
  onDown?: string;
  /** A shell command to run when that ends. */
  onUp?: string;
  /** A URL to post each change to. */
  webhook?: string;
  /** Make one alert of changes that come together. */
  groupAlerts?: boolean;
  /** Takes the lines that the commands print, in place of stderr. */
  onHookOutput?: (line: string) => void;
}

/** The alerts' part of the saved state, which they keep up to date. */
export interface AlertState extends OutboxState {
  /** Changes that wait for others of the same incident, oldest first. */
  groups?: AlertGroup[];
}

interface AlertListener extends OutboxListener {
  /** The targets that are being probed. */
  watched(): Map<string, TargetHealth>;
  /** A group has been announced, so the state has changed. */
  onGroupSent(): void;
}

/** Whether a later run will take over the saved state. After a `stopped` run, one may, but not soon. */
export type NextRun = "expected" | "possible" | "stopped" | "none";

/** At the end of a run, no new request is started after this long. The next run can send the rest. */
const FINISH_WITHIN_MS = 1000;
const LAST_CHANCE_MS = 10_000;
/** Starting a program blocks the probes for a moment, so hundreds are not started at once. */
const HOOK_SPACING_MS = 10;

export function hasAlerts({ onDown, onUp, webhook }: AlertOptions): boolean {
  return onDown !== undefined || onUp !== undefined || webhook !== undefined;
}

function epochNow(): number {
  return Date.now() / 1000;
}

/** Tells the user's commands and webhook of each change, in order, without holding up the probes. */
export class Alerts {
  readonly #options: AlertOptions;
  readonly #listener: AlertListener;
  readonly #groups: AlertGroups;
  readonly #outbox: Outbox | undefined;
  /** For each target, a promise that settles when the last of its commands has ended. Groups share one. */
  readonly #lastHooks = new Map<string, Promise<void>>();
  #nextHookAt = 0;

  constructor(options: AlertOptions, state: AlertState, listener: AlertListener) {
    const { webhook, interval = DEFAULTS.interval, timeout = DEFAULTS.timeout } = options;
    this.#options = options;
    this.#listener = listener;
    state.groups ??= [];
    this.#groups = new AlertGroups(state.groups, windowSecondsFor({ interval, timeout }));
    if (webhook !== undefined) this.#outbox = new Outbox(webhook, state, { ...options, listener });
  }

  announce(change: StateChange): void {
    if (!hasAlerts(this.#options)) return;
    if (this.#options.groupAlerts) this.#groups.add(change, epochNow());
    else this.#send(change);
  }

  /** Sends what has waited long enough. Call it several times a second. */
  sendDue(): void {
    if (!this.#groups.isEmpty) {
      const watched = this.#listener.watched();
      const { groupAlerts } = this.#options;
      this.#sendGroups(groupAlerts ? this.#groups.takeDue(watched, epochNow()) : this.#groups.takeAll(watched));
    }
    this.#outbox?.deliver();
  }

  async finishSending(nextRun: NextRun): Promise<void> {
    this.#finishGroups(nextRun);
    await this.#outbox?.finish(nextRun === "none" ? LAST_CHANCE_MS : FINISH_WITHIN_MS);
  }

  async finishHooks(): Promise<void> {
    await Promise.all(this.#lastHooks.values());
  }

  #finishGroups(nextRun: NextRun): void {
    const watched = this.#listener.watched();
    if (nextRun === "expected") {
      this.sendDue();
    } else if (nextRun === "possible") {
      this.#sendGroups(this.#groups.takeSettled(watched, epochNow()));
      if (!this.#groups.isEmpty) this.#listener.warn("targets are still changing, so an alert waits for the next run");
    } else {
      this.#sendGroups(this.#groups.takeAll(watched));
    }
  }

  #sendGroups(alerts: Alert[]): void {
    for (const alert of alerts) this.#send(alert);
    if (alerts.length > 0) this.#listener.onGroupSent();
  }

  #send(alert: Alert): void {
    const command = isDownOrDegraded(alert) ? this.#options.onDown : this.#options.onUp;
    if (command !== undefined) this.#queueHook(command, alert);
    this.#outbox?.add(alert);
  }

  #queueHook(command: string, alert: Alert): void {
    const key = alert.changes ? "" : alert.target;
    const previous = this.#lastHooks.get(key) ?? Promise.resolve();
    const finished = previous.then(async () => {
      const waitMs = Math.max(0, this.#nextHookAt - performance.now());
      this.#nextHookAt = performance.now() + waitMs + HOOK_SPACING_MS;
      await sleep(waitMs);
      const failure = await runHook(command, alert, { onOutput: this.#options.onHookOutput });
      if (failure !== undefined) this.#listener.warn(failure);
    });
    this.#lastHooks.set(key, finished);
  }
}
