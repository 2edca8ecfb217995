import { defaultText } from "../flag-text.ts";
import type { Flag } from "../flag.ts";
import type { AnySpec, Example } from "../spec.ts";
import { stdoutIsTerminal, terminalColumns } from "../terminal.ts";
import { operandUsage } from "./operands.ts";
import { scriptName } from "./words.ts";
import { allFlags, commandsOf, firstSentence, longName, newParser, yargsOption } from "./yargs-setup.ts";

const WIDEST_HELP = 100;

function describeFlag(flag: Flag<unknown>): string {
  const { description, required, wordCount, env } = flag;
  const shown = defaultText(flag);
  const notes: string[] = [];
  if (required) notes.push("required");
  else if (wordCount > 0 && shown !== "") notes.push(`default: ${shown}`);
  if (env) notes.push(`env: ${env}`);
  return notes.length > 0 ? `${description} (${notes.join("; ")})` : description;
}

function usageLines(command: AnySpec, name: string | undefined): string[] {
  const operands = command.run ? operandUsage(command.operands ?? []) : "COMMAND";
  const usual = [scriptName(), name, operands].filter(Boolean).join(" ");
  return (command.usage ?? [usual]).map((line, index) => `${index === 0 ? "Usage:" : "or:"} ${line}`);
}

/** Not left to yargs, which wraps a long command so that it can no longer be pasted. */
function exampleLines(examples: readonly Example[]): string[] {
  if (examples.length === 0) return [];
  const lines = examples.flatMap((example) => {
    if (typeof example === "string") return [example];
    const [command, purpose] = example;
    return [`# ${purpose}`, command];
  });
  return ["", "Examples:", ...lines.map((line) => `  ${line}`)];
}

/** yargs has only one list of commands. */
function groupsText(spec: AnySpec): string {
  const commands = commandsOf(spec);
  const headings = new Set(commands.flatMap(([, { group }]) => group ?? []));
  const width = Math.max(0, ...commands.map(([name]) => name.length));
  const sections = [...headings].map((heading) => {
    const members = commands.filter(([, { group }]) => group === heading);
    const lines = members.map(([name, { summary }]) => `  ${name.padEnd(width)}  ${firstSentence(summary)}\n`);
    return `${heading}:\n${lines.join("")}\n`;
  });
  return sections.join("");
}

function advancedLines(names: string[], width: number): string[] {
  if (names.length === 0) return [];
  const lines = ["More flags (see --help-all):"];
  for (const name of names) {
    const line = `${lines.at(-1)} --${name}`;
    if (line.length <= width) lines[lines.length - 1] = line;
    else lines.push(`  --${name}`);
  }
  return ["", ...lines];
}

/** The help of a script, or of its command called `name`. With `all`, it describes the advanced flags too. */
export async function helpText(
  command: AnySpec,
  { name, all }: { name?: string; all?: boolean } = {},
): Promise<string> {
  const width = stdoutIsTerminal ? Math.min(WIDEST_HELP, terminalColumns(process.stdout)) : WIDEST_HELP;
  const parser = newParser()
    .scriptName("") // Or it would stand before every command.
    .wrap(width)
    .usage([command.summary, "", ...usageLines(command, name)].join("\n"));
  // The types of yargs are older than this method.
  (parser as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({ "hide-types": true });
  for (const [commandName, { summary, group }] of commandsOf(command)) {
    if (group === undefined) parser.command(commandName, firstSentence(summary));
  }
  const onlyNamed: string[] = [];
  for (const [key, flag] of Object.entries(allFlags(command))) {
    if (flag.advanced && !all) {
      if (key !== "helpAll") onlyNamed.push(longName(key, flag));
      continue;
    }
    // yargs has no place for the name of a value. This parser never parses, so the name can be part of the flag's.
    const label = [longName(key, flag), flag.placeholder].filter(Boolean).join(" ");
    parser.option(label, { ...yargsOption(flag), description: describeFlag(flag) });
  }
  // yargs trims each line, which would put "or:" out of line with "Usage:".
  const help = (await parser.getHelp())
    .replace(/^or: /gm, "   or: ")
    .replace(/^Flags:$/m, (heading) => groupsText(command) + heading);
  return [help, ...advancedLines(onlyNamed, width), ...exampleLines(command.examples ?? [])].join("\n");
}
