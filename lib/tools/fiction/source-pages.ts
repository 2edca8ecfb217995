// Loads the pages that a SOURCE stands for: one saved page, or a URL and the pages that follow it.
import { statIfPossible } from "../../fs/stat.ts";
import { isWebUrl } from "../../net/http.ts";
import { ToolError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { AO3_ENTRIES } from "./ao3.ts";
import { describePage } from "./describe-page.ts";
import { attributeOf, isChallenge, nextPageLink, selectAll, siteWarning, type PageNode } from "./portable/page.ts";
import { storyRows } from "./portable/stories.ts";
import { readSavedPage } from "./saved-page.ts";
import { ChallengeError, USE_BROWSER_HINT, type FetchedPage, type SiteClient } from "./site-client.ts";

export interface SourcePages {
  pages: [first: PageNode, ...rest: PageNode[]];
  /** The last page's address, after redirects. Undefined for a saved page. */
  url: string | undefined;
  /** Whether the list goes on to a page that was not read. */
  isPartial: boolean;
  /** Why a later page could not be read. */
  failure?: string;
}

/** How far to follow a list at a URL. */
export interface PagingOptions {
  /** The most pages to read of each list. Default 1,000. */
  maxPages?: number;
  /** Called after each page of a list that goes on, with how many of its pages have been read. */
  onPage?: (count: number) => void;
  /** When `signal` stops the reading, resolve to what was read by then, with a warning. */
  partial?: boolean;
}

export const DEFAULT_MAX_PAGES = 1000;

/** Not just any link, since an author's profile may point to stories on other sites. */
const LINKS_WITHIN_SITE = "a.stitle, div.bs a, li.work h4.heading a, a[rel=author], #profile_top a[href*='/u/']";

export async function readSavedSource(path: string, signal?: AbortSignal): Promise<SourcePages> {
  if (/_files\/?$/.test(path) && statIfPossible(path)?.isDirectory()) {
    throw new UsageError(`${quote(path)} holds only a saved page's pictures and scripts`, {
      hint: "Give the .html file beside it",
    });
  }
  const page = await readSavedPage(path, signal);
  if (isChallenge(page)) throw new ChallengeError("the saved page is");
  return { pages: [page], url: undefined, isPartial: nextPageLink(page) !== "" };
}

async function fetchListPage(url: string, site: SiteClient): Promise<FetchedPage> {
  const fetched = await site.fetch(url);
  if (fetched.status === 200) return fetched;
  const message = `${url} answered HTTP ${fetched.status}`;
  const warning = siteWarning(fetched.page);
  const hint = fetched.status === 403 ? USE_BROWSER_HINT : undefined;
  throw new ToolError(warning === "" ? message : `${message}: ${warning}`, { hint });
}

async function fetchLaterPage(url: string, site: SiteClient): Promise<FetchedPage> {
  const fetched = await fetchListPage(url, site);
  const { page } = fetched;
  if (page.querySelector(AO3_ENTRIES) || storyRows(page, false).length > 0) return fetched;
  throw new ToolError(`${url} lists nothing: ${describePage(page)}`);
}

function nextPageUrl({ page, url }: FetchedPage): URL | undefined {
  const link = nextPageLink(page);
  if (link === "" || !URL.canParse(link, url)) return undefined;
  return new URL(link, url);
}

/** Follows the list to its end, but not in a circle or to another site. */
export async function fetchSource(
  firstUrl: string,
  site: SiteClient,
  options: PagingOptions & { signal?: AbortSignal },
): Promise<SourcePages> {
  const { maxPages = DEFAULT_MAX_PAGES, onPage, partial, signal } = options;
  let current = await fetchListPage(firstUrl, site);
  const pages: SourcePages["pages"] = [current.page];
  const seen = new Set([firstUrl]);
  while (true) {
    const { url } = current;
    seen.add(url);
    const next = nextPageUrl(current);
    if (!next || seen.has(next.href)) return { pages, url, isPartial: false };
    const leavesSite = next.origin !== new URL(url).origin;
    if (leavesSite || pages.length >= maxPages) return { pages, url, isPartial: true };

    seen.add(next.href);
    onPage?.(pages.length);
    try {
      current = await fetchLaterPage(next.href, site);
    } catch (error) {
      if (partial && signal?.aborted) return { pages, url, isPartial: true };
      if (!(error instanceof ToolError)) throw error;
      return { pages, url, isPartial: false, failure: error.message };
    }
    pages.push(current.page);
  }
}

function firstOrigin(links: PageNode[]): string | undefined {
  for (const link of links) {
    const href = attributeOf(link, "href").replace(/^\/\//, "https://");
    if (isWebUrl(href)) return new URL(href).origin;
  }
  return undefined;
}

/** The site that a saved page came from, if its links tell. */
export function originOfSavedPage(page: PageNode): string | undefined {
  return firstOrigin(selectAll(page, 'link[rel="canonical"]')) ?? firstOrigin(selectAll(page, LINKS_WITHIN_SITE));
}
