import type { Arguments, Argv } from "yargs";
import type { UsageError } from "../../text/errors.ts";
import { suggest } from "../../text/suggest.ts";
import { environmentText, readText } from "../flag-text.ts";
import type { AnySpec, Flags } from "../spec.ts";
import { listWithOr } from "../value-kinds.ts";
import { COMPLETION_FLAG } from "./completion.ts";
import { operandLimits, operandUsage, readOperands } from "./operands.ts";
import { tidyFlagValues, withEmptyValues } from "./flag-values.ts";
import { chosen, usageError } from "./words.ts";
import { allFlags, commandsOf, longName, newParser, UNKNOWN_FLAG, yargsOption } from "./yargs-setup.ts";

/** What a command line asks for. `name` is the command's, and undefined for the script itself. */
export type Request =
  | { action: "help" | "help-all" | "version"; command: AnySpec; name: string | undefined }
  | { action: "run"; command: AnySpec; name: string | undefined; args: Record<string, unknown> };

const COMMON_WORD = /^(-q|--quiet|--debug|-h|--help|--help-all)$/;

function addFlags(parser: Argv, flags: Flags): void {
  for (const [key, flag] of Object.entries(flags)) {
    const conflicts = flag.conflicts?.map((other) => (flags[other] ? longName(other, flags[other]) : other));
    const demandOption = flag.required && !flag.env;
    parser.option(longName(key, flag), { ...yargsOption(flag), demandOption, conflicts, global: false });
  }
}

function addOperands(parser: Argv, { operands = [], operandError }: AnySpec): void {
  const { min, max } = operandLimits(operands);
  const expected = operands.length > 0 ? operandUsage(operands) : "only flags";
  // The words themselves are not shown, since one of them may be a secret.
  const tooFew = operandError ?? `too few arguments: it takes ${expected}`;
  const tooMany = operandError ?? `too many arguments: it takes ${expected}`;
  parser.demandCommand(min, max, tooFew, tooMany);
}

/** A script with its own `run` takes a command only as its first word: `ping-monitor -c 1 report` probes a host. */
function wantsCommand({ commands, run }: AnySpec, words: string[]): boolean {
  if (!commands) return false;
  if (!run) return true;
  const firstWord = words.find((word) => !COMMON_WORD.test(word));
  return firstWord !== undefined && Object.hasOwn(commands, firstWord);
}

/** Goes by the command that the words name, as far as can be told before they are parsed. */
function tidyWords(spec: AnySpec, words: string[]): string[] {
  const commands = new Map(wantsCommand(spec, words) ? commandsOf(spec) : []);
  const named = commands.get(words.find((word) => commands.has(word)) ?? "");
  const command = named ?? spec;
  const wordsBeforeOperands = named ? 1 : 0;
  const flags = allFlags(command);
  return tidyFlagValues(withEmptyValues(words, flags), flags, command.passThrough ? wordsBeforeOperands : Infinity);
}

/** yargs has no suggestions for flags. */
function hintFor(command: AnySpec, parsed: Arguments): string | undefined {
  const flags = Object.entries(allFlags(command));
  const names = flags.map(([key, flag]) => longName(key, flag));
  const unknown = Object.keys(parsed).filter((key) => !names.includes(key));
  const meant = unknown.map((key) => suggest(key, names)).find((name) => name !== undefined);
  if (meant !== undefined) return `Did you mean --${meant}?`;
  const meantCommand = command.run
    ? undefined
    : suggest(String(parsed._[0] ?? ""), Object.keys(command.commands ?? {}));
  return meantCommand === undefined ? undefined : `Did you mean ${meantCommand}?`;
}

function toUsageError(message: string, hint: string | undefined): UsageError {
  // The messages are templates, and cannot know that a one-letter flag has one dash.
  return usageError(message.replace(/--(\w)(?![\w-])/g, "-$1"), hint);
}

function conflict(flags: Flags, one: string, other: string): boolean {
  return Boolean(flags[one]?.conflicts?.includes(other) || flags[other]?.conflicts?.includes(one));
}

function readFlags(flags: Flags, parsed: Arguments): Record<string, unknown> {
  const wordsOf = (key: string): string[] => [parsed[longName(key, flags[key]!)] ?? []].flat().map(String);
  const given = Object.keys(flags).filter((key) => wordsOf(key).length > 0);
  // The command line wins over the environment, also where it has a flag that excludes another.
  const isOverruled = (key: string): boolean => given.some((other) => other === key || conflict(flags, key, other));
  const fromEnvironment = Object.keys(flags).filter((key) => environmentText(flags[key]!) && !isOverruled(key));

  const values: Record<string, unknown> = {};
  for (const [key, flag] of Object.entries(flags)) {
    const name = `--${longName(key, flag)}`;
    if (fromEnvironment.includes(key)) {
      const other = fromEnvironment.find((otherKey) => conflict(flags, key, otherKey));
      if (other) throw usageError(`${flag.env} contradicts ${flags[other]!.env}`);
      values[key] = readText(flag, environmentText(flag)!, flag.env!);
    } else if (flag.required && !given.includes(key)) {
      throw usageError(`${name} is required, unless ${flag.env} is set`);
    } else {
      values[key] = flag.read(wordsOf(key), name);
    }
  }
  return values;
}

/** Has yargs pick the command and check the command line. Throws a `UsageError` for a mistake. */
export function parseCommandLine(spec: AnySpec, words: string[]): Request {
  let command = spec;
  let name: string | undefined;
  const mistakes: string[] = [];

  const parser = newParser().strictOptions();
  parser.fail((message) => mistakes.push(message));
  if (wantsCommand(spec, words)) {
    const commands = commandsOf(spec);
    addFlags(parser, allFlags(spec.run ? { summary: "" } : spec));
    // A word that is left over here was not a command.
    const noCommand = `start with ${listWithOr(commands.map(([commandName]) => commandName))}`;
    parser.demandCommand(1, 0, noCommand, noCommand);
    for (const [commandName, commandSpec] of commands) {
      parser.command(commandName, commandSpec.summary, (commandParser) => {
        command = commandSpec;
        name = commandName;
        addFlags(commandParser, allFlags(command));
        addOperands(commandParser, command);
      });
    }
  } else {
    addFlags(parser, allFlags(spec));
    addOperands(parser, spec);
  }

  // With a callback yargs prints nothing. It would check nothing either, if it took the words for a completion.
  const parsed = parser.parseSync(tidyWords(spec, words), {}, () => {});
  chosen.commandName = name;
  if (COMPLETION_FLAG.slice(2) in parsed) throw usageError(`${COMPLETION_FLAG} must be the first word`);
  if (parsed["help-all"] === true && allFlags(command).helpAll) return { action: "help-all", command, name };
  for (const action of ["help", "version"] as const) {
    if (parsed[action] === true && !command.flags?.[action]) return { action, command, name };
  }
  // An unknown flag takes the next word as its value, so it is the cause of any operand that is then missing.
  const mistake = mistakes.find((message) => message.startsWith(UNKNOWN_FLAG)) ?? mistakes[0];
  if (mistake !== undefined) throw toUsageError(mistake, hintFor(command, parsed));

  const operandWords = parsed._.slice(name === undefined ? 0 : 1).map(String);
  const args = { ...readFlags(allFlags(command), parsed), ...readOperands(command.operands ?? [], operandWords) };
  return { action: "run", command, name, args };
}
