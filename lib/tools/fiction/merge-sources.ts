// Reads several sources as one list.
import { inputName } from "../../fs/input.ts";
import { ToolError, UsageError } from "../../text/errors.ts";
import { readContents, type Contents, type ContentsOptions } from "./contents.ts";
import type { SiteClient } from "./site-client.ts";

type WithOrigin<Item> = Item & { origin: string };

export interface MergedContents extends Contents {
  stories: WithOrigin<Contents["stories"][number]>[];
  works: WithOrigin<Contents["works"][number]>[];
  /** A message for each source that could not be read. */
  failures: string[];
}

/** Each site numbers its own stories, and has a desktop and a mobile host. */
function identityOf({ origin, id }: WithOrigin<{ id: string }>): string {
  return `${new URL(origin).host.replace(/^(www|m)\./, "")}/${id}`;
}

/** Each item once, where it was first listed. A later list may know of more chapters. */
function withoutRepeats<Item extends WithOrigin<{ id: string; chapterCount?: number }>>(items: Item[]): Item[] {
  const byIdentity = new Map<string, Item>();
  for (const item of items) {
    const identity = identityOf(item);
    const earlier = byIdentity.get(identity);
    if (!earlier || (item.chapterCount ?? 0) > (earlier.chapterCount ?? 0)) byIdentity.set(identity, item);
  }
  return [...byIdentity.values()];
}

function withSource(source: string, message: string): string {
  return message.includes(inputName(source)) ? message : `${inputName(source)}: ${message}`;
}

/** Goes on after a source that fails, unless it is the only one. Throws if none can be read. */
export async function mergeSources(
  sources: string[],
  site: SiteClient,
  options: ContentsOptions,
): Promise<MergedContents> {
  const isOnlySource = sources.length === 1;
  const lists: Contents[] = [];
  const failures: string[] = [];
  for (const source of sources) {
    const label = (message: string): string => (isOnlySource ? message : withSource(source, message));
    try {
      const contents = await readContents(source, site, options);
      lists.push({ ...contents, problems: contents.problems.map(label), warnings: contents.warnings.map(label) });
    } catch (error) {
      if (options.partial && options.signal?.aborted && lists[0]) {
        lists[0].warnings.push(label("it was not read"));
        continue;
      }
      options.signal?.throwIfAborted();
      if (isOnlySource || !(error instanceof ToolError)) throw error;
      failures.push(label(error.hint === undefined ? error.message : `${error.message}. ${error.hint}`));
    }
  }

  const [first] = lists;
  if (!first) throw new UsageError(`no source could be read: ${failures.join("; ")}`);
  return {
    origin: first.origin,
    stories: withoutRepeats(lists.flatMap(({ stories, origin }) => stories.map((story) => ({ ...story, origin })))),
    works: withoutRepeats(lists.flatMap(({ works, origin }) => works.map((work) => ({ ...work, origin })))),
    problems: lists.flatMap(({ problems }) => problems),
    warnings: lists.flatMap(({ warnings }) => warnings),
    failures,
  };
}
