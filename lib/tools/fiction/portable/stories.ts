// Reads the list of stories on an author's page, or in a category, a community or a search.
import { countInDetails, readDates, saysComplete } from "./details.ts";
import { attributeOf, parseCount, selectAll, textOf, type PageNode } from "./page.ts";

/** What a page says about a story. A field is null where the page does not say. */
export interface StoryFacts {
  /** The number in the story's URL. */
  id: string;
  /** The last part of the story's URL. It is percent-encoded, and not unique. */
  slug: string;
  /** The title, as plain text. */
  title: string;
  /** The author's description. */
  summary: string;
  /** How many chapters it has. */
  chapterCount: number;
  /** How many words it has. */
  words: number | null;
  /** When it was first published, in epoch seconds. */
  published: number | null;
  /** When it was last updated, in epoch seconds. */
  updated: number | null;
  /** Whether the author has marked it as finished. */
  complete: boolean | null;
}

export interface Listing {
  stories: StoryFacts[];
  /** For each row that could not be read, its name and why. */
  problems: string[];
}

/** The parts of `/s/ID/CHAPTER/SLUG`. */
export interface StoryLink {
  id: string;
  chapter: number;
  slug: string;
}

/** The most chapters that a story may have. It is a function because the snippet can hold no constants. */
export function maxChapters(): number {
  return 10_000;
}

export function parseStoryLink(href: string): StoryLink | undefined {
  const match = /^(?:(?:https?:)?\/\/[^/]+)?\/s\/(\d{1,15})(?:\/(\d+)(?:\/([^/?#]*))?)?\/?(?:[?#]|$)/.exec(href);
  const [, id, chapter = "1", rawSlug = ""] = match ?? [];
  if (id === undefined) return undefined;
  // What a browser has decoded is encoded again, so that a URL is one plain word.
  const slug = rawSlug.toWellFormed().replace(/[^!-~]+|["<>\\`]/gu, encodeURIComponent);
  const isDotSegment = /^(\.|%2e){1,2}$/i.test(slug);
  return { id, chapter: Number(chapter), slug: isDotSegment ? "" : slug };
}

/** The text and target of a row's link to its story. `link` is undefined if none of the row's links leads to one. */
export function findTitleLink(row: PageNode): { text: string; link?: StoryLink } {
  const marked = row.querySelector("a.stitle");
  const nodes = marked ? [marked] : selectAll(row, "a[href]");
  const candidates = nodes.map((node) => ({ text: textOf(node), link: parseStoryLink(attributeOf(node, "href")) }));
  // The row may also link its cover and its last chapter.
  const firstChapter = candidates.find(({ text, link }) => link?.chapter === 1 && text !== "");
  const anyChapter = candidates.find(({ link }) => link !== undefined);
  return firstChapter ?? anyChapter ?? candidates[0] ?? { text: "" };
}

/** A mobile row's summary has no element. It follows the links to the reviews, the story and the author. */
export function afterLeadingLinks(row: PageNode): string {
  let text = textOf(row);
  for (const link of selectAll(row, "a")) {
    const linkText = textOf(link);
    const lead = [linkText, `by ${linkText}`].find((each) => linkText !== "" && text.startsWith(each));
    text = text.slice(lead?.length).trim();
  }
  return text;
}

/** The summary's element also holds the line of details, which is cut off here. */
export function rowSummary(row: PageNode, details: string): string {
  const element = row.querySelector(".z-indent");
  const text = element ? textOf(element) : afterLeadingLinks(row);
  if (!text.endsWith(details)) return text;
  return text.slice(0, text.length - details.length).trim();
}

/** The highest chapter of a story that is linked to within `node`, or 1. */
export function lastLinkedChapter(node: PageNode, storyId: string): number {
  let last = 1;
  for (const anchor of selectAll(node, "a[href]")) {
    const link = parseStoryLink(attributeOf(anchor, "href"));
    if (link?.id === storyId) last = Math.max(last, link.chapter);
  }
  return last;
}

export function rowChapterCount(row: PageNode, details: string, storyId: string): number | null {
  const stated = parseCount(attributeOf(row, "data-chapters")) || countInDetails(details, "chapters");
  // A mobile row prints no count for one chapter. The words come after the count, so this line is not just cut off.
  const omitsCount = /words:/i.test(details) && !/chapters:/i.test(details);
  return stated ?? (omitsCount ? lastLinkedChapter(row, storyId) : null);
}

export function isRowComplete(row: PageNode, details: string): boolean | null {
  const completeStatus = "2";
  const status = attributeOf(row, "data-statusid");
  if (status !== "") return status === completeStatus;
  return saysComplete(details) ? true : null;
}

/** A story's facts, or what is wrong with its row. */
export function readRow(row: PageNode): { story: StoryFacts } | { problem: string } {
  const excerptLength = 40;
  const data = (name: string): string => attributeOf(row, `data-${name}`);
  const { text: linkText, link } = findTitleLink(row);
  // The site puts a backslash before each quote in this attribute.
  const unescapedTitle = data("title").replace(/\\(['"\\])/g, "$1");
  const title = unescapedTitle.replace(/\s+/g, " ") || linkText;
  const statedId = data("storyid");
  const label = title || statedId || textOf(row).slice(0, excerptLength);
  if (!link || (statedId !== "" && statedId !== link.id)) return { problem: `"${label}" has a bad link` };

  // Only this line counts: the summary around it may say "Chapters: 99" too.
  const detailsNode = selectAll(row, ".xgray, div.gray").at(-1) ?? null;
  const details = textOf(detailsNode);
  const dates = readDates(detailsNode, details);
  const chapterCount = rowChapterCount(row, details, link.id);
  if (!chapterCount || chapterCount > maxChapters()) return { problem: `"${label}" has a bad chapter count` };

  const story = {
    id: link.id,
    slug: link.slug,
    title,
    summary: rowSummary(row, details),
    chapterCount,
    words: parseCount(data("wordcount")) ?? countInDetails(details, "words"),
    published: parseCount(data("datesubmit")) ?? dates.published,
    updated: parseCount(data("dateupdate")) ?? dates.updated,
    complete: isRowComplete(row, details),
  };
  return { story };
}

export function isAuthorPage(page: PageNode): boolean {
  // A search page has an #fs_inside too.
  return page.querySelector(".mystories, .favstories, #st_inside") !== null;
}

export function storyRows(page: PageNode, favorites: boolean): PageNode[] {
  const desktopRows = selectAll(page, "div.z-list");
  if (desktopRows.length === 0) return selectAll(page, "div.bs").filter((row) => row.querySelector("div.gray"));
  if (favorites) return selectAll(page, ".favstories");
  if (isAuthorPage(page)) return selectAll(page, ".mystories");
  // Lists of authors and of communities have the same kind of row.
  return desktopRows.some((row) => findTitleLink(row).link) ? desktopRows : [];
}

/** The stories on all the pages of one list, each once. */
export function readListing(pages: PageNode[], favorites: boolean): Listing {
  const stories = new Map<string, StoryFacts>();
  const problems: string[] = [];
  const rows = pages.flatMap((page) => storyRows(page, favorites));
  for (const row of rows) {
    const result = readRow(row);
    if ("story" in result) stories.set(result.story.id, result.story);
    else problems.push(result.problem);
  }
  return { stories: [...stories.values()], problems };
}

/** The number on the "My Stories" or "Favorite Stories" tab. */
export function tabCount(page: PageNode, favorites: boolean): number | null {
  const pattern = favorites ? /^Favou?rite Stories\D{0,3}([\d,]+)/i : /^My Stories\D{0,3}([\d,]+)/i;
  for (const tab of selectAll(page, 'a[href*="#"], a[data-toggle], #mytab a, .nav-tabs a, #content > center')) {
    const match = pattern.exec(textOf(tab));
    if (match) return parseCount(match[1]);
  }
  return null;
}
