// Laid out here, since yargs splits words, cannot name a flag's value, and wraps a command so that it cannot be pasted.
import { join } from "node:path";
import { escapeRegExp } from "../../text/quote.ts";
import { textWidth, wrapWords } from "../../text/width.ts";
import { defaultText } from "../flag-text.ts";
import type { Flag } from "../flag.ts";
import { packageDirectory } from "../self.ts";
import type { AnySpec, Example } from "../spec.ts";
import { stdoutIsTerminal, terminalColumns } from "../terminal.ts";
import { operandUsage } from "./operands.ts";
import { programName, scriptName, shortPath } from "./program-name.ts";
import { allFlags, commandsOf, firstSentence, longName } from "./yargs-setup.ts";

/** A command or a flag, as the help lists it. */
interface Entry {
  heading: string;
  label: string;
  description: string;
}

const WIDEST_HELP = 100;
const PIPED_WIDTH = 80;
const NARROWEST_DESCRIPTION = 20;
/** The start of a line, or an operator, and then any assignments such as `TZ=UTC`. */
const COMMAND_START = String.raw`(?<=(?:^ *|[|&;] |\()(?:\w+=\S+ )*)`;

/** Usage lines and examples call the script by its bare name. */
function asStarted(line: string): string {
  const ownName = new RegExp(`${COMMAND_START}${escapeRegExp(scriptName())}(?= |$)`, "gm");
  return line.replace(ownName, programName);
}

function usageLines(command: AnySpec, name: string | undefined): string[] {
  const operands = command.run ? operandUsage(command.operands ?? []) : "COMMAND";
  const usual = [scriptName(), name, operands].filter(Boolean).join(" ");
  return (command.usage ?? [usual]).map((line, index) => `${index === 0 ? "Usage:" : "   or:"} ${asStarted(line)}`);
}

function describeFlag(flag: Flag<unknown>): string {
  const { description, required, wordCount, env } = flag;
  const shown = defaultText(flag);
  const notes: string[] = [];
  if (required) notes.push("required");
  else if (wordCount > 0 && shown !== "") notes.push(`default: ${shown}`);
  if (env) notes.push(`env: ${env}`);
  return notes.length > 0 ? `${description} (${notes.join("; ")})` : description;
}

function flagEntry([key, flag]: [string, Flag<unknown>]): Entry {
  const name = longName(key, flag);
  const short = flag.short === undefined ? "    " : `-${flag.short}, `;
  const spellings = name.length === 1 ? `-${name}` : `${short}--${name}`;
  const label = [spellings, flag.placeholder].filter(Boolean).join(" ");
  return { heading: flag.group ?? "Flags", label, description: describeFlag(flag) };
}

function commandEntry([name, { summary, group }]: [string, AnySpec]): Entry {
  return { heading: group ?? "Commands", label: name, description: firstSentence(summary) };
}

/** A paragraph for each heading, with the descriptions in one column. */
function sections(entries: Entry[], width: number): string[][] {
  const labelWidth = Math.max(0, ...entries.map(({ label }) => textWidth(label)));
  const indent = " ".repeat(labelWidth + 4);
  const descriptionWidth = Math.max(NARROWEST_DESCRIPTION, width - indent.length);

  function entryLines({ label, description }: Entry): string[] {
    const [first, ...rest] = wrapWords(description, descriptionWidth);
    return [`  ${label.padEnd(labelWidth)}  ${first}`, ...rest.map((line) => indent + line)];
  }

  const headings = [...new Set(entries.map(({ heading }) => heading))];
  return headings.map((heading) => {
    const members = entries.filter((entry) => entry.heading === heading);
    return [`${heading}:`, ...members.flatMap(entryLines)];
  });
}

function advancedLines(flags: [string, Flag<unknown>][], width: number): string[] {
  const names = flags.filter(([key]) => key !== "helpAll").map(([key, flag]) => `--${longName(key, flag)}`);
  if (names.length === 0) return [];
  const lines = wrapWords(`More flags (see --help-all): ${names.join(" ")}`, width - 2);
  return lines.map((line, index) => (index === 0 ? line : `  ${line}`));
}

function exampleLines(examples: readonly Example[]): string[] {
  if (examples.length === 0) return [];
  const lines = examples.flatMap((example) => {
    if (typeof example === "string") return asStarted(example).split("\n");
    const [command, purpose] = example;
    return [`# ${purpose}`, ...asStarted(command).split("\n")];
  });
  return ["Examples:", ...lines.map((line) => `  ${line}`)];
}

/** Where one of this install's pages is. */
export function manualLine(page: string): string {
  try {
    return `Manual: ${shortPath(join(packageDirectory(), page))}`;
  } catch {
    // A bundle has no install.
    return `Manual: Toolshed's ${page}`;
  }
}

/** The help of a script, or of its command called `name`. With `all`, it describes the advanced flags too. */
export function helpText(command: AnySpec, { name, all }: { name?: string; all?: boolean } = {}): string {
  const width = stdoutIsTerminal ? Math.min(WIDEST_HELP, terminalColumns(process.stdout)) : PIPED_WIDTH;
  const flags = Object.entries(allFlags(command));
  const described = flags.filter(([, { advanced }]) => all || !advanced);
  const onlyNamed = flags.filter((flag) => !described.includes(flag));
  const paragraphs = [
    wrapWords(command.summary, width),
    usageLines(command, name),
    ...sections(commandsOf(command).map(commandEntry), width),
    ...sections(described.map(flagEntry), width),
    advancedLines(onlyNamed, width),
    exampleLines(command.examples ?? []),
    command.page === undefined ? [] : [manualLine(command.page)],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
