// Looks for another file whose setting would win over the one that is being made.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { osPath } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { errorCode, ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { MIB } from "../../../text/units.ts";
import { documentOf } from "../document.ts";
import { areReadTogether, isException, isSameSection, keyOf, allAssignmentsOf } from "./names.ts";
import { includedFiles, strongerDropIns } from "./related-files.ts";
import { SYNTAXES } from "../syntax/table.ts";
import type { Assignment } from "../syntax/types.ts";
import type { PlannedEdit } from "./targets.ts";
import { holdsValue, type NewValue } from "./write-value.ts";

const MAX_RELATED_FILE_BYTES = 16 * MIB;

interface OverrideSearch {
  target: Assignment;
  newValue: NewValue;
  seen: Set<string>;
  warnings: string[];
}

interface OtherAssignment {
  path: string;
  agrees: boolean;
  /** Whether it is in another section, which the program may not read. */
  isElsewhere: boolean;
}

function readRelated(path: string, { warnings }: OverrideSearch): string {
  const stats = statIfPossible(path);
  if (!stats?.isFile() || stats.size > MAX_RELATED_FILE_BYTES) return "";
  try {
    return documentOf(readFileSync(osPath(path))).text;
  } catch (error) {
    warnings.push(`${quote(path)} may override it, and could not be read (${errorCode(error)})`);
    return "";
  }
}

/** The assignments of the same setting in these files and in those that they include. */
function assignmentsInFiles(paths: string[], search: OverrideSearch): OtherAssignment[] {
  const { target, newValue, seen } = search;
  const syntax = SYNTAXES[newValue.syntaxName];
  const needsSections = syntax.sections?.top === "forbidden";
  const applies = ({ section }: Assignment): boolean =>
    needsSections ? areReadTogether(syntax, section, target.section) : !isException(syntax, section);
  return paths.flatMap((path) => {
    if (seen.has(path)) return [];
    seen.add(path);
    const text = readRelated(path, search);
    const own = allAssignmentsOf(text, syntax, target.name)
      .filter(applies)
      .map((found) => ({
        path,
        agrees: keyOf(syntax, found.name) === keyOf(syntax, target.name) && holdsValue(text, found, newValue),
        isElsewhere: needsSections && !isSameSection(syntax, found.section, target.section),
      }));
    return [...own, ...assignmentsInFiles(includedFiles(path, text, newValue.syntaxName), search)];
  });
}

/** Throws if a file that this one includes would win. Gives warnings about drop-in files that may. */
export function checkOverrides(path: string, { text, targets, newValue }: PlannedEdit): string[] {
  const { syntaxName } = newValue;
  const syntax = SYNTAXES[syntaxName];
  const firstWins = syntaxName === "sshd";
  const winnerOf = <Item>(items: Item[]): Item | undefined => items.at(firstWins ? 0 : -1);
  const target = winnerOf(targets);
  if (!target || isException(syntax, target.section)) return [];

  const search: OverrideSearch = { target, newValue, seen: new Set([resolve(path)]), warnings: [] };
  const strongerText = firstWins ? text.slice(0, target.start) : text.slice(target.end);
  const included = winnerOf(assignmentsInFiles(includedFiles(path, strongerText, syntaxName), search));
  if (included?.agrees === false) {
    const mayRepeat = syntax.repeatable?.test(keyOf(syntax, target.name));
    if (mayRepeat || included.isElsewhere) return [`${quote(included.path)} sets it as well`];
    throw new ToolError(`it includes ${quote(included.path)}, whose ${quote(target.name)} would win`, {
      hint: "Set it in that file",
    });
  }

  const { warnings } = search;
  const dropIn = winnerOf(assignmentsInFiles(strongerDropIns(path, syntaxName), search));
  if (dropIn?.agrees === false)
    warnings.push(`${quote(dropIn.path)} sets ${quote(target.name)} too, and overrides this`);
  const isInServiceDropIn = /\.service\.d[\\/]/.test(resolve(path));
  const isResetAbove = /^ExecStart=[ \t]*$/m.test(text.slice(0, target.start - 1));
  if (isInServiceDropIn && target.name === "ExecStart" && !isResetAbove) {
    warnings.push("in a drop-in, ExecStart adds a command unless an empty ExecStart= comes before it");
  }
  return warnings;
}
