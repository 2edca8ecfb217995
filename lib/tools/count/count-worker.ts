// A worker thread of `scan`. It is sent lists of tasks.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { Scanner, type ScanSettings, type Task } from "./scanner.ts";
import { SharedState } from "./shared-state.ts";
import type { ThreadTally } from "./tally.ts";

export interface WorkerData {
  settings: ScanSettings;
  sharedBuffer: SharedArrayBuffer;
}

/** Tasks for another thread, or a tally, which also means that the worker has nothing to do. */
export type WorkerMessage = { tasks: Task[] } | { tally: ThreadTally };

async function serve(port: MessagePort, { settings, sharedBuffer }: WorkerData): Promise<void> {
  const shared = new SharedState(sharedBuffer);
  const scanner = await Scanner.create(settings, shared);

  function post(message: WorkerMessage): void {
    port.postMessage(message);
    shared.setMessagePosted();
  }

  port.on("message", (tasks: Task[]) => {
    scanner.addTasks(tasks);
    while (scanner.hasWork) {
      scanner.step();
      if (!scanner.hasSpareTasks) continue;
      const isWorkWanted = shared.takeWorkRequest();
      if (isWorkWanted) post({ tasks: scanner.takeHalfOfTasks() });
    }
    post({ tally: scanner.takeTally() });
  });

  // An empty tally says that this worker is ready.
  post({ tally: scanner.takeTally() });
}

if (parentPort) void serve(parentPort, workerData as WorkerData);
