import { replaceFile } from "../../../fs/replace-file.ts";
import { reasonFor } from "../../../text/errors.ts";
import { formatCount } from "../../../text/units.ts";
import { Alerts, type AlertOptions, type NextRun } from "../alerts/alerts.ts";
import type { StateChange } from "../health/change.ts";
import { newHealth, updateHealth, type TargetHealth } from "../health/health.ts";
import { LogFile } from "../log/log-file.ts";
import { formatLogLine } from "../log/log-line.ts";
import type { Family, Probe } from "../probe/probe.ts";
import { PeriodicWrite } from "./periodic-write.ts";
import { Problems } from "./problems.ts";
import { metricsText } from "./prometheus.ts";
import { CRON_RUN_SECONDS, type Schedule } from "./schedule.ts";
import { saveState, statePathFor, type MonitorState } from "./state.ts";
import { watchedTargets } from "./watched.ts";

export interface RecordOptions extends AlertOptions {
  /** The file to append to. The state is kept beside it. */
  log?: string;
  /** The file to keep metrics in. */
  prometheus?: string;
  /** Failures in a row that mean down. Default 3. */
  downAfter?: number;
  /** Replies in a row that mean up again. Default 1. */
  upAfter?: number;
  family?: Family;
  /** Percent. With this or `maxLatency`, degraded periods are announced too. */
  maxLoss?: number;
  /** Seconds. */
  maxLatency?: number;
  /** Seconds that the run goes on for. */
  duration?: number;
  signal?: AbortSignal;
  /** Called for the monitor's own problems, such as a full disk: once for each, however long it lasts. */
  warn: (message: string) => void;
}

export interface RecordedProbe {
  probe: Probe;
  /** Its log line, with the line end. */
  line: string;
  /** The target's state after it. */
  state: TargetHealth["state"] | "degraded";
  change: StateChange | undefined;
}

const SAVE_EVERY_MS = 30_000;
const METRICS_EVERY_MS = 5000;
const ALERTS_EVERY_MS = 100;

/** Everything that follows from a probe: the log, the state, the alerts and the metrics. None of it stops the run. */
export class Recorder {
  readonly #targets: Set<string>;
  readonly #state: MonitorState;
  readonly #options: RecordOptions;
  readonly #schedule: Schedule;
  readonly #log: LogFile | undefined;
  readonly #problems: Problems;
  readonly #alerts: Alerts;
  readonly #stateFile = new PeriodicWrite(() => this.#saveState(), SAVE_EVERY_MS);
  readonly #metricsFile = new PeriodicWrite(() => this.#writeMetrics(), METRICS_EVERY_MS);
  #alertTimer: NodeJS.Timeout | undefined;

  constructor(targets: readonly string[], state: MonitorState, options: RecordOptions & { schedule: Schedule }) {
    this.#targets = new Set(targets);
    this.#state = state;
    this.#options = options;
    this.#schedule = options.schedule;
    this.#log = options.log === undefined ? undefined : new LogFile(options.log);
    this.#problems = new Problems(state.troubles, options.warn);
    this.#alerts = new Alerts(options, state, {
      onWebhookAnswer: () => {
        this.#problems.clear("webhook");
        this.#problems.clear("overflow");
        this.#stateFile.soon();
      },
      onOverflow: (message) => this.#problems.report("overflow", message),
      onGroupSent: () => this.#stateFile.soon(),
      watched: () => watchedTargets(this.#targets, state, options),
      onWebhookOutage: (message) => this.#problems.report("webhook", message),
      warn: options.warn,
    });
  }

  /** Saves the state before the first probe is recorded, which reserves this run's `{n}`s. */
  start({ foundHungRun }: { foundHungRun: boolean }): void {
    if (foundHungRun) this.#problems.report("hung", "an earlier run does not answer, so this one takes over");
    else this.#problems.clear("hung");
    this.#stateFile.now();
    this.#metricsFile.now();
    this.#alerts.sendDue();
    this.#alertTimer = setInterval(() => this.#alerts.sendDue(), ALERTS_EVERY_MS).unref();
  }

  record(probe: Probe): RecordedProbe {
    const line = formatLogLine(probe);
    this.#tryToWrite("log", () => this.#log?.append(line));
    this.#reportProbeError(probe);

    const health = this.#state.targets[probe.target] ?? newHealth();
    this.#state.targets[probe.target] = health;
    health.isHop = this.#targets.has(probe.target) ? undefined : true;
    const wasUnknown = health.state === "unknown";
    const change = updateHealth(health, probe, this.#options);
    if (change) {
      this.#alerts.announce(change);
      this.#stateFile.soon();
    }
    if (change || (wasUnknown && health.state === "up")) this.#metricsFile.soon();
    const state = health.state === "up" && health.degraded ? "degraded" : health.state;
    return { probe, line, state, change };
  }

  /** Keeps the hops that `--locate` found for the next run. */
  rememberPath(path: unknown): void {
    this.#state.path = path;
    this.#stateFile.now();
  }

  /** Leaves everything as the next run needs it, calls `handOver`, and only then waits for the user's commands. */
  async finish(handOver: () => void): Promise<void> {
    clearInterval(this.#alertTimer);
    await this.#alerts.finishSending(this.#nextRun());
    this.#reportLostAlerts();
    this.#metricsFile.finish();
    this.#stateFile.finish();
    handOver();
    await this.#alerts.finishHooks();
  }

  #reportLostAlerts(): void {
    const { log, warn } = this.#options;
    const { length } = this.#state.undelivered;
    if (log !== undefined || length === 0) return;
    warn(`${formatCount(length, "alert")} did not reach the webhook; --log keeps alerts for the next run`);
  }

  #nextRun(): NextRun {
    const { log, duration, signal } = this.#options;
    if (log === undefined) return signal?.aborted ? "stopped" : "none";
    if (signal?.aborted) return "stopped";
    return duration === CRON_RUN_SECONDS ? "expected" : "possible";
  }

  #reportProbeError({ target, status, reason }: Probe): void {
    const key = `probe ${target}`;
    const cannotProbe = status === "error" && reason !== "interrupted";
    if (cannotProbe) this.#problems.report(key, `cannot probe ${target}: ${reason}`);
    else this.#problems.clear(key);
  }

  #saveState(): void {
    const { log } = this.#options;
    if (log === undefined) return;
    const { counter, nextRound } = this.#schedule.successor();
    this.#state.counter = counter;
    this.#state.nextRound = nextRound;
    this.#tryToWrite("state", () => saveState(statePathFor(log), this.#state));
  }

  #writeMetrics(): void {
    const { prometheus } = this.#options;
    if (prometheus === undefined) return;
    const watched = watchedTargets(this.#targets, this.#state, this.#options);
    this.#tryToWrite("metrics", () => replaceFile(prometheus, metricsText(watched, this.#options.family)));
  }

  #tryToWrite(problemKey: string, write: () => void): void {
    try {
      write();
      this.#problems.clear(problemKey);
    } catch (error) {
      this.#problems.report(problemKey, reasonFor(error));
    }
  }
}
