import { mapInPool, type PoolOptions } from "../process/pool.ts";
import { TimeSlice } from "../process/time-slice.ts";
import { UsageError } from "../text/errors.ts";
import { refuseUnknownOptions } from "../text/options.ts";
import { formatNumber } from "../text/units.ts";
import { hideLiveLines, showLiveLines, type LiveLine } from "./display/live.ts";
import { canRedraw } from "./terminal.ts";
import { holdExit } from "./unfinished.ts";

type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface ProgressOptions<Item> {
  /** What to show above the bar. Default: the item being worked on, if it is a string. */
  label?: string | ((item: Item) => string);
  /** How many items there are, if they are not in an array, a set or a map. Without a total, they are only counted. */
  total?: number;
}

/** The options of `progress.map`. */
export interface MapOptions<Item> extends ProgressOptions<Item>, Omit<PoolOptions<Item>, "signal"> {}

/** The `progress` of a script's context. */
export interface Progress {
  /**
   * Yields each item and shows a bar. On SIGINT or SIGTERM the loop ends by throwing, so that the code after it
   * cannot take the work for finished.
   *
   * @example
   * for await (const file of progress(files)) await $`gzip -- ${file}`;
   */
  <Item>(items: Items<Item> | Promise<Items<Item>>, options?: ProgressOptions<Item>): AsyncGenerator<Item>;
  /**
   * Calls `work` for several items at once, with a bar that counts those that have finished. It resolves to the results,
   * in the order of the items. After a failure no more are started, and it is thrown once the others have ended.
   *
   * @example
   * const rows = await progress.map(hosts, (host) => $({ host })`uptime -p`.line(), { jobs: 8, onError: fail });
   */
  map<Item, Result>(
    items: Items<Item> | Promise<Items<Item>>,
    work: (item: Item, index: number) => Result,
    options?: MapOptions<Item>,
  ): Promise<Awaited<Result>[]>;
  /**
   * Shows lines of text and bars in place of the last ones, for work that is not a loop. It may be called as often as
   * you like. A function is called again for each frame.
   *
   * @example
   * progress.show({ label: "Downloading", done, total, unit: "bytes" });
   */
  show(lines: LiveLine | LiveLine[] | (() => LiveLine | LiveLine[])): void;
  /** Removes what `show` put on the screen. The end of the script does so too. */
  hide(): void;
  /** False with `-q` and where stderr is not a terminal. Figures that only a bar would show can then be skipped. */
  readonly visible: boolean;
}

function countOf(items: object): number | undefined {
  if (Array.isArray(items)) return items.length;
  if (items instanceof Set || items instanceof Map) return items.size;
  return undefined;
}

function defaultLabel(item: unknown): string | undefined {
  return typeof item === "string" ? item : undefined;
}

function refusePlainLoop(): never {
  throw new UsageError("progress needs `for await`, not a plain `for`");
}

function loopLine(done: number, total: number | undefined, label: string | undefined): LiveLine {
  if (total !== undefined) return { label, done, total };
  return `${formatNumber(done)} done  ${label ?? ""}`;
}

export function createProgress({ quiet, signal }: { quiet: boolean; signal: AbortSignal }): Progress {
  const visible = canRedraw && !quiet;
  /** The lines of the loops that are running, outermost first. */
  const loops = new Set<() => LiveLine>();

  function show(lines: Parameters<Progress["show"]>[0]): void {
    if (!visible || signal.aborted) return;
    showLiveLines(() => [typeof lines === "function" ? lines() : lines].flat());
  }

  function showLoops(): void {
    if (loops.size === 0) hideLiveLines();
    else show(() => [...loops].map((getLine) => getLine()));
  }

  async function* each<Item>(
    source: Items<Item> | Promise<Items<Item>>,
    options: ProgressOptions<Item> = {},
  ): AsyncGenerator<Item> {
    const items = await source;
    const { label = defaultLabel, total = countOf(items) } = options;
    let done = 0;
    let currentLabel: string | undefined;
    const slice = new TimeSlice();
    const getLine = (): LiveLine => loopLine(done, total, currentLabel);
    loops.add(getLine);
    try {
      for await (const item of items) {
        if (slice.isOver) await slice.yield();
        signal.throwIfAborted();
        currentLabel = typeof label === "string" ? label : label(item);
        showLoops();
        yield item;
        done++;
      }
      signal.throwIfAborted();
    } finally {
      loops.delete(getLine);
      showLoops();
    }
  }

  async function map<Item, Result>(
    source: Items<Item> | Promise<Items<Item>>,
    work: (item: Item, index: number) => Result,
    options: MapOptions<Item> = {},
  ): Promise<Awaited<Result>[]> {
    refuseUnknownOptions("progress.map", options, { jobs: true, onError: true, label: true, total: true });
    const items = await source;
    const { label = defaultLabel, total = countOf(items), jobs, onError } = options;
    const runningLabels = new Map<number, string | undefined>();
    let done = 0;

    function getLine(): LiveLine {
      const labels = new Set([...runningLabels.values()].filter(Boolean));
      return loopLine(done, total, [...labels].join(", ") || undefined);
    }

    async function counted(item: Item, index: number): Promise<Awaited<Result>> {
      runningLabels.set(index, typeof label === "string" ? label : label(item));
      showLoops();
      try {
        return await work(item, index);
      } finally {
        runningLabels.delete(index);
        done++;
      }
    }

    const releaseExit = holdExit();
    loops.add(getLine);
    try {
      return await mapInPool(items, counted, { jobs, onError, signal });
    } finally {
      loops.delete(getLine);
      showLoops();
      releaseExit();
    }
  }

  function progress<Item>(...args: Parameters<typeof each<Item>>): AsyncGenerator<Item> {
    return Object.assign(each(...args), { [Symbol.iterator]: refusePlainLoop });
  }

  signal.addEventListener("abort", hideLiveLines);
  return Object.assign(progress, { map, show, hide: hideLiveLines, visible });
}
