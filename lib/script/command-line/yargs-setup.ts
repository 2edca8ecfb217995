// Tells yargs about a script. Parsing and completion both start from here.
import yargs, { type Argv, type Options } from "yargs";
import { flag, type Flag } from "../flag.ts";
import type { AnySpec, Flags } from "../spec.ts";
import { kebabCase } from "./operands.ts";
import { scriptName } from "./program-name.ts";

const COMMON_FLAGS: Flags = {
  quiet: flag.toggle("Show no progress", { short: "q" }),
  debug: flag.toggle("Show each command, and stack traces"),
  version: flag.toggle("Show the version"),
  help: flag.toggle("Show this help", { short: "h" }),
};

/** Only for a script that has `advanced` flags. */
const HELP_ALL = flag.toggle("Describe every flag", { advanced: true });

export const UNKNOWN_FLAG = "unknown flag";

/** yargs's messages, in the words that our other errors use. */
const MESSAGES = {
  "Unknown argument: %s": { one: `${UNKNOWN_FLAG} --%s`, other: `${UNKNOWN_FLAG}s: %s` },
  "Missing required argument: %s": { one: "--%s is required", other: "these flags are required: %s" },
  "Not enough arguments following: %s": "--%s needs a value",
  "Argument unexpected for: %s": "--%s takes no value",
  "Arguments %s and %s are mutually exclusive": "--%s contradicts --%s",
};

export function newParser(): Argv {
  return yargs()
    .scriptName(scriptName())
    .detectLocale(false)
    .updateStrings(MESSAGES as unknown as Record<string, string>)
    .exitProcess(false)
    .help(false) // Its own --help would also fire on a file named "help".
    .version(false)
    .parserConfiguration({
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "nargs-eats-options": true,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    });
}

/** The script's own flags, then the common ones whose names it has left free. */
export function allFlags({ flags = {} }: AnySpec): Flags {
  const all = { ...flags };
  const ownShorts = Object.values(flags).map(({ short }) => short);
  const hasAdvanced = Object.values(flags).some(({ advanced }) => advanced);
  for (const [key, common] of Object.entries(COMMON_FLAGS)) {
    const short = ownShorts.includes(common.short) ? undefined : common.short;
    // A help that is too long for a screen has no room for the flags that everyone knows.
    all[key] ??= { ...common, short, advanced: hasAdvanced && key !== "quiet" };
  }
  if (hasAdvanced) all.helpAll ??= HELP_ALL;
  return all;
}

/** As it is typed, without the dashes. */
export function longName(key: string, { wordCount, default: byDefault }: Flag<unknown>): string {
  const turnsOff = wordCount === 0 && byDefault === true;
  return turnsOff ? `no-${kebabCase(key)}` : kebabCase(key);
}

export function yargsOption({ short, wordCount }: Flag<unknown>): Options {
  // With nargs 0, a toggle leaves a following "true" or "false" alone.
  return { alias: short, type: wordCount > 0 ? "string" : "boolean", nargs: wordCount };
}

/** The commands of a script. One with no `run` of its own shares its flags with them. */
export function commandsOf(spec: AnySpec): [name: string, command: AnySpec][] {
  const shared = spec.run ? {} : spec.flags;
  const { exclusive, passThrough, page } = spec;
  return Object.entries(spec.commands ?? {}).map(([name, command]) => [
    name,
    { exclusive, passThrough, page, ...command, flags: { ...command.flags, ...shared } },
  ]);
}

/** The start of a summary, to stand beside a command's name in a list. */
export function firstSentence(summary: string): string {
  return summary.replaceAll("\n", " ").replace(/(\.|:)( .*)?$/, "");
}
