import { mkdirSync } from "node:fs";
import { joinPath, osPath } from "../../fs/names.ts";
import { replaceFile } from "../../fs/replace-file.ts";
import { fileUsageError, ToolError, UsageError } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import { buildCatalogue, CATALOGUE_OPTION_KEYS, type Catalogue, type CatalogueOptions } from "./catalogue.ts";
import { rangesOf } from "./chapter-choice.ts";
import { ChapterFetcher } from "./chapter-fetcher.ts";
import { MenuNotingClient, readMenu, type Menu } from "./menus.ts";
import { OldChapters } from "./old-chapters.ts";
import { createPlanners, type DownloadPlan, type StoryPlanner } from "./plan-download.ts";

/** The options of `downloadChapters`: those of `readCatalogue`, and two more. */
export interface DownloadChaptersOptions extends CatalogueOptions {
  /** Fetch no chapter and write nothing. Each chapter that would be fetched is yielded as `saved`. */
  dryRun?: boolean;
  /** Fetch the saved chapters again too. */
  refresh?: boolean;
}

const OPTION_KEYS: OptionKeys<DownloadChaptersOptions> = { ...CATALOGUE_OPTION_KEYS, dryRun: true, refresh: true };

/**
 * What `downloadChapters` yields. `file` is a name within the directory.
 *
 * - `planned` comes once, before any chapter is fetched. `wanted` chapters are to be fetched, and `kept` are there.
 * - `fetching` comes before each chapter's request, and `saved` once its file is written.
 * - `extended` adds to those counts, when a chapter's page shows that its story has more chapters than were listed.
 * - `outdated` says that `wanted` of the kept chapters are to be fetched again, and that `dropped` are past the story's end.
 * - `set aside` is a saved chapter that the site no longer has in that place. It has been moved to `path`.
 * - `failed` is a chapter that was left out, and `reason` says why.
 */
export type DownloadEvent =
  | { type: "planned"; catalogue: Catalogue; wanted: number; kept: number }
  | { type: "extended"; title: string; chapterCount: number; wanted: number; kept: number }
  | { type: "outdated"; title: string; wanted: number; dropped: number }
  | { type: "set aside"; file: string; path: string }
  | { type: "fetching" | "saved"; file: string }
  | { type: "failed"; file: string; reason: string };

const UNKNOWN_MENU: Menu = { titles: new Map(), count: undefined, changed: null };

const NO_AO3_DOWNLOADS = "only titles and links are given for Archive of Our Own, which has downloads of its own";

function makeDirectory(path: string): void {
  try {
    mkdirSync(osPath(path), { recursive: true });
  } catch (cause) {
    throw fileUsageError("make the directory", path, cause);
  }
}

/**
 * Saves the chapters that a directory lacks or that the author has moved, one at a time, and yields an event for each step. It goes on after a
 * chapter that fails. It throws after a Cloudflare challenge, or when three chapters in a row cannot be fetched.
 * `onError` is called for each story or chapter that is left out. An unknown option is refused.
 *
 * @param source A saved page, `-` for stdin, a URL, or several of these, as for `readCatalogue`.
 * @param directory Where to save the chapters. It is made if need be.
 *
 * @example
 * for await (const event of downloadChapters("author.html", "stories", { dryRun: true })) {
 *   if (event.type === "saved") console.log(`would save ${event.file}`);
 * }
 */
export async function* downloadChapters(
  source: string | readonly string[],
  directory: string,
  options: DownloadChaptersOptions = {},
): AsyncGenerator<DownloadEvent> {
  refuseUnknownOptions("downloadChapters", options, OPTION_KEYS);
  const { dryRun, refresh, onError, ...catalogueOptions } = options;

  function reportFailure(file: string, reason: string): DownloadEvent {
    onError?.(new ToolError(`left out ${quote(file)}: ${reason}`, { path: joinPath(directory, file) }));
    return { type: "failed", file, reason };
  }

  function reportBlocked({ blocked }: DownloadPlan): DownloadEvent[] {
    return blocked.map((file) => reportFailure(file, "a file of that name is there, and is not a chapter"));
  }

  const site = new MenuNotingClient(options);
  const fetcher = new ChapterFetcher(site);
  const recount = dryRun ? undefined : fetcher.fetch.bind(fetcher);
  const catalogue = await buildCatalogue(source, catalogueOptions, { site, recount });
  if (catalogue.works.length > 0) {
    if (catalogue.stories.length === 0) throw new UsageError(NO_AO3_DOWNLOADS);
    catalogue.problems.push(NO_AO3_DOWNLOADS);
  }
  if (!dryRun) makeDirectory(directory);

  const planOptions = { directory, ranges: rangesOf(options.chapters), refresh, signal: options.signal };
  const plans = new Map<StoryPlanner, DownloadPlan>();
  const totals = { wanted: 0, kept: 0 };
  for (const planner of await createPlanners(catalogue.stories, planOptions)) {
    const plan = await planner.planUpTo(planner.story.chapterCount);
    const willSeeMenu = plan.wanted.length > 0 || site.latestMenu(planner.origin, planner.story.id) !== undefined;
    if (!willSeeMenu) {
      plan.wanted = planner.takeSample();
      plan.kept -= plan.wanted.length;
    }
    plans.set(planner, plan);
    totals.wanted += plan.wanted.length;
    totals.kept += plan.kept;
    yield* reportBlocked(plan);
  }
  for (const problem of catalogue.problems) onError?.(new ToolError(problem));
  yield { type: "planned", catalogue, ...totals };

  const oldChapters = new OldChapters(directory);
  function* followMenu(planner: StoryPlanner, menu: Menu, queue: DownloadPlan["wanted"]): Generator<DownloadEvent> {
    const { outdated, dropped } = planner.takeOutdated(menu);
    if (outdated.length + dropped.length === 0) return;
    queue.push(...outdated);
    yield { type: "outdated", title: planner.story.title, wanted: outdated.length, dropped: dropped.length };
    if (dryRun) return;
    for (const { file } of dropped) yield { type: "set aside", file, path: oldChapters.setAside(file) };
  }

  for (const [planner, { wanted: queue }] of plans) {
    const sourceMenu = site.latestMenu(planner.origin, planner.story.id);
    // A dry run sees no other menu, and must still list what `refresh` would fetch.
    const firstMenu = sourceMenu ?? (dryRun ? UNKNOWN_MENU : undefined);
    if (firstMenu) yield* followMenu(planner, firstMenu, queue);
    // The queue may grow as it is worked through.
    for (const chapter of queue) {
      const { file } = chapter;
      if (dryRun) {
        yield { type: "saved", file };
        continue;
      }
      yield { type: "fetching", file };
      const result = await fetcher.fetch(chapter);
      if ("problem" in result) {
        yield reportFailure(file, result.problem);
        continue;
      }
      if (chapter.isSaved && !(await oldChapters.hasSameText(file, result.page))) {
        yield { type: "set aside", file, path: oldChapters.setAside(file) };
      }
      replaceFile(joinPath(directory, file), result.bytes);
      yield { type: "saved", file };

      const { chapterCount } = result;
      const more = await planner.planUpTo(chapterCount);
      yield* reportBlocked(more);
      queue.push(...more.wanted);
      const added = { wanted: more.wanted.length, kept: more.kept };
      if (added.wanted + added.kept > 0) yield { type: "extended", title: planner.story.title, chapterCount, ...added };
      yield* followMenu(planner, readMenu(result.page), queue);
    }
  }
}
