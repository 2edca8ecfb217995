// Works out which chapters a directory lacks, and what to call their files.
import { lstatSync } from "node:fs";
import { joinPath, osPath } from "../../fs/names.ts";
import { statIfPossible } from "../../fs/stat.ts";
import type { Story } from "./catalogue.ts";
import { findContradictions, isDisplaced, readMenu, type ChapterWithMenu, type Menu } from "./menus.ts";
import { chapterProblem, type ChapterAddress } from "./portable/chapters.ts";
import { chapterFile, preferredBaseName } from "./portable/file-names.ts";
import { findStoryText, isBlockPage, isChallenge, siteWarning, textOf, type PageNode } from "./portable/page.ts";
import { isChosen, type ChapterRange } from "./portable/ranges.ts";
import { linkToSelf } from "./portable/story-page.ts";
import { findSavedStories, readPageIfPossible, SavedStoryIndex, storyIdOf } from "./saved-stories.ts";

interface PlannedChapter extends ChapterAddress {
  file: string;
  /** Set if a good page is saved under that name. */
  isSaved?: boolean;
}

type KeptChapter = PlannedChapter & ChapterWithMenu;

/** What is to be done about some of a story's chapters. */
export interface DownloadPlan {
  /** The chapters to fetch. */
  wanted: PlannedChapter[];
  /** How many are already there. */
  kept: number;
  /** The names that are taken by files which must not be replaced. */
  blocked: string[];
}

interface PlanOptions {
  directory: string;
  ranges: ChapterRange[] | undefined;
  refresh?: boolean;
  signal?: AbortSignal;
}

/** Whether a page that is not the right chapter came from the site: an error, another chapter, or the start of one. */
function isBadDownload(page: PageNode): boolean {
  const isErrorPage = isChallenge(page) || isBlockPage(page) || siteWarning(page) !== "" || textOf(page) === "";
  const hasSiteTitle = /\| (FictionPress|FanFiction)$/.test(textOf(page.querySelector("title")));
  return isErrorPage || hasSiteTitle || findStoryText(page) !== undefined || linkToSelf(page) !== undefined;
}

/** Plans one story's chapters, and plans more whenever a page shows that there are more. */
export class StoryPlanner {
  readonly story: Story;
  readonly origin: string;
  readonly #baseName: string;
  readonly #options: PlanOptions;
  readonly #kept = new Set<KeptChapter>();
  #plannedCount = 0;

  constructor(story: Story, baseName: string, options: PlanOptions) {
    this.story = story;
    // A catalogue's story has at least one chapter.
    this.origin = new URL(story.chapters[0]!.url).origin;
    this.#baseName = baseName;
    this.#options = options;
  }

  /** The plan for the chapters up to `chapterCount` that no earlier call has covered. */
  async planUpTo(chapterCount: number): Promise<DownloadPlan> {
    const { directory, ranges, signal } = this.#options;
    const { origin } = this;
    const plan: DownloadPlan = { wanted: [], kept: 0, blocked: [] };
    let largestCount = chapterCount;
    while (this.#plannedCount < largestCount) {
      this.#plannedCount++;
      const chapter = this.#plannedCount;
      if (!isChosen(chapter, ranges)) continue;
      const planned = { origin, story: this.story, chapter, file: chapterFile(this.#baseName, chapter) };
      const path = joinPath(directory, planned.file);
      const stats = lstatSync(osPath(path), { throwIfNoEntry: false });
      const page = stats?.isFile() || stats?.isSymbolicLink() ? await readPageIfPossible(path, signal) : undefined;
      signal?.throwIfAborted();

      if (page && chapterProblem(page, planned) === undefined) {
        plan.kept++;
        const menu = readMenu(page);
        this.#kept.add({ ...planned, menu, isSaved: true });
        largestCount = Math.max(largestCount, menu.count ?? 1);
      } else if (!stats || (stats.isFile() && page && isBadDownload(page))) {
        plan.wanted.push(planned);
      } else {
        plan.blocked.push(planned.file);
      }
    }
    return plan;
  }

  /** A saved chapter to fetch again for the sake of its menu, if there are signs that the story has changed. */
  takeSample(): PlannedChapter[] {
    const kept = [...this.#kept];
    const { updated, chapterCount } = this.story;
    const lastChange = Math.max(0, ...kept.map(({ menu }) => menu.changed ?? 0));
    // Positive if the list is newer than the saved pages.
    const lead = lastChange > 0 && updated !== null ? updated - lastChange : 0;
    const hasShrunk = lead === 0 && kept.some(({ menu }) => (menu.count ?? 1) > chapterCount);
    const mayHaveChanged = lead > 0 || hasShrunk || findContradictions(kept).length > 0;
    return this.#options.refresh || mayHaveChanged ? this.#take((each) => each === kept[0]) : [];
  }

  /** The kept chapters that a fresh menu outdates, and those that lie beyond the story's end. Each is given once. */
  takeOutdated(fresh: Menu): Record<"outdated" | "dropped", PlannedChapter[]> {
    // A cached page may lag behind, so a story is shorter only if the list says so too.
    const count = Math.max(fresh.count ?? Infinity, this.story.chapterCount);
    const dropped = this.#take(({ chapter }) => chapter > count);
    // Titles such as "Chapter 3" do not show which one went, so any page of the longer story may be affected.
    const isOutdated = (each: KeptChapter): boolean => isDisplaced(each, fresh) || (each.menu.count ?? 1) > count;
    return { dropped, outdated: this.#take((each) => this.#options.refresh === true || isOutdated(each)) };
  }

  #take(test: (chapter: KeptChapter) => boolean): KeptChapter[] {
    const taken = [...this.#kept].filter(test);
    for (const chapter of taken) this.#kept.delete(chapter);
    return taken;
  }
}

/** The directory may hold a story that is not on the page and has the same slug, so its files decide the name. */
async function chooseBaseName(story: Story, index: SavedStoryIndex, signal?: AbortSignal): Promise<string> {
  const plainName = preferredBaseName(story);
  const candidates = [...index.named(plainName), ...index.named(`${plainName} (${story.id})`)];
  for (const saved of candidates) {
    const id = await storyIdOf(saved, signal);
    if (id === story.id) return saved.baseName;
  }

  async function isTaken(name: string): Promise<boolean> {
    const ids = await Promise.all(index.named(name).map((saved) => storyIdOf(saved, signal)));
    return ids.some((id) => id !== undefined && id !== story.id);
  }
  let name = story.baseName;
  while (await isTaken(name)) name += ` (${story.id})`;
  return name;
}

/** The directory need not exist. */
export async function createPlanners(stories: Story[], options: PlanOptions): Promise<StoryPlanner[]> {
  const { directory, signal } = options;
  const index = new SavedStoryIndex(statIfPossible(directory) ? findSavedStories(directory) : []);
  const planners: StoryPlanner[] = [];
  for (const story of stories)
    planners.push(new StoryPlanner(story, await chooseBaseName(story, index, signal), options));
  return planners;
}
