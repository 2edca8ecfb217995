// Works out which chapters a directory lacks, and what to call their files.
import { lstatSync } from "node:fs";
import { joinPath, osPath } from "../../fs/names.ts";
import { statIfPossible } from "../../fs/stat.ts";
import type { Story } from "./catalogue.ts";
import { chapterProblem, type ChapterAddress } from "./portable/chapters.ts";
import { chapterFile, preferredBaseName } from "./portable/file-names.ts";
import { findStoryText, isBlockPage, isChallenge, siteWarning, textOf, type PageNode } from "./portable/page.ts";
import { isChosen, type ChapterRange } from "./portable/ranges.ts";
import { linkToSelf, readStoryPage } from "./portable/story-page.ts";
import { findSavedStories, readPageIfPossible, SavedStoryIndex, storyIdOf } from "./saved-stories.ts";

interface PlannedChapter extends ChapterAddress {
  file: string;
}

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
  readonly #baseName: string;
  readonly #options: PlanOptions;
  #plannedCount = 0;

  constructor(story: Story, baseName: string, options: PlanOptions) {
    this.story = story;
    this.#baseName = baseName;
    this.#options = options;
  }

  /** The plan for the chapters up to `chapterCount` that no earlier call has covered. */
  async planUpTo(chapterCount: number): Promise<DownloadPlan> {
    const { directory, ranges, signal } = this.#options;
    // A catalogue's story has at least one chapter.
    const { origin } = new URL(this.story.chapters[0]!.url);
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
        largestCount = Math.max(largestCount, readStoryPage(page).facts.chapterCount);
      } else if (!stats || (stats.isFile() && page && isBadDownload(page))) {
        plan.wanted.push(planned);
      } else {
        plan.blocked.push(planned.file);
      }
    }
    return plan;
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
