// Whether the script has been told to stop, and how long it then has.
import { setMaxListeners } from "node:events";

/** The context's `signal`. It is aborted by a signal, or when the reader of stdout has gone. */
export const interruption = new AbortController();
/** What stops the script's commands and loops: an interruption, or else an error that ends the script. */
export const stopping = new AbortController();
interruption.signal.addEventListener("abort", () => stopping.abort(interruption.signal.reason));
// Each running command listens, and a script may run hundreds at once.
setMaxListeners(0, interruption.signal, stopping.signal);

let allowedMs = 5000;

export function timeToStopMs(): number {
  return allowedMs;
}

/** After a signal a script has five seconds to finish. This gives it more. A second signal still ends it at once. */
export function allowTimeToStop(seconds: number): void {
  allowedMs += 1000 * seconds;
}
