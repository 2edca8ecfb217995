import { ToolError } from "../../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../../text/options.ts";
import { quote } from "../../../text/quote.ts";
import { NameColumn } from "../columns/name-column.ts";
import { hashBatches, type NamePart } from "../hashing/hash-batches.ts";
import type { BatchOptions } from "../hashing/options.ts";
import type { HashBatch } from "../hashing/results.ts";
import { formatLine, styleWithDefaults, type Format, type ListStyle } from "./formats.ts";
import { ListFile } from "./list-file.ts";

/** The options of `makeChecksumList`. */
export interface MakeListOptions extends BatchOptions {
  /** The list to append to. Its own format and algorithm are the defaults. `cwd` does not apply to this name. */
  outfile?: string;
  /** How the lines are written. Default `tsv`. */
  format?: Format;
  /** Skip the names that `outfile` has, and repair a last line that was cut off. */
  resume?: boolean;
  /** Hash the files and yield the lines that would be added, but do not create or change `outfile`. */
  dryRun?: boolean;
}

const MAKE_LIST_KEYS: OptionKeys<MakeListOptions> = {
  outfile: true,
  format: true,
  algorithm: true,
  resume: true,
  dryRun: true,
  cwd: true,
  jobs: true,
  sequential: true,
  measure: true,
  skip: true,
  knownRegular: true,
  signal: true,
  onError: true,
};

/** The next part of a list that is being made. */
export interface ListBatch extends HashBatch {
  /** The batch's lines. They are already in `outfile`, if there is one and this is no dry run. */
  text: string;
  /** One for each file that was left out. `onError` is given the same ones. */
  problems: ToolError[];
}

function toListBatch(batch: HashBatch, { format, algorithm }: ListStyle): ListBatch {
  const results = batch.results.filter(({ error }) => error?.code !== "SKIPPED");
  const problems: ToolError[] = [];
  let text = "";
  for (const { name, digest, error } of results) {
    if (error) {
      problems.push(new ToolError(`left out ${quote(name)}: ${error.reason}`, { path: name, code: error.code }));
    } else {
      text += `${formatLine({ name, algorithm, digest }, format)}\n`;
    }
  }
  return { results, progress: batch.progress, text, problems };
}

/** What is known once the list has been accepted, before any file is hashed. */
export interface ListStart {
  style: ListStyle;
  /** It had no checksum before. */
  isNew: boolean;
  /** How many of the names it already had. With `resume` they are skipped, and otherwise listed again. */
  alreadyListed: number;
}

interface ListBatchesOptions extends MakeListOptions {
  onStart?: (start: ListStart) => void;
}

async function* startingWith(first: NamePart, rest: AsyncGenerator<NamePart>): AsyncGenerator<NamePart> {
  yield first;
  yield* rest;
}

/** Makes the list ready, and gives the names to hash. Where it can, it does not wait for all of them. */
async function namesToHash(
  parts: AsyncGenerator<NamePart>,
  list: ListFile | undefined,
  { sequential, measure }: MakeListOptions,
): Promise<NameColumn | AsyncGenerator<NamePart>> {
  const next = await parts.next();
  const first = next.done ? { names: new NameColumn(), isLast: true } : next.value;
  // A walk beside the reading would make a spinning disk seek.
  const canStartEarly = !sequential && measure !== true && (!list || list.isEmpty);
  if (canStartEarly) {
    list?.start(first.names);
    return startingWith(first, parts);
  }
  for await (const { names } of parts) {
    for (const name of names) first.names.push(name);
  }
  return list ? list.start(first.names) : first.names;
}

/** `makeChecksumList` for names that come in parts. None is asked for until `outfile` has been accepted. */
export async function* listBatches(
  parts: AsyncGenerator<NamePart>,
  options: ListBatchesOptions,
): AsyncGenerator<ListBatch> {
  const { outfile, onError, onStart } = options;
  const list = outfile === undefined ? undefined : await ListFile.open(outfile, options);
  try {
    const pending = await namesToHash(parts, list, options);
    const style = list ? list.style : styleWithDefaults(options);
    const skip = list ? list.fileId() : options.skip;
    onStart?.({ style, isNew: list?.isNew ?? true, alreadyListed: list?.alreadyListed ?? 0 });

    for await (const hashed of hashBatches(pending, { ...options, algorithm: style.algorithm, skip })) {
      const batch = toListBatch(hashed, style);
      if (batch.text !== "") list?.append(batch.text);
      for (const problem of batch.problems) onError?.(problem);
      yield batch;
    }
  } finally {
    list?.close();
  }
}

/**
 * Makes a checksum list, and yields it a batch at a time. Nothing happens until you loop over it. With `outfile`, each
 * batch is also appended to that file, which must be new, empty or a checksum list. A file that cannot be hashed is
 * left out, and the rest go on. `names` may be a function, which is called only once `outfile` has been accepted.
 *
 * @example
 * const names = await findFiles("photos");
 * for await (const { results } of makeChecksumList(names, { outfile: "photos.tsv", onError: console.error })) {
 *   console.log(`${results.length} more files`);
 * }
 */
export async function* makeChecksumList(
  names: Iterable<string> | (() => Promise<Iterable<string>>),
  options: MakeListOptions = {},
): AsyncGenerator<ListBatch> {
  refuseUnknownOptions("makeChecksumList", options, MAKE_LIST_KEYS);
  async function* findNames(): AsyncGenerator<NamePart> {
    const givenNames = typeof names === "function" ? await names() : names;
    yield { names: await NameColumn.from(givenNames), isLast: true };
  }
  yield* listBatches(findNames(), options);
}
