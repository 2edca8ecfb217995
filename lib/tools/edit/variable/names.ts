// Finds a setting by its name and section, compared as the reader of the file compares them.
import type { Assignment, Syntax } from "../syntax/types.ts";

/** A setting to look for. */
export interface Wanted {
  syntax: Syntax;
  name: string;
  section: string | undefined;
}

export function keyOf(syntax: Syntax, name: string): string {
  return syntax.keyOf?.(name) ?? name;
}

/** Undefined stands for the part above the first section. */
export function isSameSection(syntax: Syntax, one: string | undefined, other: string | undefined): boolean {
  if (!syntax.sections?.ignoreCase) return one === other;
  return one?.toLowerCase() === other?.toLowerCase();
}

/** Whether a section changes only when it is named. */
export function isException(syntax: Syntax, section: string | undefined): boolean {
  return section !== undefined && (syntax.sections?.exceptions?.test(section) ?? false);
}

/** The assignments of a name, in any section and with any prefix such as MySQL's `skip-`. */
export function allAssignmentsOf(text: string, syntax: Syntax, name: string): Assignment[] {
  const baseOf = (key: string): string => syntax.baseOf?.(key) ?? key;
  const base = baseOf(keyOf(syntax, name));
  return syntax.findAssignments(text).filter((found) => baseOf(keyOf(syntax, found.name)) === base);
}

/** Whether the program that reads one section may read the other. */
export function areReadTogether(syntax: Syntax, one: string | undefined, other: string | undefined): boolean {
  if (isSameSection(syntax, one, other)) return true;
  return syntax.sections?.areReadTogether?.(one ?? "", other ?? "") ?? false;
}

/** The assignments of a name in one section or, with none given, in all that are not exceptions. */
export function assignmentsOf(text: string, { syntax, name, section }: Wanted): Assignment[] {
  const key = keyOf(syntax, name);
  const named = syntax.findAssignments(text).filter((found) => keyOf(syntax, found.name) === key);
  if (section !== undefined) return named.filter((found) => isSameSection(syntax, found.section, section));
  return named.filter((found) => !isException(syntax, found.section));
}
