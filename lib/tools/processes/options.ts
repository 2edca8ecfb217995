import { inspect } from "node:util";
import { UsageError, type FailureOptions } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";

/** The options of `findProcesses` and of `stopProcesses`. They take the same ones, so one object can go to both. */
export interface ProcessOptions extends FailureOptions {
  /** Match the whole command line, and not just the program's name. */
  full?: boolean;
  /** The text must be the whole name, or with `full` the whole command line. */
  exact?: boolean;
  /** Only this user's processes, by name or number. */
  user?: string;
  /** The signal to send first. Default `SIGTERM`. */
  first?: NodeJS.Signals;
  /** Seconds before KILL. Default 5 after TERM. After another signal, such as HUP, there is no KILL unless this is set. */
  grace?: number;
  /** Send no signal. A process that was found with this is never signalled. */
  dryRun?: boolean;
  /** Stops the work when it is aborted. To choose the signal that is sent, use `first`. */
  signal?: AbortSignal;
}

/** The options of `findProcesses`, which matches by `full` and `user`. */
export type FindProcessesOptions = ProcessOptions;

/** The options of `stopProcesses`, which only checks `full` and `user`. */
export type StopOptions = ProcessOptions;

const PROCESS_KEYS: OptionKeys<ProcessOptions> = {
  full: true,
  exact: true,
  user: true,
  first: true,
  grace: true,
  dryRun: true,
  signal: true,
  onError: true,
};

/** Refuses unknown options, and the mistakes in known ones that would end in a harsher signal than was meant. */
export function checkOptions(functionName: string, options: ProcessOptions): void {
  refuseUnknownOptions(functionName, options, PROCESS_KEYS);
  const { signal, grace = 0 } = options;
  if (typeof signal === "string" || typeof signal === "number") {
    throw new UsageError(`signal takes an AbortSignal, not ${inspect(signal)}, so nothing was done`, {
      hint: 'To choose the signal that is sent, use first, as in first: "SIGHUP"',
    });
  }
  if (Number.isNaN(Number(grace))) {
    throw new UsageError(`grace takes a number of seconds, not ${inspect(grace)}, so nothing was done`);
  }
}
