import { ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import type { Document } from "../document.ts";
import { assignmentsOf, isSameSection, keyOf, type Wanted } from "./names.ts";
import { placeAmongItems, placeFor, type Place } from "./place.ts";
import { indentAt } from "../syntax/lines.ts";
import type { Assignment, Syntax } from "../syntax/types.ts";

/** `NAME=`, with the `export` and the spacing of the assignment before it. */
function emptyAssignment(text: string, { syntax, name }: Wanted, place: Place): string {
  const all = syntax.findAssignments(text);
  const model = all.findLast(({ start }) => start <= place.end) ?? all[0];
  if (!model) return name + (syntax.sign ?? (/ =/.test(place.example?.sign ?? "") ? " = " : "="));
  const beforeValue = text.slice(text.lastIndexOf("\n", model.start - 1) + 1, model.start);
  const prefix = /^\s*export /.test(beforeValue) && !syntax.appendSign ? "export " : "";
  const sign = syntax.sign ?? (/[ \t][:?+]*=[ \t]*$/.test(beforeValue) ? " = " : "=");
  const isInSameSection = model.section !== undefined && isSameSection(syntax, model.section, place.section);
  const indent = isInSameSection ? indentAt(text, model.start) : "";
  return indent + prefix + name + sign;
}

/** Puts `lines` after the last line before `end` that is not blank. `at` is where they end. */
function insertLines({ text, lineEnd }: Document, lines: string[], end: number): { text: string; at: number } {
  const inserted = lines.join(lineEnd);
  let at = text.slice(0, end).trimEnd().length;
  if (at === 0) return { text: inserted + lineEnd + text, at: inserted.length };
  // Trailing spaces stay with their line.
  while (at < end && /[ \t]/.test(text.charAt(at))) at++;
  const head = text.slice(0, at) + lineEnd + inserted;
  return { text: head + text.slice(at), at: head.length };
}

/** The next item of a list goes after the last. */
function placeAfter(text: string, syntax: Syntax, items: Assignment[]): Place | undefined {
  const last = items.at(-1);
  if (!last) return undefined;
  if (syntax.sections?.top !== "allowed" && items.some(({ section }) => section !== last.section)) {
    throw new ToolError(`${quote(last.name)} is a list in several sections`, { hint: "Name one with --section" });
  }
  const lineEnd = text.indexOf("\n", last.end);
  return { end: lineEnd < 0 ? text.length : lineEnd, section: last.section };
}

function refuseOpposite(text: string, { syntax, name }: Wanted, section: string | undefined): void {
  const opposite = syntax.oppositeOf?.(keyOf(syntax, name));
  if (opposite === undefined) return;
  const [found] = assignmentsOf(text, { syntax, name: opposite, section });
  if (!found) return;
  throw new ToolError(`${quote(found.name)} sets the same thing the other way round`, { hint: "Set that instead" });
}

function headingLine(syntax: Syntax, section: string): string {
  return syntax.sections?.isBare ? section : `[${section}]`;
}

/** Adds an assignment with no value where it takes effect. Its section is made if need be. */
export function addEmptyAssignment(
  document: Document,
  wanted: Wanted & { value: string; isGuess: boolean },
): { text: string; added: Assignment; isNewSection?: boolean } {
  const { syntax, name } = wanted;
  if (document.text.includes("\r") && !document.text.includes("\n")) {
    throw new ToolError("its lines end in a bare carriage return, which few programs take for a line end");
  }
  const items = assignmentsOf(document.text, wanted);
  const appends = items.length > 0 && syntax.appendSign !== undefined;
  // The last `+=` may be in a conditional, so the new one goes at the end.
  const atEnd: Place = { end: document.text.length, section: undefined };
  const byDefault = wanted.isGuess && items.length > 0 ? placeAmongItems(document.text, wanted, items) : undefined;
  const place = appends
    ? atEnd
    : (byDefault ?? placeAfter(document.text, syntax, items) ?? placeFor(document.text, wanted));
  refuseOpposite(document.text, wanted, place.section);

  const lines = [appends ? `${name} ${syntax.appendSign} ` : emptyAssignment(document.text, wanted, place)];
  if (place.isNewSection && place.section !== undefined) {
    lines.unshift(headingLine(syntax, place.section));
    if (document.text.slice(0, place.end).trim() !== "") lines.unshift("");
  }
  const { text, at } = insertLines(document, lines, place.end);

  const added = assignmentsOf(text, wanted).find(({ start, end }) => start === at && end === at);
  const isOneMore = syntax.findAssignments(text).length === syntax.findAssignments(document.text).length + 1;
  if (added && isOneMore) return { text, added, isNewSection: place.isNewSection };
  throw new ToolError(`a new line for ${quote(name)} would not be read as a setting of its own`, {
    hint: "Look for a stray backslash, quote or indent in the file, and check any --section",
  });
}
