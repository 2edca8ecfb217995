import { TransientError } from "../../net/retry.ts";
import { ToolError } from "../../text/errors.ts";
import { chapterProblem, fetchChapter, type ChapterAddress } from "./portable/chapters.ts";
import type { PageNode } from "./portable/page.ts";
import { readStoryPage } from "./portable/story-page.ts";
import type { FetchedPage, SiteClient } from "./site-client.ts";

/** One broken chapter must not block the rest, but a site that is down or refuses us should be left alone. */
const MAX_FAILURES_IN_A_ROW = 3;
const FORBIDDEN = 403;

/** `chapterCount` is what the page says of its story. */
type FetchedChapter = { bytes: Buffer; page: PageNode; chapterCount: number } | { problem: string };

/** Fetches chapters, and throws when there is no point in trying the next. */
export class ChapterFetcher {
  readonly #site: SiteClient;
  #failuresInARow = 0;

  constructor(site: SiteClient) {
    this.#site = site;
  }

  async fetch(address: ChapterAddress): Promise<FetchedChapter> {
    let fetched: FetchedPage;
    try {
      fetched = await fetchChapter(address, (url) => this.#site.fetch(url));
    } catch (error) {
      // An error with a hint, such as a challenge or a very long Retry-After, already says what to do.
      if (!(error instanceof ToolError) || error.hint !== undefined) throw error;
      this.#failuresInARow++;
      const canGoOn = error instanceof TransientError && this.#failuresInARow < MAX_FAILURES_IN_A_ROW;
      if (canGoOn) return { problem: error.message };
      throw new ToolError(error.message, { hint: "Run the same command later to go on", cause: error });
    }

    const { page, status, bytes } = fetched;
    this.#failuresInARow = status === FORBIDDEN ? this.#failuresInARow + 1 : 0;
    if (this.#failuresInARow >= MAX_FAILURES_IN_A_ROW) {
      throw new ToolError(`${new URL(address.origin).host} keeps answering HTTP 403, so the download was stopped`, {
        hint: "Open the story in your browser, and paste into its console the output of: toolshed fictionpress snippet",
      });
    }
    const problem = chapterProblem(page, address, status);
    if (problem !== undefined) return { problem };
    return { bytes, page, chapterCount: readStoryPage(page).facts.chapterCount };
  }
}
