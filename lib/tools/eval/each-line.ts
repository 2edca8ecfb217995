import { readInputs, type InputsOptions } from "../../fs/inputs.ts";
import { reasonFor, ToolError } from "../../text/errors.ts";
import { LONG_LINE_MIB, readLines, type LineBatch } from "../../text/lines.ts";
import { quote } from "../../text/quote.ts";
import { evaluate, explainFailure, functionSource, type Scope } from "./evaluate.ts";
import { fieldSplitter } from "./fields.ts";
import { numberIn } from "./numbers.ts";
import { expects, namesOfAll, type Program } from "./parse.ts";

/** The code for before the first line, for each line, and for after the last. */
export interface LinePrograms {
  begin: Program;
  each: Program;
  end: Program | undefined;
}

interface EachLineOptions extends InputsOptions {
  scope: Scope;
  /** With none, stdin is read. */
  files: string[];
  /** What `fields` are split at. Default: white space. */
  separator?: string;
  /** Lines end with NUL. */
  nul?: boolean;
}

type LineFunction = (line: string, fields?: string[], index?: number, numbers?: number[], file?: string) => unknown;

/** Code that names one of these may print for itself, so its values cannot wait for the end of a batch. */
const PRINTING_NAMES = ["console", "process", "print", "write", "report", "note", "info", "warn", "fail"];

function failureAt(file: string, lineNumber: number, cause: unknown): unknown {
  // The reader of stdout has gone, which is no fault of this line's.
  if (cause instanceof Error && cause.name === "ClosedPipeError") return cause;
  const error = explainFailure(cause);
  const where = file === "-" ? `line ${lineNumber}` : `${quote(file)}, line ${lineNumber}`;
  const hint = error instanceof ToolError ? error.hint : undefined;
  return new ToolError(`${where}: ${reasonFor(error)}`, { hint, cause });
}

/** In awk a variable starts as 0. */
function withBeginHint(error: unknown, { ownNames, endsInAssignment }: Program): unknown {
  const name = error instanceof ReferenceError ? error.message.replace(" is not defined", "") : "";
  const hint = `Give it a first value, as in --begin '${name}=0'`;
  const isVariable = ownNames.has(name) || (name !== "" && endsInAssignment);
  return isVariable ? new ToolError(reasonFor(error), { hint, cause: error }) : error;
}

/** Runs `begin`, and returns the other two as functions that were made inside it, and so share its variables. */
async function start({ begin, each, end = each }: LinePrograms, scope: Scope): Promise<LineFunction[]> {
  const { ownNames } = namesOfAll([begin, each, end]);
  // A variable of the code's own that has one of these names must last from line to line.
  const optional = ["numbers", "file"].map((name) => (ownNames.has(name) ? `toolshed$${name}` : name));
  const parameters = ["line", "fields", "index", ...optional];
  const sources = [each, end].map((program) => functionSource(program, scope, parameters));

  const functions: LineFunction[] = [];
  const body = `toolshed$functions.push(${sources.join(", ")});${begin.body}`;
  await evaluate({ ...begin, body }, { ...scope, toolshed$functions: functions });
  return functions;
}

/**
 * Runs the code for each line as it arrives, and yields batches of the values to print. `true` gives the line, and so
 * does a RegExp that matches it. It returns the value of `end`.
 */
export async function* evaluateEachLine(
  programs: LinePrograms,
  { scope, files, separator, nul, signal, onError }: EachLineOptions,
): AsyncGenerator<unknown[], unknown> {
  const { begin, each, end } = programs;
  const names = namesOfAll([begin, each, end ?? each]);
  const wantsNumbers = expects(names, "numbers");
  const split = names.names.has("fields") || wantsNumbers ? fieldSplitter(separator) : undefined;
  const mayPrint = PRINTING_NAMES.some((name) => names.names.has(name));
  // A running total is of no interest where the last one is about to be printed.
  const showsValues = !(end && each.endsInAssignment);
  const [runEach, runEnd] = await start(programs, scope);
  let index = 0;
  let last = { line: "", file: "-" };

  function call(run: LineFunction, line: string, file: string): unknown {
    const fields = split?.(line);
    return run(line, fields, index, wantsNumbers ? fields!.map(numberIn) : undefined, file);
  }

  async function* batchesOf(
    bytes: AsyncIterable<Uint8Array>,
    file: string,
  ): AsyncGenerator<LineBatch & { file: string }> {
    for await (const batch of readLines(bytes, { nul, maxMiB: LONG_LINE_MIB })) yield { ...batch, file };
  }

  for await (const { lines, firstLineNumber, file } of readInputs(files, batchesOf, { signal, onError })) {
    const firstIndex = index;
    let values: unknown[] = [];
    for (const line of lines) {
      let value: unknown;
      let waited = false;
      try {
        value = call(runEach!, line, file);
        if (value instanceof Promise) {
          value = await value;
          waited = true;
        }
      } catch (error) {
        signal?.throwIfAborted();
        yield values;
        throw failureAt(file, firstLineNumber + index - firstIndex, withBeginHint(error, each));
      }
      index++;

      if (!showsValues) value = undefined;
      if (value instanceof RegExp) value = line.search(value) !== -1;
      if (value === true) values.push(line);
      else if (value !== false && value !== null && value !== undefined) values.push(value);
      if (waited || mayPrint) {
        yield values;
        values = [];
        signal?.throwIfAborted();
      }
    }
    last = { line: lines.at(-1)!, file };
    yield values;
  }

  try {
    return end && (await call(runEnd!, last.line, last.file));
  } catch (error) {
    throw explainFailure(error);
  }
}
