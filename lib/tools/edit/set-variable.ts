import { ToolError, UsageError } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import type { Document } from "./document.ts";
import { editFile, type Edit, type EditOptions } from "./edit-file.ts";
import { isCrontab, knownSyntax, likelySyntax } from "./syntax/choose.ts";
import { SECTION_LINE } from "./syntax/lines.ts";
import { impliedSection } from "./variable/sections.ts";
import { SYNTAXES, type SyntaxName } from "./syntax/table.ts";
import { checkEffect } from "./variable/effect.ts";
import { checkOverrides } from "./variable/overrides.ts";
import { planEdit } from "./variable/targets.ts";
import { spellValue, withSpelling } from "./variable/write-value.ts";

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
  /** Write the value as it is given, with no quoting or escaping. */
  verbatim?: boolean;
  /** Called if a reader of the file may see another value. */
  warn?: (message: string) => void;
}

const SET_VARIABLE_KEYS: OptionKeys<SetVariableOptions> = {
  syntax: true,
  section: true,
  add: true,
  verbatim: true,
  backup: true,
  dryRun: true,
  warn: true,
};

/** An option beside the name and the value would be ignored, and it might be `dryRun`. */
function refuseOptionsInSetting(setting: Setting): void {
  const misplaced = Object.keys(SET_VARIABLE_KEYS).find((key) => key in setting);
  if (misplaced === undefined) return;
  throw new UsageError(`setVariable takes ${misplaced} in its third argument, so nothing was done`);
}

function chooseSyntax(
  path: string,
  text: string,
  options: SetVariableOptions,
): { syntaxName: SyntaxName; isGuess: boolean } {
  const known = options.syntax ?? knownSyntax(path, text);
  if (known === undefined) {
    return { syntaxName: options.section === undefined ? likelySyntax(path, text) : "ini", isGuess: true };
  }
  if (options.section === undefined || SYNTAXES[known].sections) return { syntaxName: known, isGuess: false };
  // A name such as `env.ini` misleads.
  if (options.syntax === undefined && text.search(SECTION_LINE) >= 0) return { syntaxName: "ini", isGuess: true };
  throw new UsageError(`${known} files have no sections`);
}

function refuseName(text: string, name: string, syntaxName: SyntaxName): void {
  const syntax = SYNTAXES[syntaxName];
  if (!syntax.validName.test(name)) {
    throw new UsageError(`${quote(name)} cannot be a name in ${syntaxName} syntax`, {
      hint: "Choose another with --syntax",
    });
  }
  const reason = syntax.whyNotSettable?.(name, text);
  if (reason !== undefined) throw new ToolError(`${quote(name)} cannot be set: ${reason}`);
}

type VariableChange = (document: Document) => { text: string; matches: number; sections: string[] };

/** The change that `setVariable` makes. `path` tells the syntax, and where the files are that this one includes. */
export async function variableChange(
  path: string,
  setting: Setting,
  options: SetVariableOptions,
): Promise<VariableChange> {
  const { name } = setting;
  const { add, verbatim, warn } = options;
  const { parse: parseDotenv } = await import("dotenv");

  return (document) => {
    const { syntaxName, isGuess } = chooseSyntax(path, document.text, options);
    const syntax = SYNTAXES[syntaxName];
    const section = options.section ?? impliedSection(document.text, syntax);
    refuseName(document.text, name, syntaxName);
    const value = document.fromTyped(setting.value);
    const newValue = { value, syntaxName, verbatim, parseDotenv, lineEnd: document.lineEnd };

    const plan = planEdit(document, { syntax, name, section, newValue, add, isGuess });
    const { targets } = plan;
    let { text } = plan;
    const sections = [...new Set(targets.flatMap((target) => target.section ?? []))];
    if (plan.isPresent) return { text, matches: 1, sections };
    if (plan.isAdded && isGuess && isCrontab(path, text)) {
      throw new ToolError("it is a crontab, where a line at the end reaches no job", { hint: "Add the line by hand" });
    }

    const overrides = plan.isListed ? [] : checkOverrides(path, plan);
    const warnings = new Set([...plan.warnings, ...checkEffect(plan), ...overrides]);
    const count = syntax.findAssignments(text).length;
    // Last first, so that the positions of the others stay right.
    for (const target of targets.toReversed()) {
      const spelling = spellValue(text, target, newValue);
      const caution = verbatim ? undefined : syntax.caution?.(value, spelling);
      if (caution !== undefined) warnings.add(caution);
      if (isGuess && spelling !== value && !/^[\w./:-]*$/.test(value)) {
        warnings.add(`this file's dialect is unknown, so the value was quoted as for --syntax ${syntaxName}`);
      }
      text = withSpelling(text, target, spelling, syntaxName);
    }
    if (syntax.findAssignments(text).length !== count) throw new ToolError("that value would run into other lines");

    for (const warning of warnings) warn?.(warning);
    return { text, matches: targets.length, sections };
  };
}

/**
 * Sets every assignment of a name in a config file, quoted so that the value reads back the same, and changes nothing
 * else. In the result, `matches` is 0 if there is no such assignment, and `sections` names any that they are in.
 *
 * An unknown option is refused.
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
  let sections: string[] = [];
  const edit = await editFile(
    path,
    (document) => {
      const result = change(document);
      sections = result.sections;
      return result;
    },
    options,
  );
  return sections.length === 0 ? edit : { ...edit, sections };
}
