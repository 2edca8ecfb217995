// Shares a count among threads. Each gives half of its tasks to whichever runs out.
import { setImmediate } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { WorkerPool } from "../../process/workers.ts";
import type { WorkerData, WorkerMessage } from "./count-worker.ts";
import { Scanner, type ScanSettings } from "./scanner.ts";
import { SharedState } from "./shared-state.ts";
import type { ThreadTally } from "./tally.ts";

interface ScanOptions {
  /** This thread is one of them. */
  threads: number;
  onCount?: (files: number) => void;
  signal?: AbortSignal;
}

interface ScanResult {
  /** What each thread found. */
  tallies: ThreadTally[];
  /** The last number that `onCount` was given. */
  files: number;
}

/** How long this thread scans before it lets signals, messages and drawing through. A smaller tree gets no workers. */
const YIELD_EVERY_MS = 8;
/** How often it looks at the signal and the live count while only workers are scanning. */
const POLL_EVERY_MS = 50;

/** Scans a tree on this thread and on workers. */
export async function scan(settings: ScanSettings, { threads, onCount, signal }: ScanOptions): Promise<ScanResult> {
  const shared = new SharedState();
  const scanner = await Scanner.create(settings, shared);
  const workerData: WorkerData = { settings, sharedBuffer: shared.buffer };
  const pool = new WorkerPool(new URL("count-worker.ts", import.meta.url), onMessage);
  const idleWorkers = new Set<Worker>();
  const busyWorkers = new Set<Worker>();
  const tallies: ThreadTally[] = [];

  function onMessage(message: WorkerMessage, worker: Worker): void {
    if ("tasks" in message) {
      scanner.addTasks(message.tasks);
      return;
    }
    tallies.push(message.tally);
    busyWorkers.delete(worker);
    idleWorkers.add(worker);
  }

  function giveTasksToIdleWorkers(): void {
    for (const worker of idleWorkers) {
      if (!scanner.hasSpareTasks) return;
      idleWorkers.delete(worker);
      busyWorkers.add(worker);
      worker.postMessage(scanner.takeHalfOfTasks());
    }
  }

  /** Scans until it is time to yield, or until a worker needs attention. */
  function scanBriefly(): void {
    const deadline = performance.now() + YIELD_EVERY_MS;
    while (scanner.hasWork) {
      scanner.step();
      if (idleWorkers.size > 0 && scanner.hasSpareTasks) return;
      const hasMessage = shared.takeMessagePosted();
      if (hasMessage || performance.now() >= deadline) return;
    }
  }

  scanner.addTasks([{ path: settings.root, level: 0, row: settings.root, ancestry: [] }]);
  try {
    while (scanner.hasWork || busyWorkers.size > 0) {
      giveTasksToIdleWorkers();
      shared.setWorkWanted(!scanner.hasWork || idleWorkers.size > 0);
      if (scanner.hasWork) {
        scanBriefly();
        if (scanner.hasWork && pool.size < threads - 1) pool.start(workerData);
        await setImmediate();
      } else {
        await pool.wait(POLL_EVERY_MS);
      }
      pool.throwIfCrashed();
      signal?.throwIfAborted();
      onCount?.(shared.filesFound);
    }
    return { tallies: [...tallies, scanner.takeTally()], files: shared.filesFound };
  } finally {
    scanner.close();
    pool.stop();
  }
}
