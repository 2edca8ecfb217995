// Looks in the file itself for what would keep a new value from taking effect.
import { ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { areReadTogether, isException, isSameSection, keyOf, allAssignmentsOf } from "./names.ts";
import { headingsOf, listSections } from "./sections.ts";
import { HOST_BLOCK } from "../syntax/sshd.ts";
import type { SyntaxName } from "../syntax/table.ts";
import type { Assignment } from "../syntax/types.ts";
import type { PlannedEdit } from "./targets.ts";
import { holdsValue } from "./write-value.ts";

/** It throws, or gives warnings. `conflicts` are the assignments that stay, and say something else. */
type Check = (edit: PlannedEdit, conflicts: Assignment[]) => string[];

/** Not indented, and not the last line of a block. */
const SCRIPT_END = /^(exit|return|exec(?= +[a-z/."$]))\b.*$(?!\s*(fi\b|else\b|elif\b|done\b|esac\b|[;})]))/m;

const checkShell: Check = ({ text, name, targets, newValue, isAdded }) => {
  if (!newValue.verbatim && targets.some(({ start }) => text[start] === "(")) {
    throw new ToolError(`${quote(name)} is an array, so setting it would lose its items`, {
      hint: "To write a whole array, give '(a b)' and --verbatim",
    });
  }
  if (!isAdded) return [];
  const above = text.slice(0, targets[0]?.start);
  const end = SCRIPT_END.exec(above)?.[1];
  if (end)
    throw new ToolError(`a new line would come after its ${end}, and never run`, { hint: "Add the line by hand" });
  const isUsedAbove = new RegExp(String.raw`^[^#\n]*\$\{?${name}\b`, "m").test(above);
  return isUsedAbove ? [`${quote(name)} is used above the new line, where it does not have this value yet`] : [];
};

const checkSsh: Check = ({ text, syntax, name, targets: [first] }, conflicts) => {
  const block = first?.section;
  if (!first || block === undefined) return [];
  // The client takes the first value that applies. In the server, a block overrides the global part.
  const isClient = headingsOf(text, syntax).some((heading) => HOST_BLOCK.test(heading.name));
  const winner = conflicts.find(({ start, section }) => {
    if (start > first.start) return false;
    return section === undefined ? isClient : syntax.sections?.covers?.(section, block);
  });
  if (!winner) return [];
  const place = winner.section === undefined ? "at the top" : `in ${quote(winner.section)}`;
  throw new ToolError(`the ${quote(name)} ${place} comes first, and would win`, {
    hint: "Set that one, or move it to a block at the end",
  });
};

const checkMysql: Check = ({ syntax, targets }, conflicts) => {
  const warnings = [];
  for (const conflict of conflicts) {
    const last = targets.findLast(({ section }) => areReadTogether(syntax, section, conflict.section));
    if (!last || last.start > conflict.start) continue;
    if (isSameSection(syntax, last.section, conflict.section)) {
      throw new ToolError(`${quote(conflict.name)} comes later, and would win`, { hint: "Remove that line first" });
    }
    warnings.push(`${quote(conflict.name)} comes later, in ${listSections([conflict.section])}, and may override this`);
  }
  return warnings;
};

const checkPhp: Check = ({ text, syntax, targets: [first] }) => {
  if (!first || isException(syntax, first.section)) return [];
  const above = headingsOf(text, syntax).find(({ name, start }) => start < first.start && isException(syntax, name));
  if (!above) return [];
  throw new ToolError(
    `PHP takes ${listSections([first.section])} for part of ${quote(above.name)}, which is above it`,
    {
      hint: "Move that section to the end of the file",
    },
  );
};

const CHECKS: Partial<Record<SyntaxName, Check>> = { sh: checkShell, sshd: checkSsh, mysql: checkMysql, php: checkPhp };

/** Throws if the value would have no effect. Gives warnings about where it may have none. */
export function checkEffect(edit: PlannedEdit): string[] {
  const { text, syntax, name, section, targets, newValue, isListed } = edit;
  const starts = new Set(targets.map(({ start }) => start));
  const conflicts = (isListed ? [] : allAssignmentsOf(text, syntax, name)).filter((found) => {
    if (starts.has(found.start)) return false;
    return keyOf(syntax, found.name) !== keyOf(syntax, name) || !holdsValue(text, found, newValue);
  });
  const warnings = CHECKS[newValue.syntaxName]?.(edit, conflicts) ?? [];

  const exceptions = conflicts.map((conflict) => conflict.section).filter((found) => isException(syntax, found));
  if (exceptions.length > 0 && !isException(syntax, section)) {
    warnings.push(`${quote(name)} has another value in ${listSections(exceptions)}; to change that, use --section`);
  }
  const sectionCount = new Set(targets.map((target) => target.section)).size;
  // sshd's `Match all` is no section of its own.
  if (sectionCount > 1 && !syntax.sections?.isBare) {
    warnings.push(`${quote(name)} is in ${sectionCount} sections; to set just one, use --section`);
  }
  return warnings;
}
