import { RETRY_KEYS } from "../../net/retry.ts";
import { ToolError, type FailureOptions } from "../../text/errors.ts";
import type { OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import { formatCount } from "../../text/units.ts";
import { rangesOf } from "./chapter-choice.ts";
import { mergeSources, type MergedContents } from "./merge-sources.ts";
import { chapterUrl, type ChapterAddress } from "./portable/chapters.ts";
import { chapterFile, withBaseNames } from "./portable/file-names.ts";
import { chosenChapters, type ChapterRange } from "./portable/ranges.ts";
import type { StoryFacts } from "./portable/stories.ts";
import { SiteClient, type SiteOptions } from "./site-client.ts";
import type { PagingOptions } from "./source-pages.ts";

/** The options of `readCatalogue`. */
export interface CatalogueOptions extends SiteOptions, PagingOptions, FailureOptions {
  /** Take the author's favourites, and not their own stories. */
  favorites?: boolean;
  /** Take only the stories with these ids. Default: all of them. */
  stories?: readonly string[];
  /** Take only these chapters of each story, such as `3`, `3-7`, `3-` or `1,4-6`. Default: all of them. */
  chapters?: string;
  /** The site, such as `https://www.fictionpress.com`. Default: where the page came from. */
  origin?: string;
}

export const CATALOGUE_OPTION_KEYS: OptionKeys<CatalogueOptions> = {
  favorites: true,
  stories: true,
  chapters: true,
  origin: true,
  delay: true,
  maxPages: true,
  onPage: true,
  partial: true,
  onError: true,
  ...RETRY_KEYS,
};

/** Where one chapter is, and what to save it as. */
export interface StoryChapter {
  /** The first chapter is 1. */
  number: number;
  /** The address of the chapter's page. */
  url: string;
  /** A file name, `BASE NAME - N.html`. */
  file: string;
}

/** A story on FictionPress or FanFiction.Net. */
export interface Story extends StoryFacts {
  /** What its file names start with. No other story on the page has the same. */
  baseName: string;
  /** Every chapter that was chosen, in order. */
  chapters: StoryChapter[];
}

/** A work on Archive of Our Own. */
export interface Ao3Work {
  /** The number in the work's URL. */
  id: string;
  /** The title, as plain text. */
  title: string;
  /** The address of the work's page. */
  url: string;
}

/** What `readCatalogue` found. */
export interface Catalogue {
  /** The site that the first source's links lead to. */
  origin: string;
  /** The stories, in the page's order. */
  stories: Story[];
  /** An Archive of Our Own list has these, and no stories. */
  works: Ao3Work[];
  /** A message for each story, page or source that was left out, or was asked for and is not there. */
  problems: string[];
  /** Signs that the list may be incomplete. */
  warnings: string[];
}

function findProblems({ stories, works, problems }: MergedContents, wantedIds: readonly string[]): string[] {
  if (wantedIds.length === 0) return problems;
  const foundIds = new Set([...stories, ...works].map(({ id }) => id));
  const missingIds = wantedIds.filter((id) => !foundIds.has(id));
  // A bad row matters only if it may be one of those that were asked for.
  if (missingIds.length === 0) return [];
  return [...problems, ...missingIds.map((id) => `there is no story ${id} on the page`)];
}

function toStory(listed: Omit<Story, "chapters"> & { origin: string }, ranges: ChapterRange[] | undefined): Story {
  const { origin, ...story } = listed;
  const chapters = chosenChapters(story.chapterCount, ranges).map((number) => ({
    number,
    url: chapterUrl({ origin, story, chapter: number }),
    file: chapterFile(story.baseName, number),
  }));
  return { ...story, chapters };
}

function tooShortMessage({ title, chapterCount }: Story): string {
  return `left out ${quote(title)}: it is listed with only ${formatCount(chapterCount, "chapter")}`;
}

/**
 * Lists the stories and chapter links on a story's page or in a list, or the works of an Archive of Our Own list.
 * It throws if no source has any. `onError` is called for each of the result's `problems`.
 *
 * @param source A saved page, `-` for stdin, or a URL, whose further pages are followed. Or several of these.
 *
 * @example
 * const { stories } = await readCatalogue("author.html");
 * for (const { title, chapters } of stories) console.log(title, chapters.length);
 */
export async function readCatalogue(
  source: string | readonly string[],
  options: CatalogueOptions = {},
): Promise<Catalogue> {
  return buildCatalogue(source, options, { site: new SiteClient(options) });
}

interface CatalogueFetchers {
  site: SiteClient;
  /** Is given a story's last listed chapter, if the listed count is too small for any that was chosen. */
  recount?: (address: ChapterAddress) => Promise<{ chapterCount: number } | { problem: string }>;
}

/** `readCatalogue` for a download, which keeps one pace for all its requests and may check a count. */
export async function buildCatalogue(
  source: string | readonly string[],
  options: CatalogueOptions,
  { site, recount }: CatalogueFetchers,
): Promise<Catalogue> {
  const { stories: wantedIds = [], onError } = options;
  const ranges = rangesOf(options.chapters);
  const contents = await mergeSources([...new Set([source].flat())], site, options);
  const isWanted = ({ id }: { id: string }): boolean => wantedIds.length === 0 || wantedIds.includes(id);

  // Names are given first, so that a story's name does not depend on which others are selected.
  const selected = withBaseNames(contents.stories).filter(isWanted);
  const countProblems: string[] = [];
  for (const story of selected) {
    if (!recount || chosenChapters(story.chapterCount, ranges).length > 0) continue;
    const result = await recount({ origin: story.origin, story, chapter: story.chapterCount });
    if ("problem" in result)
      countProblems.push(`cannot count the chapters of ${quote(story.title)}: ${result.problem}`);
    else story.chapterCount = Math.max(story.chapterCount, result.chapterCount);
  }
  const candidates = selected.map((story) => toStory(story, ranges));
  const stories = candidates.filter(({ chapters }) => chapters.length > 0);
  const tooShort = candidates.filter(({ chapters }) => chapters.length === 0).map(tooShortMessage);
  const works = contents.works.filter(isWanted).map(({ origin, ...work }) => ({
    ...work,
    url: `${origin}/works/${work.id}`,
  }));

  const problems = [...contents.failures, ...findProblems(contents, wantedIds), ...countProblems];
  const warnings = [...contents.warnings];
  if (stories.length === 0) problems.push(...tooShort);
  else warnings.push(...tooShort);
  if (ranges && works.length > 0) warnings.push("works on Archive of Our Own are listed whole, not by chapter");
  for (const problem of problems) onError?.(new ToolError(problem));
  return { origin: contents.origin, stories, works, problems, warnings };
}
