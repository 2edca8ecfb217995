import { joinPath } from "../../fs/names.ts";
import { refuseToOverwrite } from "../../fs/own-output.ts";
import { replaceFile } from "../../fs/replace-file.ts";
import { ToolError, type FailureOptions } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote, shellQuote } from "../../text/quote.ts";
import { CATALOGUE_OPTION_KEYS } from "./catalogue.ts";
import { rangesOf } from "./chapter-choice.ts";
import { epubBytes, OUR_BOOK } from "./epub.ts";
import { gatherStories } from "./gather-stories.ts";
import { isChosen } from "./portable/ranges.ts";
import { readBook } from "./read-book.ts";
import type { SavedStory } from "./saved-stories.ts";

/** The options of `bindBooks`. */
export interface BindOptions extends FailureOptions {
  /** Bind only these chapters, such as `3-7`, in a book of their own. Default: all of them. */
  chapters?: string;
  /** Called for each file that is skipped because it is no chapter or repeats one, and for each story that is. */
  onWarning?: (message: string) => void;
  /** Replace a file of the book's name even if it is not a book that `bindBooks` made. */
  force?: boolean;
  /** Read and check everything, and write nothing. */
  dryRun?: boolean;
  /** Stops the work. The books that are finished stay. */
  signal?: AbortSignal;
}

const OPTION_KEYS: OptionKeys<BindOptions> = {
  chapters: true,
  force: true,
  dryRun: true,
  onError: true,
  onWarning: true,
  signal: true,
};

/** What a long list of chapters may add to a file name. */
const MAX_PART_LENGTH = 48;

/** What `bindBooks` yields for each story. */
export interface Bound {
  /** The book that was written, or that would be with `dryRun`. Undefined if no book could be made. */
  path: string | undefined;
  /** The files that were left out, the chapters that are missing, or why the book could not be written. */
  problems: ToolError[];
}

async function bindBook(saved: SavedStory, directory: string, options: BindOptions): Promise<Bound> {
  const { chapters, force, dryRun, onWarning, signal } = options;
  const { book, problems } = await readBook(saved, { ranges: rangesOf(chapters), onWarning, signal });
  if (!book) return { path: undefined, problems };
  const suffix = book.part === "" ? "" : ` (${book.part.slice(0, MAX_PART_LENGTH)})`;
  const path = joinPath(directory, `${saved.baseName}${suffix}.epub`);
  try {
    refuseToOverwrite(path, OUR_BOOK, force);
    if (!dryRun) replaceFile(path, await epubBytes(book));
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    return { path: undefined, problems: [...problems, error] };
  }
  if (book.missing !== "") problems.push(new ToolError(`${quote(book.title)} lacks ${book.missing}`, { path }));
  return { path, problems };
}

/**
 * Makes one EPUB for each story whose chapters are saved in a directory, beside them. It goes on after a chapter or a
 * book that fails, and throws if the directory has no chapters.
 *
 * `onError` is called for each of a result's `problems`. The options of `readCatalogue` that do not apply here are
 * accepted and have no effect. An unknown option is refused.
 *
 * @param directory It holds the pages, as `downloadChapters` or a browser saves them.
 *
 * @example
 * for await (const { path } of bindBooks("stories", { onError: (error) => console.error(error.message) })) {
 *   if (path !== undefined) console.log(path);
 * }
 */
export async function* bindBooks(directory: string, options: BindOptions = {}): AsyncGenerator<Bound> {
  refuseUnknownOptions("bindBooks", options, { ...OPTION_KEYS, ...CATALOGUE_OPTION_KEYS });
  const ranges = rangesOf(options.chapters);
  const stories: SavedStory[] = [];
  for (const saved of await gatherStories(directory, options)) {
    if (saved.chapters.some(({ number }) => isChosen(number, ranges))) stories.push(saved);
    else options.onWarning?.(`skipped ${quote(saved.baseName)}: none of its saved chapters was asked for`);
  }
  if (stories.length === 0) {
    const what = ranges ? `none of chapters ${options.chapters}` : "no saved chapters";
    throw new ToolError(`${quote(directory)} has ${what}`, {
      hint: `Fetch some with: toolshed fictionpress download PAGE --out ${shellQuote(directory)}`,
      path: directory,
    });
  }
  for (const saved of stories) {
    const bound = await bindBook(saved, directory, options);
    for (const problem of bound.problems) options.onError?.(problem);
    yield bound;
  }
}
