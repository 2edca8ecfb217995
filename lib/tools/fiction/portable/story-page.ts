// Reads what a chapter's page says about its story.
import { countInDetails, readDates, saysComplete } from "./details.ts";
import { attributeOf, parseCount, selectAll, textOf, type PageNode } from "./page.ts";
import { lastLinkedChapter, maxChapters, parseStoryLink } from "./stories.ts";
import type { Listing, StoryFacts, StoryLink } from "./stories.ts";

export interface StoryPage {
  /** `id` and `slug` are empty if the page does not give them. */
  facts: StoryFacts;
  /** Which chapter the page is, if it says. */
  chapter: number | undefined;
  /** False if `facts.chapterCount` is 1 only for want of a count. */
  hasCount: boolean;
  author: string;
  /** A line such as `Rated: K - English - Words: 1,200`. */
  details: string;
}

/** The titles in the chapter menu, by chapter number. A story with one chapter has no menu. */
export function chapterTitles(page: PageNode): Map<number, string> {
  // The menu appears twice, and only the first is read.
  const menu = page.querySelector("#chap_select, select[name=chapter]");
  const titles = new Map<number, string>();
  for (const [index, option] of selectAll(menu, "option").entries()) {
    const number = parseCount(attributeOf(option, "value")) ?? index + 1;
    titles.set(number, textOf(option).replace(/^\d+\.\s*/, ""));
  }
  return titles;
}

export function canonicalLink(page: PageNode): string {
  return attributeOf(page.querySelector('link[rel="canonical"]'), "href");
}

/** The page's canonical link, or failing that the one that its chapter menu leads to. */
export function linkToSelf(page: PageNode): StoryLink | undefined {
  const canonical = parseStoryLink(canonicalLink(page));
  if (canonical) return canonical;

  const menuScript = attributeOf(page.querySelector("#chap_select"), "onchange");
  const match = /\/s\/(\d+)\/.*\/([^/'"]*)['"]/.exec(menuScript);
  if (!match) return undefined;
  const [, id, slug] = match;
  return parseStoryLink(`/s/${id}/1/${slug}`);
}

export function statedChapter(page: PageNode): number | undefined {
  const selected = attributeOf(page.querySelector("#chap_select option[selected]"), "value");
  const linked = /\/s\/\d+\/(\d+)/.exec(canonicalLink(page))?.[1];
  const chapter = parseCount(selected) ?? parseCount(linked);
  return chapter && chapter <= maxChapters() ? chapter : undefined;
}

/** On a mobile page the details have no element of their own, and follow the title. */
export function findDetails(page: PageNode): { node: PageNode | null; details: string } {
  const line = page.querySelector("#profile_top .xgray, #content > div[align=center] .xgray, #content > center .xgray");
  if (line) return { node: line, details: textOf(line) };
  const node = page.querySelector("#content");
  const beforeStory = textOf(node).replace(textOf(page.querySelector("#storytext, #storycontent")), "");
  return { node, details: /Rated: .*/.exec(beforeStory)?.[0] ?? "" };
}

/** The sites print no count for a story of one chapter, so that shows only in details with no sign of more. */
export function showsOneChapter(page: PageNode, details: string): boolean {
  if (/chapters:/i.test(details)) return countInDetails(details, "chapters") === 1;
  const hasNext = selectAll(page, "a, button").some((node) => /^next\W*$/i.test(textOf(node)));
  return details !== "" && !hasNext && !page.querySelector("#chap_select");
}

export function readStoryPage(page: PageNode): StoryPage {
  // What the site adds after the story's name in the page's title.
  const titleSuffix = /( Chapter \d+.*|, an? [^,]* fan?fic.*|, an? [^,]* fiction.*| \|.*)$/i;
  const header =
    page.querySelector("#profile_top") ?? page.querySelector("#content > div[align=center], #content > center");
  const summary = page.querySelector("#profile_top div.xcontrast_txt") ?? page.querySelector("#profile_top > div");
  const title = textOf(header?.querySelector("b")) || textOf(page.querySelector("title")).replace(titleSuffix, "");
  const author = textOf(header?.querySelector('a[href*="/u/"]'));
  const { node, details } = findDetails(page);
  const link = linkToSelf(page);

  // Each kind of page gives the count in its own way. A mobile page has no menu, but links to the last chapter.
  const counts = [chapterTitles(page).size, countInDetails(details, "chapters") ?? 1, link?.chapter ?? 1];
  if (link && page.querySelector("#storycontent")) counts.push(lastLinkedChapter(page, link.id));

  const facts = {
    id: link?.id ?? /\bid: (\d+)/.exec(details)?.[1] ?? "",
    slug: link?.slug ?? "",
    title,
    summary: textOf(summary),
    chapterCount: Math.min(Math.max(...counts), maxChapters()),
    words: countInDetails(details, "words"),
    ...readDates(node, details),
    complete: saysComplete(details) ? true : null,
  };
  const hasCount = facts.chapterCount > 1 || chapterTitles(page).size > 0 || showsOneChapter(page, details);
  return { facts, chapter: statedChapter(page), hasCount, author, details };
}

/** A chapter's page, as a list of its one story. The address fills in what the page leaves out. */
export function readSingleStory(page: PageNode, url: string | undefined): Listing {
  const { facts, hasCount } = readStoryPage(page);
  const link = url === undefined ? undefined : parseStoryLink(url);
  if (link) {
    if (facts.id === "") {
      facts.id = link.id;
      facts.slug = link.slug;
    }
    const linkedCount = page.querySelector("#storycontent") ? lastLinkedChapter(page, link.id) : 1;
    facts.chapterCount = Math.min(maxChapters(), Math.max(facts.chapterCount, link.chapter, linkedCount));
  }
  if (facts.id === "") return { stories: [], problems: [`"${facts.title}" has no link to itself`] };
  if (!hasCount && facts.chapterCount === 1) {
    return { stories: [], problems: [`"${facts.title}" does not say how many chapters it has`] };
  }
  return { stories: [facts], problems: [] };
}
