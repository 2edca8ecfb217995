import * as kit from "../lib/script/mod.ts";
import { flag, ROW_FORMATS, script, usageError, type Args, type Context, type RowFormat } from "../lib/script/mod.ts";
import { evaluateEachLine } from "../lib/tools/eval/each-line.ts";
import { evaluate, type Scope } from "../lib/tools/eval/evaluate.ts";
import { rowsOf } from "../lib/tools/eval/fields.ts";
import type { Program } from "../lib/tools/eval/parse.ts";
import { borrowedScope } from "../lib/tools/eval/scope.ts";
import { eachValueLine, plainItem, showValue } from "../lib/tools/eval/view.ts";

const NO_CODE = "give the code to run, in single quotes";
/** Code that names one of these can be told to stop. Other code is ended at once, even in a busy loop. */
const STOPPABLE_NAMES = ["$", "progress", "signal", "defer", "tempDir"];

const flags = {
  each: flag.toggle("Run CODE for each line of stdin, with line, fields and index set", { short: "e" }),
  separator: flag.text("Split fields and rows at SEP, not at white space", { short: "F", placeholder: "SEP" }),
  null: flag.toggle("Lines on stdin are separated by NUL", { short: "0" }),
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

async function scopeFor({ names }: Program, { args }: EvalArgs, context: Context): Promise<Scope> {
  const library = needsLibrary(names) ? await libraryScope(context) : {};
  return { ...library, ...context, ...(await borrowedScope(names)), chalk: kit.stdoutColor, args };
}

/** `lines` and `rows`. Stdin is read only for code that mentions them, since it may never end. */
async function inputScope({ names, ownNames }: Program, { separator }: EvalArgs, { stdin }: Context): Promise<Scope> {
  const wantsRows = names.has("rows") && !ownNames.has("rows");
  const wantsLines = names.has("lines") && !(ownNames.has("lines") && names.has("stdin"));
  const lines = (wantsLines || wantsRows) && !stdin.isTerminal ? await stdin.lines() : [];
  return wantsRows ? { lines, rows: rowsOf(lines, separator) } : { lines };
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
    "Run JavaScript or TypeScript, and print its last expression. CODE can use these names:\n" +
    "Input:   args, lines, rows, stdin.text(), stdin.json(), stdin.csv()\n" +
    "Lists:   sum, countBy, groupBy, sortBy, uniq\n" +
    "System:  $, glob, which, sleep, retry, chalk, fs, path, require\n" +
    "Library: every export of toolshed, and a script's context (print, progress ...)",
  usage: ["toolshed eval CODE [ARG...]"],
  operands: ["code", "args..."],
  operandError: NO_CODE,
  flags,
  examples: [
    ["toolshed eval -e 'fields[8] >= 500' < access.log", "Print the lines for which CODE is true"],
    ["toolshed eval 'countBy(rows, 0)' < access.log", "Count the lines by their first field"],
    [`toolshed eval 'searchFiles("/etc", "timeout")'`, "Search the text of files"],
    ["toolshed eval 'Object.keys(toolshed)'", "List what the library has"],
  ],
  async run(args, givenContext) {
    const { code, each, separator, null: nul } = args;
    const { signal } = givenContext;
    const context = { ...givenContext, stdin: kit.createStdin({ nul, signal }) };
    const format = args.json ? "json" : args.format;
    if (code.trim() === "") throw usageError(NO_CODE);

    const { parseProgram } = await import("../lib/tools/eval/parse.ts");
    const program = await parseProgram(code);
    const mentions = (name: string): boolean => program.names.has(name) && !program.ownNames.has(name);
    if (each && ["lines", "rows", "stdin"].some(mentions)) throw usageError("with --each, use line and fields");
    const readsLikeAwk = each || mentions("rows") || mentions("stdin");
    if (readsLikeAwk && args.args.length > 0 && !program.names.has("args")) {
      throw usageError("the code does not use args", "To have it read a file, put < before the file's name");
    }
    if (mentions("chalk") || mentions("$")) kit.keepColors();

    const scope = await scopeFor(program, args, context);
    if (!each) Object.assign(scope, await inputScope(program, args, context));
    if (!STOPPABLE_NAMES.some(mentions)) kit.leaveSignalsAlone();

    if (each) {
      const batches = evaluateEachLine(program, context.stdin.bytes(), { scope, separator, nul, signal });
      await printEachValue(batches, format, context);
    } else {
      await printValue(await evaluate(program, scope), format, context);
    }
    await kit.untilIdle();
  },
});
