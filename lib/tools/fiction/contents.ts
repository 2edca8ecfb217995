// Tells what kind of page a source is, and reads the stories or works on it.
import { inputName } from "../../fs/input.ts";
import { isWebUrl } from "../../net/http.ts";
import { ToolError, UsageError } from "../../text/errors.ts";
import { formatCount, formatNumber } from "../../text/units.ts";
import { AO3_ORIGIN, readWorkList, statedWorkCount, type WorkList } from "./ao3.ts";
import { describePage } from "./describe-page.ts";
import { endsInside, findStoryText } from "./portable/page.ts";
import { readListing, tabCount, type Listing } from "./portable/stories.ts";
import { readSingleStory } from "./portable/story-page.ts";
import { SavedFormError } from "./saved-page.ts";
import type { SiteClient } from "./site-client.ts";
import {
  fetchSource,
  originOfSavedPage,
  readSavedSource,
  type PagingOptions,
  type SourcePages,
} from "./source-pages.ts";

/** What one source lists. It has either stories or works, never both. */
export interface Contents extends Listing {
  origin: string;
  works: WorkList["works"];
  warnings: string[];
}

export interface ContentsOptions extends PagingOptions {
  favorites?: boolean;
  origin?: string;
  signal?: AbortSignal;
}

function readStories({ pages, url }: SourcePages, favorites: boolean): Listing {
  const [firstPage] = pages;
  if (findStoryText(firstPage)) return readSingleStory(firstPage, url);
  if (favorites && firstPage.querySelector("div.bs")) {
    throw new UsageError("a mobile page does not mark its favourites", {
      hint: "Give the page of favourites itself, without --favorites",
    });
  }
  return readListing(pages, favorites);
}

function readEntries(source: SourcePages, favorites: boolean): Omit<Contents, "origin"> {
  const [firstPage] = source.pages;
  const warnings: string[] = [];
  if (source.isPartial) {
    const advice = source.url === undefined ? "; give its URL to follow it" : "";
    warnings.push(`the list goes on to a page that was not read${advice}`);
  }
  if (!findStoryText(firstPage) && source.pages.some((page) => endsInside(page, "div"))) {
    warnings.push("the page is cut off, so the list may be incomplete");
  }

  const workList = readWorkList(source.pages);
  if (workList) {
    const { works, leftOut, entryCount } = workList;
    const stated = statedWorkCount(firstPage) ?? 0;
    if (entryCount < stated) {
      warnings.push(`the page says ${formatCount(stated, "work")}, but it lists ${formatNumber(entryCount)}`);
    }
    return { stories: [], works, problems: [], warnings: [...warnings, ...leftOut] };
  }

  const { stories, problems } = readStories(source, favorites);
  const stated = tabCount(firstPage, favorites);
  const rowCount = stories.length + problems.length;
  if (stated !== null && stated !== rowCount) {
    warnings.unshift(`the page's tab says ${formatCount(stated, "story", "stories")}, but it lists ${rowCount}`);
  }
  return { stories, works: [], problems, warnings };
}

function findOrigin(source: SourcePages, isAo3: boolean): string {
  if (source.url !== undefined) return new URL(source.url).origin;
  const origin = originOfSavedPage(source.pages[0]);
  if (origin !== undefined) return origin;
  if (isAo3) return AO3_ORIGIN;
  throw new UsageError("the page does not say which site it is from", {
    hint: "Add --origin https://www.fictionpress.com, or its like",
  });
}

async function loadPages(source: string, site: SiteClient, options: ContentsOptions): Promise<SourcePages> {
  try {
    return isWebUrl(source) ? await fetchSource(source, site, options) : await readSavedSource(source, options.signal);
  } catch (cause) {
    if (!(cause instanceof SavedFormError)) throw cause;
    throw new ToolError(`cannot read ${inputName(source)}: ${cause.message}`, { hint: cause.hint, cause });
  }
}

/** Throws if the source lists nothing. */
export async function readContents(source: string, site: SiteClient, options: ContentsOptions): Promise<Contents> {
  const { favorites = false } = options;
  const loaded = await loadPages(source, site, options);
  const { stories, works, problems, warnings } = readEntries(loaded, favorites);
  if (stories.length === 0 && works.length === 0 && problems.length === 0) {
    const reason = readWorkList(loaded.pages)?.leftOut.join("; ") ?? describePage(loaded.pages[0], favorites);
    throw new ToolError(`found no stories in ${inputName(source)}: ${reason}`);
  }
  if (loaded.failure !== undefined) problems.push(`the rest of the list was not read: ${loaded.failure}`);
  const origin = options.origin ? new URL(options.origin).origin : findOrigin(loaded, works.length > 0);
  return { origin, stories, works, problems, warnings };
}
