import * as kit from "../lib/script/mod.ts";
import { flag, ROW_FORMATS, script, usageError, type Args, type Context, type RowFormat } from "../lib/script/mod.ts";
import { evaluateEachLine } from "../lib/tools/eval/each-line.ts";
import { evaluate, type Scope } from "../lib/tools/eval/evaluate.ts";
import { rowsOf } from "../lib/tools/eval/fields.ts";
import { expects, namesOfAll, parseProgram, type Names } from "../lib/tools/eval/parse.ts";
import { borrowedScope } from "../lib/tools/eval/scope.ts";
import { eachValueLine, plainItem, showValue } from "../lib/tools/eval/view.ts";

const NO_CODE = "give the code to run, in single quotes";
/** Code that names one of these can be told to stop. Other code is ended at once, even in a busy loop. */
const STOPPABLE_NAMES = ["$", "progress", "signal", "defer", "tempDir"];

const WHOLE_INPUT_NAMES = ["lines", "rows", "json", "csv", "stdin"];

const flags = {
  each: flag.toggle("Run CODE for each line, with the names under Each", { short: "e" }),
  begin: flag.text("Run this before the first line. It implies --each", { placeholder: "CODE" }),
  end: flag.text("Run this after the last line, and print its value", { placeholder: "CODE" }),
  separator: flag.text("Split fields and rows at SEP, not at white space", { short: "F", placeholder: "SEP" }),
  null: flag.toggle("Lines of input are separated by NUL", { short: "0" }),
  format: flag.choice("Print rows as table, tsv, csv, json or ndjson", ROW_FORMATS, { placeholder: "FORMAT" }),
  json: flag.toggle("Print the result as JSON, even if it is a string", { conflicts: ["format"] }),
  yes: flag.toggle("Answer yes to confirm()", { short: "y" }),
};

type EvalArgs = Args<["code", "args..."], typeof flags>;

/** What lib/mod.ts exports, with commas between. Only the build defines it, so from a checkout the library is always loaded. */
declare const LIBRARY_NAMES: string | undefined;

function needsLibrary(names: Set<string>): boolean {
  if (typeof LIBRARY_NAMES === "undefined") return true;
  // The text given to eval() may name anything.
  return ["toolshed", "eval", ...LIBRARY_NAMES.split(",")].some((name) => names.has(name));
}

async function libraryScope({ fail }: Context): Promise<Scope> {
  const toolshed = { ...(await import("../lib/mod.ts")) };
  // One file that cannot be read does not end a search.
  const searchFiles: typeof toolshed.searchFiles = (roots, pattern, options) =>
    toolshed.searchFiles(roots, pattern, { onError: fail, ...options });
  return { ...toolshed, toolshed, searchFiles };
}

async function scopeFor({ names }: Names, { args }: EvalArgs, context: Context): Promise<Scope> {
  const library = needsLibrary(names) ? await libraryScope(context) : {};
  let hasWarned = false;
  function warnOnce(message: string): void {
    if (!hasWarned) context.warn(message);
    hasWarned = true;
  }
  return { ...library, ...context, ...(await borrowedScope(names, warnOnce)), chalk: kit.stdoutColor, args };
}

/** The operands, where they are files to read and not values for the code. */
function filesToRead(code: Names, args: EvalArgs, isEach: boolean): string[] {
  // Code that assigns to `lines` is still given them, as in `lines = lines.slice(1)`.
  const readsInput = isEach || code.names.has("lines") || WHOLE_INPUT_NAMES.some((name) => expects(code, name));
  const usesArgs = code.names.has("args") || args.code.includes("process.argv");
  return readsInput && !usesArgs ? args.args : [];
}

/** The input is read only for code that mentions it, since it may never end. */
async function inputScope(code: Names, { separator }: EvalArgs, { stdin }: Context): Promise<Scope> {
  const scope: Scope = {};
  if (expects(code, "json")) scope.json = await stdin.json();
  if (expects(code, "csv")) scope.csv = await stdin.csv();
  const wantsRows = expects(code, "rows");
  const readsOtherwise = code.names.has("stdin") || "json" in scope || "csv" in scope;
  const wantsLines = code.names.has("lines") && !(code.ownNames.has("lines") && readsOtherwise);
  const lines = (wantsLines || wantsRows) && !stdin.isTerminal ? await stdin.lines() : [];
  if (wantsRows) scope.rows = rowsOf(lines, separator);
  return { ...scope, lines };
}

async function printValue(value: unknown, format: RowFormat | undefined, context: Context): Promise<void> {
  const shown = await showValue(value, { format, onTerminal: kit.stdoutIsTerminal });
  if ("text" in shown) {
    for await (const text of shown.text) await context.write(text);
    return;
  }
  const width = format === "table" ? Infinity : undefined;
  await context.report(shown.rows, { ...(shown.options as kit.ReportOptions<unknown>), width });
}

async function printEachValue(
  batches: AsyncIterable<unknown[]>,
  format: RowFormat | undefined,
  context: Context,
): Promise<void> {
  if (format === undefined) {
    for await (const values of batches) await context.write(values.map(eachValueLine).join(""));
    return;
  }
  const printer = new kit.RowPrinter({ format: format === "json" ? "ndjson" : format, width: Infinity });
  for await (const values of batches) {
    await printer.add(values.map(plainItem));
    await printer.flush();
  }
  await printer.end();
}

script({
  summary:
    "Run JavaScript or TypeScript, and print its last expression. CODE can use:\n" +
    "Input:   lines, rows, json, csv, stdin.text(), args\n" +
    "Each:    line, fields, numbers, index, file\n" +
    "Lists:   sum, countBy, groupBy, sortBy, maxBy, minBy, uniq\n" +
    "System:  $, glob, which, sleep, retry, chalk, fs, path, require\n" +
    "Library: every export of toolshed, and a script's context (print, progress ...)",
  usage: ["eval CODE [FILE... | ARG...]"],
  operands: ["code", "args..."],
  operandError: NO_CODE,
  flags,
  page: "docs/one-liners.md",
  examples: [
    ["eval -e 'numbers[8] >= 500' access.log", "Print the lines for which CODE is true"],
    ["eval 'countBy(rows, 0)' access.log*", "Count the lines by their first field"],
    ["eval json.version package.json", "Read a JSON file"],
    ["eval 'Object.keys(toolshed)'", "List what the library has"],
  ],
  async run(args, givenContext) {
    const { code, separator, null: nul } = args;
    const { signal, fail } = givenContext;
    const format = args.json ? "json" : args.format;
    if (code.trim() === "") throw usageError(NO_CODE);

    const program = await parseProgram(code);
    const begin = await parseProgram(args.begin ?? "", { hasValue: false });
    const end = args.end === undefined ? undefined : await parseProgram(args.end);
    const names = namesOfAll([begin, program, end ?? program]);
    const mentions = (name: string): boolean => expects(names, name);
    const isEach = args.each || args.begin !== undefined || end !== undefined;
    if (isEach && WHOLE_INPUT_NAMES.some(mentions)) throw usageError("with --each, use line and fields");
    if (mentions("chalk") || mentions("$")) kit.keepColors();

    const files = filesToRead(names, args, isEach);
    const context = { ...givenContext, stdin: kit.createStdin({ nul, signal, files }) };
    const scope = await scopeFor(names, args, context);
    if (!isEach) Object.assign(scope, await inputScope(names, args, context));
    if (!STOPPABLE_NAMES.some(mentions)) kit.leaveSignalsAlone();

    let value: unknown;
    async function* batches(): AsyncGenerator<unknown[]> {
      const options = { scope, files, separator, nul, signal, onError: fail };
      value = yield* evaluateEachLine({ begin, each: program, end }, options);
    }
    if (isEach) await printEachValue(batches(), format, context);
    else value = await evaluate(program, scope);
    await printValue(value, format, context);
    await kit.untilIdle();
  },
});
