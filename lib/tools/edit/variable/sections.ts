// A file's sections, and what to say when the wanted one is unclear or misspelt.
import { ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { isException, allAssignmentsOf, type Wanted } from "./names.ts";
import { HOST_BLOCK } from "../syntax/sshd.ts";
import type { Syntax } from "../syntax/types.ts";

export interface Heading {
  name: string;
  start: number;
}

const MAX_SECTIONS_NAMED = 6;
/** Shorter names, such as `dev` and `den`, often differ by one letter on purpose. */
const SHORTEST_MISSPELT = 5;

export function headingsOf(text: string, syntax: Syntax): Heading[] {
  if (!syntax.sections) return [];
  const matches = [...text.matchAll(syntax.sections.line)];
  return matches.map((match) => ({ name: match.groups?.heading?.trim() ?? "", start: match.index }));
}

export function listSections(sections: (string | undefined)[]): string {
  const names = [...new Set(sections)].filter((section) => section !== undefined);
  const listed = names.slice(0, MAX_SECTIONS_NAMED).map((section) => quote(section));
  return listed.join(", ") + (names.length > listed.length ? " and more" : "");
}

export function unclearSection(name: string, choices: string[]): ToolError {
  return new ToolError(`it is not clear which section ${quote(name)} belongs in`, {
    hint:
      choices.length === 0 ? "Name one with --section" : `Name one with --section, such as ${listSections(choices)}`,
  });
}

/** In a file that needs sections and has just one, even a Samba share need not be named. */
export function impliedSection(text: string, syntax: Syntax): string | undefined {
  if (syntax.sections?.top !== "forbidden") return undefined;
  const [first, ...others] = headingsOf(text, syntax);
  return others.length === 0 && isException(syntax, first?.name) ? first?.name : undefined;
}

/** For a name that was not found: throws if it is in a section that has to be named. */
export function refuseUnnamedSection(text: string, { syntax, name, section }: Wanted, add: boolean | undefined): void {
  if (section !== undefined) return;
  const sections = allAssignmentsOf(text, syntax, name).map((found) => found.section ?? "");
  const [first] = sections;
  if (first === undefined || !isException(syntax, first)) return;
  // A line at the top would override every Host block.
  const canAddAtTop = syntax.sections?.top === "allowed" && !sections.some((found) => HOST_BLOCK.test(found));
  if (add && canAddAtTop) return;
  const example = /^[\w *.=/$-]+$/.test(first) ? `--section '${first}'` : "--section";
  throw new ToolError(`${quote(name)} is set only in ${listSections(sections)}`, {
    hint: `To change it there, use ${example}. To add it elsewhere, use --add${canAddAtTop ? "" : " with --section"}`,
  });
}

/** Whether one letter was added, dropped or changed, or two were swapped. A digit tells `web1` from `web2`. */
function differByOneTypo(one: string, other: string): boolean {
  let start = 0;
  while (start < one.length && one[start] === other[start]) start++;
  const left = one.slice(start);
  const right = other.slice(start);
  if (/^\d/.test(left) || /^\d/.test(right)) return false;
  const swapped = left.charAt(1) + left.charAt(0) + left.slice(2);
  return left.slice(1) === right.slice(1) || left.slice(1) === right || left === right.slice(1) || swapped === right;
}

/** For a section that is about to be made. */
export function refuseNearMiss(section: string, syntax: Syntax, headings: Heading[]): void {
  const { known = [], isBare } = syntax.sections ?? {};
  if (known.includes(section)) return;
  const simplified = (name: string): string => name.toLowerCase().replace(/\s/g, "");
  const meant = [...headings.map(({ name }) => name), ...known].find((name) => {
    if (simplified(name) === simplified(section)) return true;
    // Users and hosts often have names that are alike.
    return !isBare && name.length >= SHORTEST_MISSPELT && differByOneTypo(simplified(name), simplified(section));
  });
  if (meant === undefined || (syntax.sections?.ignoreCase && meant === section.toLowerCase())) return;
  throw new ToolError(`it has no section ${quote(section)}`, {
    hint: `Did you mean ${quote(meant)}? If not, add the heading by hand first`,
  });
}
