import { createInterface } from "node:readline";
import { UsageError } from "../text/errors.ts";
import { printable, quote } from "../text/quote.ts";
import { hideLiveLines, pauseLiveLines } from "./display/live.ts";
import type { Flag } from "./flag.ts";
import { defaultText, environmentText, readText } from "./flag-text.ts";
import { note } from "./messages.ts";
import { stdinIsTerminal } from "./terminal.ts";

export interface ConfirmOptions {
  /** Completes "there is no terminal to ask on, so ...". Default: "nothing was done". */
  otherwise?: string;
}

/** Undefined if the input has ended, as it does on Ctrl-D. */
async function askLine(prompt: string, signal: AbortSignal): Promise<string | undefined> {
  signal.throwIfAborted();
  let answer: string | undefined;
  try {
    answer = await pauseLiveLines(() => {
      process.stderr.write(`${printable(prompt)} `);
      return readAnswer({ echo: true, signal });
    });
    return answer?.trim();
  } finally {
    // After Ctrl-C or Ctrl-D the cursor is still on the question's line.
    if (answer === undefined) process.stderr.write("\n");
  }
}

/** Asks a yes-or-no question on the terminal. Anything but yes is no. */
export async function askYesOrNo(
  question: string,
  options: ConfirmOptions & { hint?: string; signal: AbortSignal },
): Promise<boolean> {
  const { otherwise = "nothing was done", hint, signal } = options;
  signal.throwIfAborted();
  if (!stdinIsTerminal) throw new UsageError(`there is no terminal to ask on, so ${otherwise}`, { hint });
  hideLiveLines();
  const answer = await askLine(`${question} [y/N]`, signal);
  return /^y(es)?$/i.test(answer ?? "");
}

function promptFor(flag: Flag<unknown>): string {
  const { description, choices, wordCount, default: byDefault } = flag;
  if (wordCount === 0) return `${description} ${byDefault ? "[Y/n]" : "[y/N]"}`;
  const offered = choices ? ` (${choices.join(", ")})` : "";
  const shownDefault = defaultText(flag);
  return `${description}${offered}${shownDefault === "" ? "" : ` [${shownDefault}]`}:`;
}

/** Asks for a flag's value until it gets one that the flag accepts. A flag with `env` takes that first. */
export async function askFor<T>(flag: Flag<T>, signal: AbortSignal): Promise<NonNullable<T>> {
  if (typeof flag?.read !== "function") throw new UsageError('ask takes a flag: write ask(flag.text("Name"))');
  const fromEnvironment = environmentText(flag);
  if (fromEnvironment !== undefined) return readText(flag, fromEnvironment, flag.env!)!;
  const question = quote(flag.description);
  if (!stdinIsTerminal) {
    const hint = flag.env ? `Set ${flag.env}, or run it in a terminal` : "Run it in a terminal";
    throw new UsageError(`there is no terminal to ask for ${question} on`, { hint });
  }
  for (;;) {
    const answer = await askLine(promptFor(flag), signal);
    if (answer === undefined) throw new UsageError(`${question} was not answered`);
    try {
      const value = answer === "" ? flag.read([], "It") : readText(flag, answer, "It");
      if (value !== undefined && value !== null) return value;
    } catch (error) {
      if (!(error instanceof UsageError) || answer === "") throw error;
      note(error.message);
    }
  }
}

/** Asks for the password of `who`, without showing what is typed. */
export async function askPassword(who: string, signal: AbortSignal): Promise<string> {
  hideLiveLines();
  // The terminal stops echoing before the prompt invites typing.
  const answer = readAnswer({ echo: false, signal });
  process.stderr.write(`Password for ${printable(who)}: `);
  return (await answer.finally(() => process.stderr.write("\n"))) ?? "";
}

async function readAnswer({ echo, signal }: { echo: boolean; signal: AbortSignal }): Promise<string | undefined> {
  // As a "terminal", readline takes over the echo, and with no output it shows nothing. It also takes over Ctrl-C.
  const reader = createInterface({ input: process.stdin, terminal: !echo, signal });
  reader.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
  const typed = await reader[Symbol.asyncIterator]().next();
  reader.close();
  signal.throwIfAborted();
  return typed.done ? undefined : typed.value;
}
