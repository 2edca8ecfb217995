import type { ByteSource } from "../../text/decode.ts";
import { reasonFor, ToolError } from "../../text/errors.ts";
import { LONG_LINE_MIB, readLines } from "../../text/lines.ts";
import { compile, explainFailure, type Scope } from "./evaluate.ts";
import { fieldSplitter } from "./fields.ts";
import type { Program } from "./parse.ts";

interface EachLineOptions {
  scope: Scope;
  /** What `fields` are split at. Default: white space. */
  separator?: string;
  /** Lines end with NUL. */
  nul?: boolean;
  signal?: AbortSignal;
}

/** Code that names one of these may print for itself, so its values cannot wait for the end of a batch. */
const PRINTING_NAMES = ["console", "process", "print", "write", "report", "note", "info", "warn", "fail"];

function failureAt(lineNumber: number, cause: unknown): unknown {
  // The reader of stdout has gone, which is no fault of this line's.
  if (cause instanceof Error && cause.name === "ClosedPipeError") return cause;
  const error = explainFailure(cause);
  const hint = error instanceof ToolError ? error.hint : undefined;
  return new ToolError(`line ${lineNumber}: ${reasonFor(error)}`, { hint, cause });
}

/** Runs the program for each line as it arrives, and yields batches of the values to print. `true` gives the line. */
export async function* evaluateEachLine(
  program: Program,
  source: ByteSource,
  { scope, separator, nul, signal }: EachLineOptions,
): AsyncGenerator<unknown[]> {
  const run = compile(program, scope, ["line", "fields", "index"]);
  const split = program.names.has("fields") ? fieldSplitter(separator) : undefined;
  const mayPrint = PRINTING_NAMES.some((name) => program.names.has(name));
  let index = 0;

  for await (const { lines } of readLines(source, { nul, maxMiB: LONG_LINE_MIB })) {
    let values: unknown[] = [];
    for (const line of lines) {
      let value: unknown;
      let waited = false;
      try {
        value = run(line, split?.(line), index);
        if (value instanceof Promise) {
          value = await value;
          waited = true;
        }
      } catch (error) {
        signal?.throwIfAborted();
        yield values;
        throw failureAt(index + 1, error);
      }
      index++;

      if (value === true) values.push(line);
      else if (value !== false && value !== null && value !== undefined) values.push(value);
      if (waited || mayPrint) {
        yield values;
        values = [];
        signal?.throwIfAborted();
      }
    }
    yield values;
  }
}
