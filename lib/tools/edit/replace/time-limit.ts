import { createContext, Script } from "node:vm";
import { errorCode, ToolError } from "../../../text/errors.ts";

const TIME_LIMIT_SECONDS = 30;

/** Made once, since a new context takes longer than a small file does. */
let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** A pattern can backtrack for years, and nothing but the VM's own watchdog can stop it. */
export function withTimeLimit<T>(work: () => T): T {
  runner ??= { script: new Script("work()"), context: createContext() };
  runner.context.work = work;
  try {
    return runner.script.runInContext(runner.context, { timeout: 1000 * TIME_LIMIT_SECONDS }) as T;
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new ToolError(`the pattern took more than ${TIME_LIMIT_SECONDS} s`);
  }
}
