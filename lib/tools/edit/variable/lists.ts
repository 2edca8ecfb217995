import { keyOf, type Wanted } from "./names.ts";
import type { SyntaxName } from "../syntax/table.ts";
import type { Assignment } from "../syntax/types.ts";

/** In systemd, an empty assignment clears a list. It stays as it is, and those before it do not count. */
export function withoutResets(assignments: Assignment[], syntaxName: SyntaxName): Assignment[] {
  if (syntaxName !== "systemd") return assignments;
  const reset = assignments.slice(0, -1).findLastIndex(({ start, end }) => start === end);
  return assignments.slice(reset + 1);
}

/** The lines of a list that a value replaces with no other item lost. None if it can only be added. */
export function replaceableItems(
  text: string,
  items: Assignment[],
  setting: Wanted & { value: string; add: boolean | undefined },
): Assignment[] {
  const { syntax, name, value, add } = setting;
  const key = keyOf(syntax, name);
  if (!syntax.lists?.test(key)) {
    if (add) return [];
    if (items.length === 1) return items;
    // What `+=` adds stays, after the new value.
    return syntax.appendSign ? items.filter(({ sign }) => sign?.trim() !== syntax.appendSign) : [];
  }

  const names = items.map(({ start, end }) => syntax.itemName?.(key, text.slice(start, end)));
  if (names.includes(undefined)) return [];
  const wantedName = syntax.itemName?.(key, value);
  return items.filter((_, index) => names[index] === wantedName);
}

/** Whether each assignment of a name adds to the others. In a guessed INI dialect, repeats that differ may do so. */
export function isList(text: string, assignments: Assignment[], wanted: Wanted & { isGuess: boolean }): boolean {
  const { syntax, name, isGuess } = wanted;
  const key = keyOf(syntax, name);
  if (syntax.lists?.test(key) || syntax.settableLists?.test(key)) return true;
  if (syntax.appendSign) return assignments.some(({ sign }) => sign?.trim() === syntax.appendSign);

  const mayRepeat = syntax.repeatable?.test(key) ?? (isGuess && syntax.sections !== undefined);
  if (!mayRepeat) return false;
  const sections = new Set(assignments.map(({ section }) => section));
  const items = new Set(assignments.map(({ section, start, end }) => `${section}\n${text.slice(start, end)}`));
  return items.size > sections.size;
}
