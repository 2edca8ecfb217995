import type { Action } from "./action.ts";
import { HttpError } from "./reply.ts";

/** What one call is given, and how to end it. */
export interface Call {
  context: unknown;
  /** Aborts the context's signal, and resolves when its commands have been killed. */
  stop(): Promise<void>;
  /** Resolves when none of its commands is running. */
  idle(): Promise<void>;
}

interface Waiter {
  start(): void;
  refuse(error: HttpError): void;
}

function stopping(): HttpError {
  return new HttpError(503, "The server is stopping, so the action was not run");
}

/** Runs one action's calls, within its limits. */
export class Runner {
  readonly action: Action;
  readonly #newCall: () => Call;
  readonly #waiting: Waiter[] = [];
  #running = 0;
  #onIdle: (() => void) | undefined;

  constructor(action: Action, newCall: () => Call) {
    this.action = action;
    this.#newCall = newCall;
  }

  /** Takes a place for one call of `run`, or throws at once. If the call must wait, it returns what to wait for. */
  takeTurn(): Promise<void> | undefined {
    const { concurrency, queue } = this.action;
    if (this.#onIdle) throw stopping();
    if (this.#running < concurrency) {
      this.#running++;
      return undefined;
    }
    if (this.#waiting.length >= queue) throw new HttpError(429, "The action is busy, and its queue is full");
    return new Promise((start, refuse) => this.#waiting.push({ start, refuse }));
  }

  /** For a call whose turn has come. Resolves to what the action returns. */
  run(vars: Record<string, unknown>): Promise<unknown> {
    const { timeout } = this.action;
    const call = this.#newCall();
    return new Promise((resolve, reject) => {
      let state: "running" | "finished" | "timed out" = "running";
      let timer: NodeJS.Timeout | undefined;
      const timeOut = (): void => {
        state = "timed out";
        reject(new HttpError(504, `The action was stopped after ${timeout} s`));
        void call.stop().then(() => this.#release());
      };
      // An action that waits for nothing has finished by then, and a timer is a good part of what it would cost.
      process.nextTick(() => {
        if (state === "running") timer = setTimeout(timeOut, 1000 * timeout);
      });

      // Commands may outlast the action, as when one of several fails. They keep its turn, and its time limit.
      const finish = async (): Promise<void> => {
        await call.idle();
        if (state === "timed out") return;
        state = "finished";
        clearTimeout(timer);
        this.#release();
      };
      const run = async (): Promise<unknown> => await this.action.run(vars as never, call.context as never);
      void run().then(resolve, reject).then(finish);
    });
  }

  /** Refuses the calls that are waiting, and resolves when those that are running have ended. */
  finish(): Promise<void> {
    for (const waiter of this.#waiting.splice(0)) waiter.refuse(stopping());
    return new Promise((resolve) => {
      this.#onIdle = resolve;
      if (this.#running === 0) resolve();
    });
  }

  #release(): void {
    const next = this.#waiting.shift();
    if (next) next.start();
    else this.#running--;
    if (this.#running === 0) this.#onIdle?.();
  }
}
