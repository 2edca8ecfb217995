import { UsageError } from "../text/errors.ts";
import { checkSpec } from "./check-spec.ts";
import { completionsFor, COMPLETION_FLAG } from "./command-line/completion.ts";
import { helpText } from "./command-line/help.ts";
import { parseCommandLine } from "./command-line/parse.ts";
import { commandWords } from "./command-line/words.ts";
import { createContext, type Context } from "./context.ts";
import { runAndExit } from "./exit.ts";
import { packageVersion } from "./self.ts";
import type { AnySpec, Args, Command, Description, Flags } from "./spec.ts";
import { print, write } from "./stdout.ts";

type NoFlags = Record<never, never>;

/** Two mapped types, since TypeScript infers one thing from each: every command's operands, and its flags. */
type Commands<OperandsOf, FlagsOf, Shared> = {
  [Name in keyof OperandsOf]: { operands?: OperandsOf[Name] };
} & {
  [Name in keyof FlagsOf]: Description & {
    flags?: FlagsOf[Name];
    run(args: Args<OperandsOf[Name & keyof OperandsOf], FlagsOf[Name] & Shared>, context: Context): unknown;
  };
};

export interface ScriptSpec<Operands, Given, OperandsOf, FlagsOf> extends Partial<Command<Operands, Given>> {
  summary: string;
  /**
   * For a tool with several commands, each of which is described as a script is. Without a `run` beside them, one of
   * them must be chosen, and they share the script's `flags`. With one, it runs when the first word is no command.
   */
  commands?: Commands<OperandsOf, FlagsOf, NoInfer<Given>>;
}

/** Holds a lock until the process ends. It goes with the script's file, under whatever name that was started. */
async function refuseSecondCopy(): Promise<void> {
  const { tryLock, askHolder } = await import("../fs/lock.ts");
  const path = process.argv[1] ?? "";
  if (await tryLock(path, { message: () => String(process.pid) })) return;
  const pid = (await askHolder(path, 500))?.message;
  throw new UsageError(pid ? `another copy is already running, as process ${pid}` : "another copy is already running");
}

async function main(spec: AnySpec, signal: AbortSignal): Promise<void> {
  checkSpec(spec);
  const words = commandWords();
  if (words[0] === COMPLETION_FLAG) {
    const completions = await completionsFor(spec, words.slice(1));
    return write(completions.map((completion) => `${completion}\n`).join(""));
  }

  const request = parseCommandLine(spec, words);
  if (request.action === "version") return print(packageVersion());
  if (request.action !== "run") {
    return print(helpText(request.command, { name: request.name, all: request.action === "help-all" }));
  }
  const { command, args } = request;
  if (command.exclusive) await refuseSecondCopy();
  await command.run!(args, createContext(args, signal));
}

/**
 * Makes a file a command-line tool: it reads the command line, answers `--help`, calls `run`, and ends the process
 * with the right exit code.
 *
 * @example
 * script({
 *   summary: "Compress the logs that are no longer written to.",
 *   operands: ["dir"],
 *   flags: { olderThan: flag.duration("Only logs older than this", { default: "7d" }) },
 *   async run({ dir, olderThan }, { $, progress }) {
 *     const logs = await findFiles(dir, { name: "*.log", olderThan });
 *     for await (const log of progress(logs)) await $`gzip -- ${log}`;
 *   },
 * });
 */
export function script<
  const Operands extends readonly string[] = [],
  Given extends Flags = NoFlags,
  const OperandsOf = unknown,
  FlagsOf = unknown,
>(spec: ScriptSpec<Operands, Given, OperandsOf, FlagsOf>): void {
  runAndExit((signal) => main(spec as AnySpec, signal));
}

/** Describes one of a script's `commands` apart from the others. It returns what it is given, with its types inferred. */
export function command<const Operands extends readonly string[] = [], Given extends Flags = NoFlags>(
  spec: Command<Operands, Given>,
): Command<Operands, Given> {
  return spec;
}
