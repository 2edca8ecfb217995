// Reads one story's saved chapters into a book.
import { reasonFor, ToolError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { describeChapters } from "./chapter-choice.ts";
import { classify } from "./classification.ts";
import type { Book, BookChapter } from "./epub.ts";
import type { ParsedNode } from "./html.ts";
import { findContradictions, readMenu, type ChapterWithMenu, type Menu } from "./menus.ts";
import { chapterProblem, chapterUrl } from "./portable/chapters.ts";
import { findStoryText } from "./portable/page.ts";
import { chosenChapters, isChosen, type ChapterRange } from "./portable/ranges.ts";
import { readStoryPage, type StoryPage } from "./portable/story-page.ts";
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
  /** One for each file that was left out, or that the others contradict. */
  problems: ToolError[];
}

interface ReadChapter extends ChapterWithMenu {
  path: string;
  text: BookChapter["text"];
}

/** `id` is the story that it must belong to, or empty. */
function readText(page: ParsedNode, number: number, id: string): BookChapter["text"] {
  const problem = chapterProblem(page, { story: { id }, chapter: number });
  if (problem !== undefined) throw new ToolError(problem);
  // Whatever is found within a ParsedNode is one too.
  const storyText = findStoryText(page) as ParsedNode;
  return storyMarkup(storyText.node);
}

/** As after a prologue, where the site's numbers would contradict the author's. */
function hasOwnNumbers({ titles }: Menu): boolean {
  return [...titles].some(
    ([number, title]) => Number(/^ch(?:apter|\.)? ?(\d+)/i.exec(title)?.[1] ?? number) !== number,
  );
}

function withTitles(chapters: ReadChapter[], newest: Menu): BookChapter[] {
  const showsNumbers = !hasOwnNumbers(newest);
  return chapters.map(({ chapter: number, menu, text }) => {
    const name = menu.titles.get(number) || newest.titles.get(number) || `Chapter ${number}`;
    const needsNumber = showsNumbers && !/^Chapter \d+$/i.test(name);
    return { number, title: needsNumber ? `${number}. ${name}` : name, text };
  });
}

function contradictionError({ chapter, menu, path }: ReadChapter): ToolError {
  const title = quote(menu.titles.get(chapter) ?? "");
  return new ToolError(
    `${quote(path)} is ${title}, but another saved page's menu does not have that as chapter ${chapter}`,
    {
      hint: "The author has moved chapters. Fetch the story again with: toolshed fictionpress download PAGE --out DIR",
      path,
    },
  );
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
  const chapters = new Map<number, ReadChapter>();
  const problems: ToolError[] = [];
  let newest: (StoryPage & { page: ParsedNode }) | undefined;
  let origin: string | undefined;
  for (const { number, path } of saved.chapters) {
    if (!isChosen(number, ranges)) continue;
    try {
      const page = await readSavedPage(path, signal);
      const text = readText(page, number, newest?.facts.id ?? "");
      const story = readStoryPage(page);
      if (!newest || isNewer(story, newest)) newest = { ...story, page };
      origin ??= originOfSavedPage(page);
      if (chapters.has(number)) onWarning?.(`skipped ${quote(path)}: another file has chapter ${number}`);
      else chapters.set(number, { chapter: number, menu: readMenu(page), path, text });
    } catch (cause) {
      signal?.throwIfAborted();
      problems.push(new ToolError(`left out ${quote(path)}: ${reasonFor(cause)}`, { path, cause }));
    }
  }
  if (!newest) return { book: undefined, problems };

  const { facts, author, details, page } = newest;
  const inOrder = [...chapters.values()].sort((one, other) => one.chapter - other.chapter);
  problems.push(...findContradictions(inOrder).map(contradictionError));
  const chapterCount = Math.max(facts.chapterCount, ...saved.chapters.map(({ number }) => number));
  const chosen = chosenChapters(chapterCount, ranges);
  const book = {
    id: facts.id || saved.baseName,
    title: facts.title || saved.baseName,
    author,
    summary: facts.summary,
    ...classify(page, details),
    url: origin !== undefined && facts.id !== "" ? chapterUrl({ origin, story: facts, chapter: 1 }) : "",
    published: facts.published,
    updated: facts.updated,
    status: statusOf(newest),
    chapters: withTitles(inOrder, readMenu(page)),
    chapterCount,
    part: chosen.length < chapterCount ? describeChapters(chosen) : "",
    missing: describeChapters(chosen.filter((number) => !chapters.has(number))),
  };
  return { book, problems };
}
