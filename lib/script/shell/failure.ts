// zx's message for a failed command is several lines long, and does not say which command it was.
import { existsSync } from "node:fs";
import type { ProcessOutput } from "zx/core";
import { reasonFor } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import type { Settings } from "./options.ts";

const LONGEST_SHOWN = 200;
const SHOWN_LINES = 5;
const COLOR_CODES = /\x1b\[[\d;]*[mK]/g;

/** What the kit knows about an error from `$`. */
export interface Failure {
  /** The command was stopped because the whole script was. */
  wasInterrupted: boolean;
}

/** How a command went, beyond what zx's result says. */
interface Ending {
  text: string;
  settings: Settings;
  /** Such as "timed out after 5 s". */
  whyStopped: string | undefined;
  whyNotRun: string | undefined;
  /** Whether its stderr has been kept from the user. */
  isQuiet: boolean;
  /** Its stdout, unless that went to a reader. */
  unseenStdout: string;
}

const failures = new WeakMap<object, Failure>();

export function markFailure<E extends Error>(error: E, failure: Failure = { wasInterrupted: false }): E {
  failures.set(error, failure);
  return error;
}

/** Undefined if `error` is not from the kit's `$`. */
export function failureOf(error: unknown): Failure | undefined {
  return failures.get(error as object);
}

function shorten(line: string): string {
  return line.length > LONGEST_SHOWN ? `${line.slice(0, LONGEST_SHOWN)}...` : line;
}

/** A command as messages name it. */
export function commandName(text: string): string {
  return `\`${shorten(text.trim().replace(/\s*\n\s*/g, " "))}\``;
}

export function withHost(message: string, { host }: Settings): string {
  return host === undefined ? message : `${host}: ${message}`;
}

export function lastLines(output: string, count: number): string[] {
  const end = output.trimEnd().slice(-count * LONGEST_SHOWN * 10);
  const isBinary = end.includes("\0") || end === "";
  return isBinary ? [] : end.replace(COLOR_CODES, "").split(/\r?\n/).slice(-count).map(shorten);
}

/** Its stderr has been shown already, unless it was quiet. */
function lastWords(stderr: string, { isQuiet, unseenStdout }: Ending): string[] {
  if (stderr.trim() === "") return lastLines(unseenStdout, SHOWN_LINES);
  return isQuiet ? lastLines(stderr, 1) : [];
}

function describe(result: ProcessOutput, ending: Ending): string {
  const { cause, exitCode, signal, stderr } = result;
  const { whyStopped, whyNotRun, settings } = ending;
  const name = commandName(ending.text);
  const cwd = settings.host === undefined ? (settings.cwd ?? ".") : ".";
  // Node blames the shell when the directory is missing.
  if (cause && !existsSync(cwd)) return `cannot run ${name}: there is no directory ${quote(cwd)}`;
  if (cause) return `cannot run ${name}: ${reasonFor(cause)}`;
  if (whyNotRun && !whyStopped) return `cannot run ${name}: ${whyNotRun}`;

  const how = whyStopped ?? (exitCode === null ? `was ended by ${signal}` : `exited with ${exitCode}`);
  const lines = lastWords(stderr, ending);
  if (lines.length === 0) return `${name} ${how}`;
  if (lines.length === 1) return `${name} ${how}: ${lines[0]!.trim()}`;
  return [`${name} ${how}:`, ...lines].join("\n  ");
}

function override(result: ProcessOutput, values: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(values)) Object.defineProperty(result, key, { value, configurable: true });
}

/** Gives the result of a command that failed a message that names the command. */
export function nameFailure(result: ProcessOutput, ending: Ending): void {
  // A command that exits with 0 on SIGTERM has still not done its work.
  if (ending.whyStopped && result.exitCode === 0) override(result, { exitCode: null, signal: "SIGTERM" });
  override(result, { name: "CommandError", message: withHost(describe(result, ending), ending.settings) });
}

/** Makes `result` fail as `error` did, which came from a command that it depends on. */
export function adoptFailure(result: ProcessOutput, error: unknown): void {
  const { exitCode = null, signal = null } = error as Partial<ProcessOutput>;
  override(result, { name: "CommandError", message: reasonFor(error), exitCode, signal });
  markFailure(result, failureOf(error));
}

/** Undefined if `error` is not a failed command. It also knows those run with zx's own `$`, though not by name. */
export function describeFailedCommand(error: Error): string | undefined {
  if (failureOf(error)) return error.message;
  if (!("exitCode" in error && "stderr" in error && "signal" in error)) return undefined;
  if (error.exitCode === null) return `a command was ended by ${String(error.signal)}`;
  return `a command exited with ${Number(error.exitCode)}`;
}
