// Chooses where a new assignment goes, so that it takes effect.
import { ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { assignmentsOf, isException, isSameSection, keyOf, type Wanted } from "./names.ts";
import { headingsOf, refuseNearMiss, unclearSection, type Heading } from "./sections.ts";
import type { Assignment, Syntax } from "../syntax/types.ts";

/** A new line goes after the last line before `end` that is not blank. */
export interface Place {
  end: number;
  section: string | undefined;
  /** Whether the section has to be made first. */
  isNewSection?: boolean;
  /** The commented default that it follows, if it does. */
  example?: { sign: string | undefined; value: string; isTight: boolean };
}

const COMMENT_LINE = /^(?<indent>[ \t]*)[#;!]+(?<gap>[ \t]*)(?<body>.*)/gm;
const COMMENTED_HEADING = /^\[[\w$ -]+\]\s*$|^Match [A-Z]/;

function endOfTop(text: string, syntax: Syntax): number {
  const start = syntax.addBefore ? text.search(syntax.addBefore) : -1;
  return start < 0 ? text.length : start;
}

function assignmentIn(comment: string, wanted: Wanted): Assignment | undefined {
  try {
    return assignmentsOf(comment, { ...wanted, section: undefined })[0];
  } catch (error) {
    // Prose may have a quote that is never closed.
    if (error instanceof ToolError) return undefined;
    throw error;
  }
}

/** After each line such as `#name = default`. */
function commentedDefaults(text: string, wanted: Wanted, headings: Heading[]): Place[] {
  const { syntax } = wanted;
  const assignments = syntax.findAssignments(text);
  const tight: Place[] = [];
  const spaced: Place[] = [];
  let commentedHeadingAt = -1;
  for (const { 0: line, index, groups } of text.matchAll(COMMENT_LINE)) {
    const { indent, gap, body = "" } = groups ?? {};
    if (COMMENTED_HEADING.test(body)) commentedHeadingAt = index;
    const found = assignmentIn(body, wanted);
    if (!found || line.endsWith("\\")) continue;
    const isProse = gap !== "" && !/[=:]/.test(found.sign ?? "=") && /\s/.test(body.slice(found.start, found.end));
    const isInValue = assignments.some(({ start, end }) => start <= index && index < end);
    const heading = headings.findLast(({ start }) => start < index);
    // It may be in a function of a script, or in a section that is itself commented out.
    const isNested = syntax.sections ? commentedHeadingAt > (heading?.start ?? -1) : indent !== "";
    if (isProse || isInValue || isNested) continue;
    const example = { sign: found.sign, value: body.slice(found.start, found.end), isTight: gap === "" };
    const place = { end: index + line.length, section: heading?.name, example };
    if (gap === "") tight.push(place);
    else spaced.push(place);
  }
  // A space after the mark is more often an example than the default.
  return [...spaced, ...tight];
}

/** The last rule of a list may catch all, as squid's `deny all` does. A commented default shows where others go. */
export function placeAmongItems(
  text: string,
  wanted: Wanted & { value: string },
  items: Assignment[],
): Place | undefined {
  const { syntax, value } = wanted;
  const defaults = commentedDefaults(text, wanted, headingsOf(text, syntax)).filter((place) =>
    items.every(({ section }) => isSameSection(syntax, section, place.section)),
  );
  return (
    defaults.findLast(({ example }) => example?.value === value) ?? defaults.findLast(({ example }) => example?.isTight)
  );
}

function placeOfNewSection(text: string, syntax: Syntax, section: string, headings: Heading[]): number {
  const covers = syntax.sections?.covers;
  // PHP takes all that follows a [PATH=] for part of it.
  if (!covers) return isException(syntax, section) ? text.length : endOfTop(text, syntax);
  const stronger = headings.find(({ name }) => covers(name, section));
  if (!stronger) return text.length;
  // The comments just above a block stay with it.
  const linesAbove = text.slice(0, stronger.start).split(/(?<=\n)/);
  while (linesAbove.at(-1)?.startsWith("#")) linesAbove.pop();
  return linesAbove.join("").length;
}

function endOfSection(text: string, syntax: Syntax, section: string, headings: Heading[]): Place {
  const position = headings.findLastIndex(({ name }) => isSameSection(syntax, name, section));
  if (position >= 0) return { end: headings[position + 1]?.start ?? text.length, section };
  refuseNearMiss(section, syntax, headings);
  return { end: placeOfNewSection(text, syntax, section, headings), section, isNewSection: true };
}

function onlySection(name: string, sections: string[]): string {
  const [first, ...others] = new Set(sections);
  if (first === undefined || others.length > 0) throw unclearSection(name, sections);
  return first;
}

export function placeFor(text: string, wanted: Wanted): Place {
  const { syntax, name } = wanted;
  const headings = headingsOf(text, syntax);
  const defaults = commentedDefaults(text, wanted, headings);

  function inSection(section: string): Place {
    const nextToDefault = defaults.findLast((place) => isSameSection(syntax, place.section, section));
    return nextToDefault ?? endOfSection(text, syntax, section, headings);
  }

  if (wanted.section !== undefined) return inSection(wanted.section);
  const top = syntax.sections?.top ?? "allowed";
  if (top === "allowed" || (top === "unknown" && headings.length === 0)) {
    const end = endOfTop(text, syntax);
    return defaults.findLast((place) => place.end <= end) ?? { end, section: undefined };
  }

  const sectionsWithDefault = defaults.map(({ section }) => section).filter((section) => section !== undefined);
  // An example in a Samba share says nothing of where the user wants it.
  const usualSections = sectionsWithDefault.filter((section) => !isException(syntax, section));
  if (usualSections.length > 0) return inSection(onlySection(name, usualSections));
  const usesTop = top === "unknown" && syntax.findAssignments(text).some(({ section }) => section === undefined);
  if (usesTop) return defaults.at(-1) ?? { end: headings[0]?.start ?? text.length, section: undefined };
  const sections = headings.map((heading) => heading.name);
  const section = onlySection(name, sections);
  if (syntax.sections?.suits?.(keyOf(syntax, name), section) === false) {
    throw new ToolError(`${quote(name)} may not belong in ${quote(section)}, which is its only section`, {
      hint: "Name the section with --section, and it is made if need be",
    });
  }
  return inSection(section);
}
