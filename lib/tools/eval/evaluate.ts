import { types } from "node:util";
import { reasonFor, ToolError, UsageError } from "../../text/errors.ts";
import { newFunction } from "./new-function.ts";
import type { Program } from "./parse.ts";

export type Scope = Record<string, unknown>;

/** Those that return a promise without being async functions. */
const OTHER_PROMISE_CALLS = ["stdin.text", "stdin.json", "stdin.csv", "stdin.lines", "glob", "which", "retry"];

/** `stdin.json().name` would be undefined, and print nothing. */
function refuseMissingAwait({ unawaitedCalls, ownNames }: Program, scope: Scope): void {
  for (const call of unawaitedCalls) {
    const givesPromise = OTHER_PROMISE_CALLS.includes(call) || types.isAsyncFunction(scope[call]);
    if (!givesPromise || types.isGeneratorFunction(scope[call]) || ownNames.has(call)) continue;
    throw new UsageError(`${call}() gives a promise, which must be awaited`, { hint: `Write (await ${call}(...))` });
  }
}

/** The source of the program as a function of `parameters`. It may declare any name afresh. */
export function functionSource(program: Program, scope: Scope, parameters: string[] = []): string {
  refuseMissingAwait(program, scope);
  // A function that is called for every line is much faster if it is not async.
  return `${program.awaits ? "async" : ""} (${parameters.join(", ")}) => {{${program.body}\n}}`;
}

/** The program as a function, with the names in `scope` at hand. */
export function compile(program: Program, scope: Scope): () => unknown {
  const source = `return ${functionSource(program, scope)}`;
  try {
    const withScope = newFunction(Object.keys(scope), source);
    return withScope(...Object.values(scope)) as () => unknown;
  } catch (cause) {
    throw new UsageError(`the code is not valid JavaScript: ${reasonFor(cause)}`, { cause });
  }
}

/** What the code threw, in the words to show for it. */
export function explainFailure(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if (/^(line|fields|numbers|index) is not defined$/.test(error.message)) {
    return new ToolError(error.message, { hint: "To run the code for each line, add --each", cause: error });
  }
  // Node's own message says which call failed, and on which file.
  if ("syscall" in error) return new ToolError(error.message, { cause: error });
  if (!("exitCode" in error && "stderr" in error)) return error;
  // The command is on the user's own command line, and its stderr has been shown.
  const ending = error.exitCode === null ? error.message : `a command exited with ${Number(error.exitCode)}`;
  return new ToolError(ending, { cause: error });
}

/** Runs the program once, and resolves to its last value. */
export async function evaluate(program: Program, scope: Scope): Promise<unknown> {
  const run = compile(program, scope);
  try {
    return await run();
  } catch (error) {
    throw explainFailure(error);
  }
}
