import { command, flag, formatCount, isWebUrl, quote, retryMessage, script, usageError } from "../lib/script/mod.ts";
import { bindBooks } from "../lib/tools/fiction/bind.ts";
import { readCatalogue } from "../lib/tools/fiction/catalogue.ts";
import { CHAPTERS_EXPECTED, rangesOf } from "../lib/tools/fiction/chapter-choice.ts";
import { downloadChapters } from "../lib/tools/fiction/download.ts";
import { parseRanges } from "../lib/tools/fiction/portable/ranges.ts";
import { DEFAULT_DELAY_SECONDS } from "../lib/tools/fiction/site-client.ts";
import { browserSnippet } from "../lib/tools/fiction/snippet.ts";
import { DEFAULT_MAX_PAGES } from "../lib/tools/fiction/source-pages.ts";
import {
  CATALOGUE_FORMATS,
  catalogueText,
  downloadSummary,
  extendedMessage,
  outdatedMessage,
} from "../lib/tools/fiction/view.ts";

const NEEDS_SOURCE = "name a SOURCE: a saved page, a URL, or - for stdin";

const chaptersFlag = flag.custom("Only these chapters: 3, 3-7, 3- or 1,4-6", {
  expected: CHAPTERS_EXPECTED,
  placeholder: "LIST",
  parse: (text) => (parseRanges(text) ? text : undefined),
});

const storyFlags = {
  favorites: flag.toggle("Use the author's favourites, not their own stories"),
  story: flag.list("Only the story with this id", { placeholder: "ID" }),
  chapters: chaptersFlag,
  delay: flag.duration("Time between requests", { default: `${DEFAULT_DELAY_SECONDS}s`, min: "0s", max: "1h" }),
};

const originFlag = flag.custom("The site, if a saved page does not say", {
  expected: "an http or https URL",
  placeholder: "URL",
  parse: (text) => (isWebUrl(text) ? text : undefined),
});

const maxPagesFlag = flag.number("Read at most N pages of a list", {
  integer: true,
  min: 1,
  default: DEFAULT_MAX_PAGES,
});

function pagesLine(count: number): string {
  return `Read ${formatCount(count, "page")} of the list`;
}

/** Each `--story` may hold several ids, with commas between them. */
function splitIds(values: string[]): string[] {
  return values.flatMap((value) => value.split(","));
}

const download = command({
  summary: "Fetch the chapters that DIR does not have yet, one at a time.",
  usage: ["fictionpress download SOURCE... --out DIR"],
  operands: ["sources..."],
  flags: {
    out: flag.text("The directory to save them in", { short: "o", placeholder: "DIR", required: true }),
    refresh: flag.toggle("Fetch the saved chapters again too"),
    ...storyFlags,
    origin: originFlag,
    maxPages: maxPagesFlag,
  },
  examples: [
    ["fictionpress download author.html --out stories --story 3100001", "Fetch one story, or just its new chapters"],
  ],
  async run({ sources, out, favorites, story, chapters, delay, origin, maxPages, refresh, quiet }, context) {
    const { progress, info, warn, fail, signal } = context;
    if (sources.length === 0) throw usageError(NEEDS_SOURCE);
    const events = downloadChapters(sources, out, {
      favorites,
      stories: splitIds(story),
      chapters,
      delay,
      origin,
      maxPages,
      refresh,
      onPage: (count) => progress.show(pagesLine(count)),
      onRetry: quiet ? undefined : (error, seconds) => warn(retryMessage(error, seconds)),
      onError: fail,
      signal,
    });

    const counts = { wanted: 0, started: 0, saved: 0, kept: 0, failed: 0 };
    try {
      for await (const event of events) {
        if (event.type === "planned") {
          for (const warning of event.catalogue.warnings) warn(warning);
          counts.wanted = event.wanted;
          counts.kept = event.kept;
        } else if (event.type === "extended") {
          info(extendedMessage(event));
          counts.wanted += event.wanted;
          counts.kept += event.kept;
        } else if (event.type === "outdated") {
          if (!refresh && event.wanted > 0) info(outdatedMessage(event));
          counts.wanted += event.wanted;
          counts.kept -= event.wanted + event.dropped;
        } else if (event.type === "set aside") {
          info(`Kept the old chapter as ${quote(event.path)}`);
        } else if (event.type === "fetching") {
          progress.show({ label: event.file, done: counts.started, total: counts.wanted });
          counts.started++;
        } else {
          counts[event.type]++;
        }
      }
    } finally {
      // After an error or a signal too, since the next run goes on from here.
      if (counts.saved + counts.kept + counts.failed > 0) info(downloadSummary(counts));
    }
  },
});

const snippet = command({
  summary: "Print a script that saves the chapters from your browser's console.",
  operandError: "the snippet takes no SOURCE: it reads the page that you paste it on",
  flags: storyFlags,
  examples: [["fictionpress snippet | xclip -selection clipboard", "Copy it, to paste after pressing F12"]],
  async run({ delay, favorites, story, chapters }, { print }) {
    await print(browserSnippet({ delay, favorites, stories: splitIds(story), chapters: rangesOf(chapters) }));
  },
});

const epub = command({
  summary: "Bind the chapters saved in DIR into one EPUB for each story.",
  operands: ["dir"],
  operandError: "name one directory of chapters",
  flags: { chapters: chaptersFlag, force: flag.force },
  examples: [["fictionpress epub stories", "Make the books, or bring them up to date"]],
  async run({ dir, chapters, force }, { print, warn, fail, signal }) {
    for await (const { path } of bindBooks(dir, { chapters, force, onError: fail, onWarning: warn, signal })) {
      if (path !== undefined) await print(path);
    }
  },
});

script({
  summary:
    "List the chapters of a FictionPress or FanFiction.Net author, story or list, " +
    "or the works in an AO3 list. SOURCE is a saved page, a URL, or - for stdin.",
  usage: [
    "fictionpress SOURCE...",
    "fictionpress download SOURCE... --out DIR",
    "fictionpress snippet",
    "fictionpress epub DIR",
  ],
  commands: { download, snippet, epub },
  operands: ["sources..."],
  flags: {
    format: flag.choice("urls (default), tsv, json, aria2 or titles", CATALOGUE_FORMATS, { placeholder: "FORMAT" }),
    json: flag.json,
    ...storyFlags,
    origin: originFlag,
    maxPages: maxPagesFlag,
  },
  page: "docs/fictionpress.md",
  examples: [
    ["fictionpress author.html --format tsv", "Each chapter's URL and file name"],
    [
      "fictionpress download author.html --out stories &&\n  fictionpress epub stories",
      "Fetch the chapters, and make books of them",
    ],
  ],
  async run({ sources, format, json, favorites, story, chapters, delay, origin, maxPages }, context) {
    const { progress, write, warn, fail, signal } = context;
    if (sources.length === 0) throw usageError(NEEDS_SOURCE);
    const catalogue = await readCatalogue(sources, {
      favorites,
      stories: splitIds(story),
      chapters,
      delay,
      origin,
      maxPages,
      partial: true,
      onPage: (count) => progress.show(pagesLine(count)),
      onRetry: (error, seconds) => warn(retryMessage(error, seconds)),
      onError: fail,
      signal,
    });
    progress.hide();
    const isAo3 = catalogue.works.length > 0;
    if (isAo3 && format === "aria2") throw usageError("only titles and links are given for Archive of Our Own");
    for (const warning of catalogue.warnings) warn(warning);

    const defaultFormat = isAo3 && catalogue.stories.length === 0 ? "titles" : "urls";
    const chosenFormat = json ? "json" : format;
    await write(catalogueText(catalogue, chosenFormat ?? defaultFormat));
  },
});
