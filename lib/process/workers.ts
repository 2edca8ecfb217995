import type * as ChildProcess from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type * as WorkerThreads from "node:worker_threads";
import type { Worker } from "node:worker_threads";

/** Whether this runtime loads a `.ts` file by itself, as Deno and Node 24 do. */
export function runsTypeScript(): boolean {
  return "Deno" in globalThis || Boolean((process.features as { typescript?: unknown }).typescript);
}

/** By the worker's path. Undefined for one that could not be bundled. */
const bundles = new Map<string, string | undefined>();

/**
 * A worker and all that it imports, as one script. esbuild's own program makes it in a few milliseconds, where
 * loading tsx would cost each thread a few hundred. Nothing is saved, so nothing can be stale.
 */
function bundleWorker(source: URL): string | undefined {
  const require = createRequire(source);
  const { execFileSync } = require("node:child_process") as typeof ChildProcess;
  const url = JSON.stringify(source.href);
  const words = [
    fileURLToPath(source),
    "--bundle",
    "--platform=node",
    "--packages=external",
    `--target=node${process.versions.node}`,
    "--supported:dynamic-import=false",
    `--define:import.meta.url=${url}`,
  ];
  try {
    const esbuild = require.resolve("esbuild/bin/esbuild");
    const code = execFileSync(esbuild, words, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
    return `(function (require) {${code}\n})(require("node:module").createRequire(${url}));`;
  } catch {
    // tsx takes over, and reports any mistake in the source.
    return undefined;
  }
}

/** `new URL("NAME-worker.ts", import.meta.url)`. In its place, `toolshed bundle` puts the worker's code. */
type WorkerSource = URL | string;

/** Starts the `*-worker.ts` file at `source`, or the file built from it when running from the package. */
function startWorker(source: WorkerSource, workerData: unknown): Worker {
  // Loaded here, since a small job never needs a thread.
  const { Worker } = createRequire(import.meta.url)("node:worker_threads") as typeof WorkerThreads;
  // The parent's flags, such as --input-type, would stop a worker from loading.
  const options = { workerData, execArgv: [] };
  if (typeof source === "string") return new Worker(source, { ...options, eval: true });
  const path = fileURLToPath(source);
  const built = path.replace(/\.ts$/, ".cjs");
  if (existsSync(built)) return new Worker(built, options);
  if (runsTypeScript()) return new Worker(source, options);

  if (!bundles.has(path)) bundles.set(path, bundleWorker(source));
  const bundle = bundles.get(path);
  if (bundle !== undefined) return new Worker(bundle, { ...options, eval: true });

  // On Node 20, tsx's hooks do not reach into workers.
  const tsx = createRequire(source).resolve("tsx/cjs");
  const bootstrap = `require(${JSON.stringify(tsx)}); require(${JSON.stringify(path)});`;
  return new Worker(bootstrap, { ...options, eval: true });
}

/** Worker threads that run one file. It is the one place where they are started, found to have crashed, and stopped. */
export class WorkerPool<Message> {
  readonly #source: WorkerSource;
  readonly #onMessage: (message: Message, worker: Worker) => void;
  readonly #workers: Worker[] = [];
  #crash: Error | undefined;
  #stopped = false;
  #wake: (() => void) | undefined;

  constructor(source: WorkerSource, onMessage: (message: Message, worker: Worker) => void) {
    this.#source = source;
    this.#onMessage = onMessage;
  }

  get size(): number {
    return this.#workers.length;
  }

  /** Adds a worker, which finds `data` in its `workerData`. */
  start(data?: unknown): Worker {
    const worker = startWorker(this.#source, data);
    worker.on("message", (message: Message) => {
      this.#onMessage(message, worker);
      this.#wake?.();
    });
    worker.on("error", (error) => this.#onCrash(error));
    worker.on("exit", (code) => {
      if (code !== 0) this.#onCrash(new Error(`a worker thread exited with ${code}`));
    });
    this.#workers.push(worker);
    return worker;
  }

  /** Waits until a worker posts a message or `timeoutMs` have passed. Throws if a worker has crashed. */
  async wait(timeoutMs?: number): Promise<void> {
    this.throwIfCrashed();
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      if (timeoutMs !== undefined) timer = setTimeout(resolve, timeoutMs);
    });
    clearTimeout(timer);
    this.throwIfCrashed();
  }

  throwIfCrashed(): void {
    if (this.#crash) throw this.#crash;
  }

  /** Ends every worker, whatever it is doing. Safe to call again. */
  stop(): void {
    this.#stopped = true;
    for (const worker of this.#workers) void worker.terminate();
  }

  #onCrash(error: Error): void {
    if (this.#stopped) return;
    this.#crash ??= error;
    this.#wake?.();
  }
}
