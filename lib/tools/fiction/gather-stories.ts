// Sorts the saved pages in a directory into stories: by their names if we named them, and else by what they say.
import { joinPath } from "../../fs/names.ts";
import { reasonFor, ToolError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { AO3_ENTRIES } from "./ao3.ts";
import { describePage } from "./describe-page.ts";
import { preferredBaseName, safeName } from "./portable/file-names.ts";
import { findStoryText } from "./portable/page.ts";
import { storyRows } from "./portable/stories.ts";
import { readStoryPage, type StoryPage } from "./portable/story-page.ts";
import { readSavedPage } from "./saved-page.ts";
import { CHAPTER_FILE, fileNamesIn, findSavedStories, SavedStoryIndex, storyIdOf } from "./saved-stories.ts";
import type { SavedStory } from "./saved-stories.ts";

/** What browsers save pages as. The forms that cannot be read are here so that they get named. */
const SAVED_PAGE_FILE = /^[^.].*\.([xs]?html?|mht(ml)?|webarchive|maff|pdf|txt|zip)(\.gz)?$/is;

interface GatherOptions {
  onWarning?: (message: string) => void;
  signal?: AbortSignal;
}

async function identify(path: string, signal?: AbortSignal): Promise<StoryPage & { chapter: number }> {
  const page = await readSavedPage(path, signal);
  if (!findStoryText(page)) {
    const isList = storyRows(page, false).length > 0 || page.querySelector(AO3_ENTRIES) !== null;
    throw new ToolError(isList ? "it is a list, not a chapter" : describePage(page));
  }
  const story = readStoryPage(page);
  const chapter = story.chapter ?? (story.hasCount && story.facts.chapterCount === 1 ? 1 : undefined);
  if (story.facts.id === "" || chapter === undefined) throw new ToolError("it does not say which chapter it is");
  return { ...story, chapter };
}

export async function gatherStories(directory: string, { onWarning, signal }: GatherOptions): Promise<SavedStory[]> {
  const index = new SavedStoryIndex(findSavedStories(directory));
  const otherNames = fileNamesIn(directory).filter((name) => SAVED_PAGE_FILE.test(name) && !CHAPTER_FILE.test(name));
  if (otherNames.length === 0) return index.all();

  const byId = new Map<string | undefined, SavedStory>();
  for (const saved of index.all()) byId.set(await storyIdOf(saved, signal), saved);

  function storyFor({ facts }: StoryPage): SavedStory {
    const known = byId.get(facts.id);
    if (known) return known;
    let baseName = facts.slug === "" ? safeName(facts.title) || facts.id : preferredBaseName(facts);
    while (index.named(baseName).length > 0) baseName += ` (${facts.id})`;
    const story = { baseName, chapters: [] };
    index.add(story);
    byId.set(facts.id, story);
    return story;
  }

  for (const name of otherNames) {
    const path = joinPath(directory, name);
    try {
      const page = await identify(path, signal);
      storyFor(page).chapters.push({ number: page.chapter, path });
    } catch (error) {
      signal?.throwIfAborted();
      onWarning?.(`skipped ${quote(path)}: ${reasonFor(error)}`);
    }
  }
  return index.all();
}
