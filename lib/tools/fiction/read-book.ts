// Reads one story's saved chapters into a book.
import { reasonFor, ToolError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { describeChapters } from "./chapter-choice.ts";
import type { Book, BookChapter } from "./epub.ts";
import type { ParsedNode } from "./html.ts";
import { chapterProblem, chapterUrl } from "./portable/chapters.ts";
import { findStoryText } from "./portable/page.ts";
import { chosenChapters, isChosen, type ChapterRange } from "./portable/ranges.ts";
import { chapterTitles, readStoryPage, type StoryPage } from "./portable/story-page.ts";
import { readSavedPage } from "./saved-page.ts";
import type { SavedStory } from "./saved-stories.ts";
import { originOfSavedPage } from "./source-pages.ts";
import { storyMarkup } from "./story-markup.ts";

interface ReadBookOptions {
  ranges: ChapterRange[] | undefined;
  onWarning?: (message: string) => void;
  signal?: AbortSignal;
}

interface BookReading {
  /** Undefined if none of the files is a chapter. */
  book: Book | undefined;
  /** One for each file that was left out. */
  problems: ToolError[];
}

const LANGUAGE_CODES =
  "en es fr de it pt nl sv no da fi pl cs hu ro ru uk el tr id vi zh ja ko he ar hi th fil ca la eo".split(" ");
const UNDETERMINED_LANGUAGE = "und";

/** The code of the language that is named in a line such as `Rated: K - English - Words: 1,200`. */
function languageCode(details: string): string {
  const englishNames = new Intl.DisplayNames("en", { type: "language" });
  const parts = details.split(/ - |, /).map((part) => part.trim());
  const code = LANGUAGE_CODES.find((candidate) => parts.includes(englishNames.of(candidate) ?? candidate));
  return code ?? UNDETERMINED_LANGUAGE;
}

/** `id` is the story that it must belong to, or empty. */
function readChapter(page: ParsedNode, number: number, id: string): BookChapter {
  const problem = chapterProblem(page, { story: { id }, chapter: number });
  if (problem !== undefined) throw new ToolError(problem);
  // Whatever is found within a ParsedNode is one too.
  const storyText = findStoryText(page) as ParsedNode;
  const name = chapterTitles(page).get(number) ?? "";
  const isUnnamed = /^(Chapter \d+)?$/i.test(name);
  return { number, title: isUnnamed ? `Chapter ${number}` : `${number}. ${name}`, text: storyMarkup(storyText.node) };
}

/** A page that knows of more chapters, or of a later update, was saved later. */
function isNewer({ facts }: StoryPage, { facts: other }: StoryPage): boolean {
  if (facts.chapterCount !== other.chapterCount) return facts.chapterCount > other.chapterCount;
  return (facts.updated ?? 0) > (other.updated ?? 0);
}

/** Only a desktop page's details, which end with the id, are sure to say so if the story is complete. */
function statusOf({ facts, details }: StoryPage): string {
  if (facts.complete) return "Complete";
  return /\bid: \d/.test(details) ? "In progress" : "";
}

export async function readBook(saved: SavedStory, options: ReadBookOptions): Promise<BookReading> {
  const { ranges, onWarning, signal } = options;
  const chapters = new Map<number, BookChapter>();
  const problems: ToolError[] = [];
  let newest: StoryPage | undefined;
  let origin: string | undefined;
  for (const { number, path } of saved.chapters) {
    if (!isChosen(number, ranges)) continue;
    try {
      const page = await readSavedPage(path, signal);
      const chapter = readChapter(page, number, newest?.facts.id ?? "");
      const story = readStoryPage(page);
      if (!newest || isNewer(story, newest)) newest = story;
      origin ??= originOfSavedPage(page);
      if (chapters.has(number)) onWarning?.(`skipped ${quote(path)}: another file has chapter ${number}`);
      else chapters.set(number, chapter);
    } catch (cause) {
      signal?.throwIfAborted();
      problems.push(new ToolError(`left out ${quote(path)}: ${reasonFor(cause)}`, { path, cause }));
    }
  }
  if (!newest) return { book: undefined, problems };

  const { facts, author, details } = newest;
  const chapterCount = Math.max(facts.chapterCount, ...saved.chapters.map(({ number }) => number));
  const chosen = chosenChapters(chapterCount, ranges);
  const book = {
    id: facts.id || saved.baseName,
    title: facts.title || saved.baseName,
    author,
    summary: facts.summary,
    language: languageCode(details),
    url: origin !== undefined && facts.id !== "" ? chapterUrl({ origin, story: facts, chapter: 1 }) : "",
    published: facts.published,
    updated: facts.updated,
    status: statusOf(newest),
    chapters: [...chapters.values()].sort((one, other) => one.number - other.number),
    chapterCount,
    part: chosen.length < chapterCount ? describeChapters(chosen) : "",
    missing: describeChapters(chosen.filter((number) => !chapters.has(number))),
  };
  return { book, problems };
}
