// Reads and writes the format of ~/.my.cnf.
import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileLines } from "../../fs/input.ts";
import { statIfPossible } from "../../fs/stat.ts";
import { fileUsageError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";

/**
 * Values by name, with dashes for underscores, in the order in which they were last set. A name that stands alone has
 * an empty value.
 */
export type OptionFileSettings = Map<string, string>;

const GROUP_LINE = /^\s*\[(.*?)\]/;
const CLIENT_GROUP = /^(client(-server|-mariadb)?|mysql|mariadb-client)$/i;
const INCLUDE_LINE = /^\s*!include(dir)?\s+(.*\S)/;
const BARE_RETURN = /\S[^\S\r]*\r\s*\S/;
const SWITCH_PREFIX = /^(skip|disable|enable)-(.*)/;
const DEEPEST_INCLUDE = 10;
const NAME_ONLY_LINE = /^\s*([\w-]+)\s*(#|$)/;
const ASSIGNMENT_LINE = /^\s*([\w-]+)\s*=\s*(.*)/s;
const QUOTED_VALUE = /^(["'])((?:\\.|(?!\1).)*)\1/s;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", s: " ", "\\": "\\", '"': '"', "'": "'" };

/** `text` is the rest of the line, which may end with a comment. */
function parseValue(text: string): string {
  const quoted = QUOTED_VALUE.exec(text)?.[2];
  const value = quoted ?? text.replace(/#.*/s, "").trim();
  return value.replace(/\\(.)/g, (escape, letter: string) => ESCAPES[letter] ?? escape);
}

function parseSetting(line: string): { name: string; value: string } | undefined {
  const loneName = NAME_ONLY_LINE.exec(line)?.[1];
  if (loneName) return { name: loneName, value: "" };
  const [, name, rest = ""] = ASSIGNMENT_LINE.exec(line) ?? [];
  return name ? { name, value: parseValue(rest) } : undefined;
}

/** `loose-` only keeps a program from refusing a name that it does not know, and `skip-ssl` is `ssl=0`. */
function withoutPrefixes(setting: { name: string; value: string }): { name: string; value: string } {
  const name = setting.name.replaceAll("_", "-").replace(/^loose-/, "");
  const [, prefix, switchName] = SWITCH_PREFIX.exec(name) ?? [];
  if (!switchName?.startsWith("ssl")) return { name, value: setting.value };
  const isNegated = setting.value === "0";
  const isOn = prefix === "enable" ? !isNegated : isNegated;
  return { name: switchName, value: isOn ? "1" : "0" };
}

/** The settings for clients in an option file's lines. */
export function parseOptionFile(lines: string[]): OptionFileSettings {
  const settings: OptionFileSettings = new Map();
  let isClientGroup = false;
  for (const line of lines) {
    const group = GROUP_LINE.exec(line)?.[1];
    if (group !== undefined) isClientGroup = CLIENT_GROUP.test(group.trim());
    if (!isClientGroup) continue;
    const setting = parseSetting(line);
    if (!setting) continue;
    const { name, value } = withoutPrefixes(setting);
    settings.delete(name);
    settings.set(name, value);
  }
  return settings;
}

function optionFilesIn(directory: string): string[] {
  try {
    const names = readdirSync(directory).filter((name) => name.endsWith(".cnf"));
    return names.sort().map((name) => join(directory, name));
  } catch (cause) {
    throw fileUsageError("read", directory, cause);
  }
}

/** A file's lines, with those of the files that it includes in their places. */
async function expandedLines(path: string, depth = 0): Promise<string[]> {
  if (depth > DEEPEST_INCLUDE) throw new UsageError(`the includes in ${quote(path)} go round in a circle`);
  const parts: string[][] = [];
  let groupLine = "[]";
  for (const line of await fileLines(path)) {
    if (BARE_RETURN.test(line)) {
      throw new UsageError(`a line of ${quote(path)} ends in a bare carriage return, which hides what follows it`, {
        hint: "Save the option file with LF or CRLF line ends",
        path,
      });
    }
    if (GROUP_LINE.test(line)) groupLine = line;
    const [, isDirectory, target] = INCLUDE_LINE.exec(line) ?? [];
    if (!target) {
      parts.push([line]);
      continue;
    }
    for (const included of isDirectory ? optionFilesIn(target) : [target]) {
      // The client programs pass over a file that is not there.
      if (!statIfPossible(included)) continue;
      // An included file starts in no group, and does not change the group of the one that includes it.
      parts.push(["[]"], await expandedLines(included, depth + 1), [groupLine]);
    }
  }
  return parts.flat();
}

/** With no `path` it reads ~/.my.cnf, which need not exist. */
export async function readOptionFile(path: string | undefined): Promise<OptionFileSettings> {
  const file = path ?? `${homedir()}/.my.cnf`;
  if (!path && !statIfPossible(file)) return new Map();
  return parseOptionFile(await expandedLines(file));
}

function quoteValue(value: string): string {
  const escaped = value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r");
  return `"${escaped}"`;
}

/** A `[client]` group with those of `settings` that are defined. */
export function optionFileText(settings: Record<string, string | undefined>): string {
  let text = "[client]\n";
  for (const [name, value] of Object.entries(settings)) {
    if (value !== undefined) text += `${name}=${quoteValue(value)}\n`;
  }
  return text;
}
