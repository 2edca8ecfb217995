// Decides by which rules a file is read and written.
import { UsageError } from "../../../text/errors.ts";
import { hasBlocks, isGitConfig, isSourceCode, knownSyntax, likelySyntax } from "./choose.ts";
import { iniAsIn } from "./generic.ts";
import { SECTION_LINE } from "./lines.ts";
import { SYNTAXES, type SyntaxName } from "./table.ts";
import { outsideBlocks, SOURCE_CODE } from "./top-level.ts";
import type { Syntax } from "./types.ts";

interface Reading {
  syntaxName: SyntaxName;
  /** The rules of that name, or a more careful form of them. */
  syntax: Syntax;
  isGuess: boolean;
}

interface ReadingOptions {
  name: string;
  syntax?: SyntaxName;
  section?: string;
  add?: boolean;
}

function guessed(syntaxName: SyntaxName, path: string, text: string, { name, add }: ReadingOptions): Reading {
  const whole = syntaxName === "ini" && !isGitConfig(path) ? iniAsIn(text) : SYNTAXES[syntaxName];
  if (!hasBlocks(text)) return { syntaxName, syntax: whole, isGuess: true };
  const topLevel = outsideBlocks(whole);
  const countIn = ({ findAssignments }: Syntax): number =>
    findAssignments(text).filter((found) => found.name === name).length;
  const isOnlyInOneBlock = countIn(whole) === 1 && countIn(topLevel) === 0;
  return { syntaxName, syntax: isOnlyInOneBlock && !add ? whole : topLevel, isGuess: true };
}

export function chooseReading(path: string, text: string, options: ReadingOptions): Reading {
  const { name, syntax, section } = options;
  if (syntax === undefined && section === undefined && isSourceCode(path, text)) {
    return { syntaxName: "ini", syntax: SOURCE_CODE, isGuess: false };
  }
  const known = syntax ?? knownSyntax(path, text);
  if (known === undefined)
    return guessed(section === undefined ? likelySyntax(path, text, name) : "ini", path, text, options);
  if (section === undefined || SYNTAXES[known].sections)
    return { syntaxName: known, syntax: SYNTAXES[known], isGuess: false };
  // A name such as `env.ini` misleads.
  if (syntax === undefined && text.search(SECTION_LINE) >= 0) return guessed("ini", path, text, options);
  throw new UsageError(`${known} files have no sections`);
}
