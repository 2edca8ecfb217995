// Compares chapter menus. An author who inserts or drops a chapter renumbers the later ones, and only a menu shows it.
import { chapterProblem } from "./portable/chapters.ts";
import type { PageNode } from "./portable/page.ts";
import { chapterTitles, readStoryPage } from "./portable/story-page.ts";
import { SiteClient, type FetchedPage } from "./site-client.ts";

/** What a page says of its story's chapters. */
export interface Menu {
  /** By chapter number. Empty for a mobile page, and for a story of one chapter. */
  titles: Map<number, string>;
  /** Undefined if the page does not say. */
  count: number | undefined;
  /** When the story last changed, in epoch seconds. */
  changed: number | null;
}

export interface ChapterWithMenu {
  chapter: number;
  menu: Menu;
}

export function readMenu(page: PageNode): Menu {
  const { facts, hasCount } = readStoryPage(page);
  const count = hasCount ? facts.chapterCount : undefined;
  return { titles: chapterTitles(page), count, changed: facts.updated ?? facts.published };
}

/** Whether `other` has something else, or nothing, where a saved chapter says that it stands. */
export function isDisplaced({ chapter, menu }: ChapterWithMenu, other: Menu): boolean {
  const title = menu.titles.get(chapter);
  return title !== undefined && other.titles.size > 0 && other.titles.get(chapter) !== title;
}

/** Empty if some saved menu has every saved chapter in its place. Otherwise those that the likeliest menu lacks. */
export function findContradictions<Saved extends ChapterWithMenu>(saved: Saved[]): Saved[] {
  const menus = saved.map(({ menu }) => menu).filter(({ titles }) => titles.size > 0);
  const newestFirst = menus.toSorted(
    (one, other) => (other.changed ?? 0) - (one.changed ?? 0) || other.titles.size - one.titles.size,
  );
  const [newest] = newestFirst;
  if (!newest || newestFirst.some((menu) => saved.every((each) => !isDisplaced(each, menu)))) return [];
  return saved.filter((each) => isDisplaced(each, newest));
}

/** Notes the menu of each story page that it fetches, whether as a source or as a chapter. */
export class MenuNotingClient extends SiteClient {
  readonly #menus = new Map<string, Menu>();

  override async fetch(url: string): Promise<FetchedPage> {
    const fetched = await super.fetch(url);
    const { page, status } = fetched;
    const { facts, chapter = 1 } = readStoryPage(page);
    if (chapterProblem(page, { story: facts, chapter }, status) !== undefined) return fetched;
    const menu = readMenu(page);
    for (const address of [url, fetched.url]) this.#menus.set(`${new URL(address).origin} ${facts.id}`, menu);
    return fetched;
  }

  latestMenu(origin: string, storyId: string): Menu | undefined {
    return this.#menus.get(`${origin} ${storyId}`);
  }
}
