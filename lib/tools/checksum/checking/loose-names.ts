// Finds a file whose name changed on its way here, or was written down carelessly.
import { readdirSync } from "node:fs";
import { osPath, pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { bytesToText } from "../../../text/bytes.ts";
import { localSpellings } from "./locate.ts";
import type { NameDifference } from "./report.ts";
import { PathSet } from "../lists/path-set.ts";

interface Spelling {
  path: string;
  differences: NameDifference[];
}

interface LooseNameOptions {
  cwd: string | undefined;
  listedPaths: Iterable<string>[];
  isPercentEncoded: boolean;
}

/** A slash or NUL stays encoded, since no name can hold one. */
function percentDecoded(path: string): string {
  return path.replace(/(?:%(?!2f|00)[\da-f]{2})+/gi, (run) => bytesToText(Buffer.from(run.replaceAll("%", ""), "hex")));
}

function folded(name: string): string {
  return name.normalize().toLowerCase();
}

function namesIn(directory: string): string[] {
  try {
    return readdirSync(osPath(directory), "buffer").map((name) => bytesToText(name));
  } catch {
    // The file is then reported as missing.
    return [];
  }
}

/** The one name that `wanted` can mean, of those that differ from it only in normal form and case. */
function onlyMatch(wanted: string, similar: string[]): string | undefined {
  if (similar.includes(wanted)) return wanted;
  const sameCase = similar.filter((name) => name.normalize() === wanted.normalize());
  const matches = sameCase.length > 0 ? sameCase : similar;
  return matches.length === 1 ? matches[0] : undefined;
}

export class LooseNames {
  readonly #options: LooseNameOptions;
  /** For each directory that was read, its names by their folded form. */
  readonly #directories = new Map<string, Map<string, string[]>>();
  readonly #matches = new Map<string, Spelling>();
  /** The files that some line already means. Made on first use, since it is large and seldom needed. */
  #taken: PathSet | undefined;

  constructor(options: LooseNameOptions) {
    this.#options = options;
  }

  /** The file that stands for a listed path which is not there as written. */
  find(path: string): Spelling | undefined {
    const known = this.#matches.get(path);
    if (known) return known;
    for (const spelling of this.#spellingsOf(path)) {
      const match = this.#onDisk(spelling);
      if (!match || !this.#take(match.path)) continue;
      this.#matches.set(path, match);
      return match;
    }
    return undefined;
  }

  #spellingsOf(listed: string): Spelling[] {
    // A backslash must not turn into the root directory.
    const local = localSpellings(listed).filter((path) => !path.startsWith("/"));
    const spellings = [...new Set([listed, ...local])].map((path): Spelling => ({ path, differences: [] }));
    function addChanged(difference: NameDifference, change: (path: string) => string): void {
      for (const { path, differences } of spellings.slice()) {
        const changed = change(path);
        if (changed !== path) spellings.push({ path: changed, differences: [...differences, difference] });
      }
    }
    addChanged("white space", (path) => path.trimEnd());
    if (this.#options.isPercentEncoded) addChanged("percent-encoding", percentDecoded);
    return spellings;
  }

  /** Goes a directory at a time, since each may have been made on another system. */
  #onDisk(spelling: Spelling): Spelling | undefined {
    const differences = new Set(spelling.differences);
    let directory = "";
    for (const wanted of spelling.path.split("/")) {
      const isLiteral = wanted === "" || wanted === "." || wanted === "..";
      const name = isLiteral ? wanted : onlyMatch(wanted, this.#similarNames(directory, wanted));
      if (name === undefined) return undefined;
      if (name !== wanted) differences.add(name.normalize() === wanted.normalize() ? "normal form" : "letter case");
      directory += `${name}/`;
    }
    const path = directory.slice(0, -1);
    if (!statIfPossible(pathFrom(this.#options.cwd, path))?.isFile()) return undefined;
    return { path, differences: [...differences] };
  }

  #similarNames(directory: string, wanted: string): string[] {
    let byFolded = this.#directories.get(directory);
    if (!byFolded) {
      byFolded = new Map();
      for (const name of namesIn(pathFrom(this.#options.cwd, directory || "."))) {
        const key = folded(name);
        byFolded.set(key, [...(byFolded.get(key) ?? []), name]);
      }
      this.#directories.set(directory, byFolded);
    }
    return byFolded.get(folded(wanted)) ?? [];
  }

  /** One file cannot stand for two, or the loss of the other would go unseen. */
  #take(path: string): boolean {
    this.#taken ??= PathSet.of(this.#options.listedPaths, this.#options.cwd);
    if (this.#taken.has(path)) return false;
    this.#taken.add(path);
    return true;
  }
}
