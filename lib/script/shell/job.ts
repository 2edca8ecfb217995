// A `$` for a program that outlives its commands, such as a server.
import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { endProcesses } from "../../process/end.ts";
import { signalIfRunning } from "../../process/signal.ts";
import { announcements } from "./announce.ts";
import { createShell } from "./shell.ts";
import type { Shell } from "./types.ts";

/** How long output may still come after a command has exited. */
const LAST_OUTPUT_MS = 200;

/** A daemon that the command left behind keeps its pipes open. They are drained, so that its writes do not fail. */
function endWithoutPipes(child: ChildProcess): void {
  for (const pipe of [child.stdout, child.stderr] as (Socket | null)[]) {
    pipe?.removeAllListeners("data");
    pipe?.resume();
    pipe?.unref();
  }
  child.emit("close", child.exitCode, child.signalCode);
  child.removeAllListeners("close");
}

/** Each of its commands leads a process group, and is over when it exits. Their stderr is not passed on. */
export class Job {
  #stopping: AbortController | undefined;
  #shell: Shell | undefined;
  readonly #leaders: number[] = [];
  readonly #running = new Set<Promise<unknown>>();

  // These two are made on first use, since many jobs need neither.
  get signal(): AbortSignal {
    this.#stopping ??= new AbortController();
    return this.#stopping.signal;
  }

  get $(): Shell {
    const hooks = { ...announcements({ debug: false }), onSpawn: this.#watch.bind(this) };
    this.#shell ??= createShell({ signal: this.signal, quiet: true, detached: true }, hooks);
    return this.#shell;
  }

  /** Resolves when none of its commands is running. */
  async idle(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  /** Ends every process that its commands have started: with SIGTERM, and two seconds later with SIGKILL. */
  async stop(): Promise<void> {
    this.#stopping ??= new AbortController();
    this.#stopping.abort();
    await endProcesses((signal) => this.#leaders.filter((leader) => signalIfRunning(-leader, signal)).length > 0);
  }

  #watch(child: ChildProcess): void {
    if (child.pid === undefined) return;
    this.#leaders.push(child.pid);
    // After a turn of the event loop, the code that awaited it has started the next command, if there is one.
    const ended = new Promise((resolve) => child.once("close", () => setImmediate(resolve)));
    const forgotten: Promise<unknown> = ended.then(() => this.#running.delete(forgotten));
    this.#running.add(forgotten);
    child.once("exit", () => {
      // If we were held up, output may be waiting in the pipe: let it be read first.
      const timer = setTimeout(() => setImmediate(endWithoutPipes, child), LAST_OUTPUT_MS);
      child.once("close", () => clearTimeout(timer));
    });
  }
}
