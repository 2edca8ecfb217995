// The reference is kept in the built types, so that users need not list Node's in their own tsconfig.
/// <reference types="node" preserve="true" />
// "toolshed/script": the kit that every tool is written on.

export { command, script } from "./script.ts";
export { $, print } from "./top-level.ts";
export { flag, type Flag, type FlagOptions } from "./flag.ts";
export type { Args, Command } from "./spec.ts";
export type { ValueKind } from "./value-kinds.ts";

export type { Context } from "./context.ts";
export type { Bar } from "./display/bar.ts";
export type { LiveLine } from "./display/live.ts";
export type { Progress } from "./progress.ts";
export { isCommandError } from "./shell/is-command-error.ts";
export type { CommandError, CommandResult, PipedStream, RunningCommand, Shell, ShellOptions } from "./shell/types.ts";
export { createStdin, type Stdin } from "./stdin.ts";

// Errors
export { commandWords, usageError } from "./command-line/words.ts";
export { ToolError, UsageError } from "../text/errors.ts";

// Rows
export type { Column } from "./rows/column.ts";
export { ROW_FORMATS, type RowFormat } from "./rows/formats.ts";
export { RowPrinter, type ReportOptions } from "./rows/printer.ts";
export { tableLines } from "./rows/table.ts";

// Text for messages and views
export { isWebUrl } from "../net/http.ts";
export { retryMessage } from "../net/retry.ts";
export { toJson } from "../text/json.ts";
export { printable, quote, shellQuote } from "../text/quote.ts";
export { formatBytes, formatCount, formatDuration, formatNumber } from "../text/units.ts";
export {
  stderrColor,
  stderrIsTerminal,
  stdoutColor,
  stdoutIsTerminal,
  terminalColumns,
  terminalRows,
} from "./terminal.ts";

// Input and output files, where "-" is stdin or stdout
export { fileLines, openInput } from "../fs/input.ts";
export { refuseToOverwrite, type OwnOutput } from "../fs/own-output.ts";
export { statIfPossible } from "../fs/stat.ts";
export { ignoreClosedPipe, keepColors, saveOutput, stdoutFile } from "./stdout.ts";

// The process
export { leaveSignalsAlone, untilIdle } from "./exit.ts";
export { allowTimeToStop } from "./stopping.ts";
export { commandToRun } from "./self.ts";
export { runInForeground, type ForegroundOptions } from "./shell/foreground.ts";
