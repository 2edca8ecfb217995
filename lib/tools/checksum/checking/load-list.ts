import { globMatcher, matchesFileOrParent } from "../../../fs/glob.ts";
import { inputName, openInput } from "../../../fs/input.ts";
import { pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { ToolError, UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import type { Algorithm } from "../algorithms.ts";
import { DigestColumn } from "../columns/digest-column.ts";
import { NameColumn } from "../columns/name-column.ts";
import type { ParsedLine } from "../lists/formats.ts";
import { parseList } from "../lists/read-list.ts";
import { isPlainName } from "./locate.ts";
import { meansStdin, sidecarFile } from "./sidecar.ts";

/** The checksums of a list that have one algorithm. Most lists have one such group. */
export interface ChecksumGroup {
  algorithm: Algorithm;
  /** Whether any line states the algorithm. */
  isTagged: boolean;
  /** Whether all names are known to need no locating. */
  hasPlainNames: boolean;
  names: NameColumn;
  digests: DigestColumn;
}

export interface LoadedList {
  /** Without the excluded files. */
  groups: ChecksumGroup[];
  listedCount: number;
  excludedCount: number;
  unreadableLines: number[];
  /** Why, for the unreadable lines of which more is known. */
  reasons: Map<number, string>;
  isSigned: boolean;
  /** Why the list as a whole cannot be checked, such as gzip data that is cut off. */
  failure?: string;
  /** A guess that was made in reading it. */
  note?: string;
}

interface LoadOptions {
  algorithm?: Algorithm;
  cwd?: string;
  exclude?: readonly string[];
  /** `exclude` applies only to what is below these. */
  roots?: readonly string[];
  signal?: AbortSignal;
}

const MAX_LINES_NAMED = 10;

function isFileIn(cwd: string | undefined, name: string): boolean {
  const spellings = [name, name.replaceAll("\\", "/")];
  return spellings.some((spelling) => statIfPossible(pathFrom(cwd, spelling))?.isFile());
}

function wrongAlgorithm(path: string, given: Algorithm, found: Algorithm): UsageError {
  return new UsageError(`-a ${given} does not fit ${inputName(path)}, which has digests like those of ${found}`, {
    hint: "Leave out -a, and --check goes by the list's tags, its name and the length of its digests",
    path,
  });
}

/** Reads the whole list at `path`, where `-` is stdin. */
export async function loadList(path: string, options: LoadOptions): Promise<LoadedList> {
  const { algorithm, cwd, exclude, roots, signal } = options;
  const isExcluded = await globMatcher(exclude);
  const list: LoadedList = {
    groups: [],
    listedCount: 0,
    excludedCount: 0,
    unreadableLines: [],
    reasons: new Map(),
    isSigned: false,
  };
  const input = await openInput(path, signal);
  try {
    for await (const part of parseList(input, { algorithm, path, isFile: (name) => isFileIn(cwd, name) })) {
      for (const lineNumber of part.unreadableLines) list.unreadableLines.push(lineNumber);
      for (const [lineNumber, reason] of part.reasons) list.reasons.set(lineNumber, reason);
      list.isSigned = part.isSigned;
      list.listedCount += part.entries.length;
      for (const entry of part.entries) {
        const isMisfit = algorithm !== undefined && !entry.isTagged && entry.algorithm !== algorithm;
        if (isMisfit) throw wrongAlgorithm(path, algorithm, entry.algorithm);
        if (isExcluded && matchesFileOrParent(entry.name, isExcluded, roots)) list.excludedCount++;
        else addToGroup(list.groups, entry);
      }
    }
  } catch (error) {
    if (!(error instanceof ToolError) || error instanceof UsageError) throw error;
    list.failure = error.message;
  }
  list.unreadableLines.sort((one, other) => one - other);

  const [first] = list.groups;
  const lacksAlgorithm = algorithm !== undefined && list.groups.every((group) => group.algorithm !== algorithm);
  if (first && lacksAlgorithm) throw wrongAlgorithm(path, algorithm, first.algorithm);
  if (list.listedCount === 1) await nameLoneDigest(path, list, options);
  return list;
}

function addToGroup(groups: ChecksumGroup[], { name, algorithm, digest, isTagged }: ParsedLine): void {
  let group = groups.find((each) => each.algorithm === algorithm);
  if (!group) {
    group = { algorithm, isTagged, hasPlainNames: true, names: new NameColumn(), digests: new DigestColumn(algorithm) };
    groups.push(group);
  }
  if (isTagged) group.isTagged = true;
  if (!isPlainName(name)) group.hasPlainNames = false;
  group.names.push(name);
  group.digests.push(digest);
}

/** Gives a list's only digest the name of its file, if it has none. */
async function nameLoneDigest(path: string, list: LoadedList, options: LoadOptions): Promise<void> {
  const [group] = list.groups;
  if (!group) return;
  const entry = { name: group.names.at(0), algorithm: group.algorithm, digest: group.digests.at(0) };
  if (!meansStdin(entry.name, options.cwd)) return;

  const file = await sidecarFile(path, entry, options);
  if (file) {
    group.names = await NameColumn.from([file.name]);
    group.hasPlainNames = isPlainName(file.name);
    if (file.insteadOf === undefined) return;
    list.note = `Checked ${quote(file.name)}, which has the digest, since there is no ${quote(file.insteadOf)}`;
  } else if (entry.name === "-") {
    list.groups = [];
    list.listedCount = 0;
    list.failure = `it has a digest but no file name, and is not named after a file, as in FILE.${group.algorithm}`;
  }
}

function describeProblems(label: string, list: LoadedList): string[] {
  const { listedCount, excludedCount, unreadableLines, reasons, failure } = list;
  if (failure !== undefined) return [`cannot check ${listedCount > 0 ? "all of " : ""}${label}: ${failure}`];
  if (listedCount === 0) {
    if (unreadableLines.length === 0) return [`${label} has no checksums to check`];
    const explained = unreadableLines.slice(0, MAX_LINES_NAMED).find((lineNumber) => reasons.has(lineNumber));
    if (explained !== undefined) return [`cannot check ${label}: line ${explained} ${reasons.get(explained)}`];
    return [`${label} is not a checksum list: line ${unreadableLines[0]} cannot be read`];
  }
  if (excludedCount === listedCount) return [`every file in ${label} is excluded, so nothing was checked`];

  const messages = unreadableLines.slice(0, MAX_LINES_NAMED).map((lineNumber) => {
    return `line ${lineNumber} of ${label} ${reasons.get(lineNumber) ?? "is not a checksum"}`;
  });
  if (unreadableLines.length > MAX_LINES_NAMED) {
    messages.push(`${label} has ${unreadableLines.length} such lines in all`);
  }
  return messages;
}

export function listError(path: string, message: string): ToolError {
  return new ToolError(message, { path: path === "-" ? undefined : path });
}

/** What is wrong with the list itself. */
export function listErrors(path: string, list: LoadedList): ToolError[] {
  return describeProblems(inputName(path), list).map((message) => listError(path, message));
}
