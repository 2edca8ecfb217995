// What a check says besides its findings.
import { dirname } from "node:path";
import { inputName } from "../../../fs/input.ts";
import { pathFrom } from "../../../fs/names.ts";
import { realPathIfPossible, statIfPossible } from "../../../fs/stat.ts";
import { quote, shellQuote } from "../../../text/quote.ts";
import { formatCount } from "../../../text/units.ts";
import { lookalikesOf, type Algorithm } from "../algorithms.ts";
import { algorithmOfListName } from "../lists/list-name.ts";
import type { LooseMatch } from "./report.ts";

const MAX_MATCHES_NAMED = 10;

function asOperand(path: string): string {
  return shellQuote(path.replace(/^-/, "./-"));
}

export function signatureNote(list: string): string {
  const command = list === "-" ? "gpg --verify" : `gpg --verify ${asOperand(list)}`;
  return `The signature of ${inputName(list)} was not checked. To check it: ${command}`;
}

export function looseMatchNotes(matches: LooseMatch[]): string[] {
  const notes = matches.slice(0, MAX_MATCHES_NAMED).map(({ name, path, differences }) => {
    return `Checked ${quote(path)} for ${quote(name)}: the names differ in ${differences.join(" and ")}`;
  });
  if (matches.length > MAX_MATCHES_NAMED) {
    notes.push(`In all, ${formatCount(matches.length, "file")} had such a name. --json lists them`);
  }
  return notes;
}

/** For a list in which no file matched, and no line states the algorithm. */
export function assumptionNote(list: string, algorithm: Algorithm): string {
  const source = algorithmOfListName(list) === algorithm ? "the list's name" : "the length of the digests";
  const note = `No file in ${inputName(list)} matched as ${algorithm}, which was assumed from ${source}`;
  const flags = lookalikesOf(algorithm).map((other) => `-a ${other}`);
  return flags.length === 0 ? note : `${note}. If that is wrong, try ${flags.join(" or ")}`;
}

/** Undefined unless one of the missing files is in the list's own directory. */
export function besideListNote(list: string, missing: Iterable<string>, cwd = "."): string | undefined {
  const directory = dirname(list);
  if (list === "-" || realPathIfPossible(directory) === realPathIfPossible(cwd)) return undefined;
  for (const path of missing) {
    if (!statIfPossible(pathFrom(directory, path))?.isFile()) continue;
    return `${quote(path)} is missing here, but is beside the list. To check the files there: -C ${asOperand(directory)}`;
  }
  return undefined;
}
