import { fstatSync, type Stats } from "node:fs";
import { format } from "node:util";
import { writeFully } from "../fs/append.ts";
import { replaceFile } from "../fs/replace-file.ts";
import { bytesToText, textToBytes } from "../text/bytes.ts";
import { errorCode, reasonFor, ToolError, UsageError } from "../text/errors.ts";
import { toJson } from "../text/json.ts";
import { printableLines } from "../text/quote.ts";
import { printableWithColors, stdoutIsTerminal } from "./terminal.ts";

/** The reader of stdout has had enough, as `head` does. It ends the script without a word. */
export class ClosedPipeError extends Error {
  override name = "ClosedPipeError";
}

let stdoutStats: Stats | undefined;
let pipeIsClosed = false;
let ignoresClosedPipe = false;
let keepsColors = false;

/** The regular file that stdout is redirected to, if it is. */
export function stdoutFile(): Stats | undefined {
  stdoutStats ??= fstatSync(1);
  return stdoutStats.isFile() ? stdoutStats : undefined;
}

/** From now on a closed pipe drops the output and does not end the script, which has other work to finish. */
export function ignoreClosedPipe(): void {
  ignoresClosedPipe = true;
}

/** From now on `print` and `write` let colour codes through to a terminal, though no other control characters. */
export function keepColors(): void {
  keepsColors = true;
}

export function isStdoutClosed(): boolean {
  return pipeIsClosed;
}

function writeToStream(bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(bytes, (error) => (error ? reject(error) : resolve()));
  });
}

export async function writeBytes(bytes: Uint8Array): Promise<void> {
  if (bytes.length === 0) return;
  if (!pipeIsClosed) {
    try {
      // Node's stream would not notice that a nearly full disk took only a part.
      if (stdoutFile()) writeFully(1, bytes);
      else await writeToStream(bytes);
    } catch (cause) {
      pipeIsClosed ||= errorCode(cause) === "EPIPE";
      if (!pipeIsClosed) throw new ToolError(`cannot write the output: ${reasonFor(cause)}`, { cause });
    }
  }
  if (pipeIsClosed && !ignoresClosedPipe) throw new ClosedPipeError();
}

/** Writes to stdout and adds nothing: byte for byte to a pipe or file, with control characters escaped on a terminal. */
export function write(content: string | Uint8Array): Promise<void> {
  if (!stdoutIsTerminal) return writeBytes(typeof content === "string" ? textToBytes(content) : content);
  const text = typeof content === "string" ? content : bytesToText(content);
  return writeBytes(textToBytes(keepsColors ? printableWithColors(text) : printableLines(text)));
}

/** Writes text that has the script's own colours in it. Pass other people's text through `printable` first. */
export function writeStyled(text: string): Promise<void> {
  return writeBytes(textToBytes(text));
}

/** Whether `value` is what a command run with `$` resolves to. */
export function isCommandResult(value: unknown): value is { stdout: string } {
  return value instanceof Object && "stdout" in value && "exitCode" in value;
}

function asText(value: unknown): string {
  if (isCommandResult(value)) return value.stdout.replace(/\n$/, "");
  if (value instanceof Error) return value.message;
  return typeof value === "object" ? toJson(value) : format("%s", value);
}

/** Prints a line of results on stdout. An object or a list is printed as JSON, and a command's result as its output. */
export function print(...values: unknown[]): Promise<void> {
  if (!stdoutIsTerminal || keepsColors) return write(`${values.map(asText).join(" ")}\n`);
  const texts = values.map((value) => (isCommandResult(value) ? printableWithColors : printableLines)(asText(value)));
  return writeStyled(`${texts.join(" ")}\n`);
}

/** Writes text or bytes to a file, whole or not at all, or to stdout if `path` is `-`. */
export async function saveOutput(path: string, content: string | Uint8Array): Promise<void> {
  if (path !== "-") return replaceFile(path, content);
  if (typeof content === "string") return write(content);
  if (stdoutIsTerminal) {
    throw new UsageError("binary output would garble the terminal", { hint: "Redirect it, or name a file" });
  }
  await writeBytes(content);
}
