import { ToolError, UsageError } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import type { Document } from "./document.ts";
import { editFile, type Edit, type EditOptions } from "./edit-file.ts";
import { isCrontab } from "./syntax/choose.ts";
import { chooseReading } from "./syntax/reading.ts";
import { changedLine, type ChangedLine } from "./variable/changed-line.ts";
import { impliedSection } from "./variable/sections.ts";
import type { SyntaxName } from "./syntax/table.ts";
import { checkEffect } from "./variable/effect.ts";
import { checkOverrides } from "./variable/overrides.ts";
import { planEdit } from "./variable/targets.ts";
import { spellValue, spliceFor, withSplices, type NewValue, type Splice } from "./variable/write-value.ts";

/** A variable to set. */
export interface Setting {
  /** Its exact name. */
  name: string;
  /** As it should read back, with no quotes or escapes. */
  value: string;
}

/** The options of `setVariable`. */
export interface SetVariableOptions extends EditOptions {
  /** The file's syntax. Default: guessed from its name and content. */
  syntax?: SyntaxName;
  /** Only in this section, or in an sshd block such as `Match User bob`. */
  section?: string;
  /** Add the assignment if there is none, or one more if the name is a list. */
  add?: boolean;
  /** Add a line whatever others the name has, unless that very line is there. */
  append?: boolean;
  /** Write the value as it is given, with no quoting or escaping. */
  verbatim?: boolean;
  /** Called if a reader of the file may see another value. */
  warn?: (message: string) => void;
  /** Called for each line that has changed, or in a dry run would have. */
  onLine?: (line: ChangedLine) => void;
}

const MAX_CONFIG_MIB = 4;
/** dotenv's parser checks each of them against the whole file. */
const MAX_DOTENV_TARGETS = 1000;

const SET_VARIABLE_KEYS: OptionKeys<SetVariableOptions> = {
  syntax: true,
  section: true,
  add: true,
  append: true,
  verbatim: true,
  backup: true,
  dryRun: true,
  warn: true,
  onLine: true,
};

/** An option beside the name and the value would be ignored, and it might be `dryRun`. */
function refuseOptionsInSetting(setting: Setting): void {
  const misplaced = Object.keys(SET_VARIABLE_KEYS).find((key) => key in setting);
  if (misplaced === undefined) return;
  throw new UsageError(`setVariable takes ${misplaced} in its third argument, so nothing was done`);
}

function refuseName(text: string, name: string, { syntax, syntaxName }: NewValue): void {
  if (!syntax.validName.test(name)) {
    throw new UsageError(`${quote(name)} cannot be a name in ${syntaxName} syntax`, {
      hint: "Choose another with --syntax",
    });
  }
  const reason = syntax.whyNotSettable?.(name, text);
  if (reason !== undefined) {
    throw new ToolError(`${quote(name)} cannot be set: ${reason}`, {
      hint: "--syntax raw sets the rest of its line, with no quoting",
    });
  }
}

type VariableChange = (document: Document) => {
  text: string;
  matches: number;
  sections: string[];
  lines: ChangedLine[];
};

/** The change that `setVariable` makes. `path` tells the syntax, and where the files are that this one includes. */
export async function variableChange(
  path: string,
  setting: Setting,
  options: SetVariableOptions,
): Promise<VariableChange> {
  const { name } = setting;
  const { append, verbatim, warn } = options;
  const add = options.add || append;
  const { parse: parseDotenv } = await import("dotenv");

  return (document) => {
    const { syntax, syntaxName, isGuess } = chooseReading(path, document.text, { ...options, name, add });
    const section = options.section ?? impliedSection(document.text, syntax);
    const value = document.fromTyped(setting.value);
    const newValue = { value, syntax, syntaxName, verbatim, parseDotenv, lineEnd: document.lineEnd };
    refuseName(document.text, name, newValue);

    const plan = planEdit(document, { syntax, name, section, newValue, add, append, isGuess });
    const { text, targets } = plan;
    const sections = [...new Set(targets.flatMap((target) => target.section ?? []))];
    if (plan.isPresent) return { text, matches: 1, sections, lines: [] };
    if (plan.isAdded && isGuess && isCrontab(path, text)) {
      throw new ToolError("it is a crontab, where a line at the end reaches no job", { hint: "Add the line by hand" });
    }
    if (syntaxName === "dotenv" && targets.length > MAX_DOTENV_TARGETS) {
      throw new ToolError(`it sets ${quote(name)} more than the limit of ${MAX_DOTENV_TARGETS} times`);
    }

    const overrides = plan.isListed ? [] : checkOverrides(path, plan);
    const warnings = new Set([...plan.warnings, ...checkEffect(plan), ...overrides]);
    const splices: Splice[] = [];
    const lines: ChangedLine[] = [];
    for (const target of targets) {
      const spelling = spellValue(text, target, newValue);
      const caution = verbatim ? undefined : syntax.caution?.(value, spelling);
      if (caution !== undefined) warnings.add(caution);
      if (isGuess && spelling !== value && !/^[\w./:-]*$/.test(value)) {
        warnings.add(`this file's dialect is unknown, so the value was quoted as for --syntax ${syntaxName}`);
      }
      const splice = spliceFor(text, target, spelling, syntax);
      splices.push(splice);
      const line = changedLine(text, { target, splice, spelling, value });
      if (line) lines.push({ ...line, mayBeList: isGuess });
    }
    const newText = withSplices(text, splices);
    const keepsOtherLines = syntax.findAssignments(newText).length === syntax.findAssignments(text).length;
    if (!keepsOtherLines) throw new ToolError("that value would run into other lines");

    for (const warning of warnings) warn?.(warning);
    return { text: newText, matches: targets.length, sections, lines };
  };
}

/**
 * Sets every assignment of a name in a config file, quoted so that the value reads back the same, and changes nothing
 * else. In the result, `matches` is 0 if there is no such assignment, and `sections` names any that they are in.
 *
 * An unknown option is refused, and so is a file of over 4 MiB.
 *
 * @example
 * const { changed } = await setVariable(".env", { name: "PORT", value: "8080" }, { add: true });
 */
export async function setVariable(
  path: string,
  setting: Setting,
  options: SetVariableOptions = {},
): Promise<Edit & { sections?: string[] }> {
  refuseUnknownOptions("setVariable", options, SET_VARIABLE_KEYS);
  refuseOptionsInSetting(setting);
  refuseUnknownOptions("setVariable's setting", setting, { name: true, value: true });
  const change = await variableChange(path, setting, options);
  let result: ReturnType<VariableChange> | undefined;
  const edit = await editFile(path, (document) => (result = change(document)), { ...options, maxMiB: MAX_CONFIG_MIB });
  const { sections, lines } = result!;
  for (const line of lines) options.onLine?.(line);
  return sections.length === 0 ? edit : { ...edit, sections };
}
