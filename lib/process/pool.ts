import { availableParallelism } from "node:os";
import { UsageError } from "../text/errors.ts";
import { TimeSlice } from "./time-slice.ts";

export interface PoolOptions<Item> {
  /** How many items to work on at once. Default: one per core. */
  jobs?: number;
  /** Called for an item that failed, which is then left out. Without it, the first failure is thrown. */
  onError?: (error: unknown, item: Item) => unknown;
  signal?: AbortSignal;
}

/**
 * Calls `work` for each item, and resolves to the results in the items' order. After a failure or a signal no more are
 * started, and it throws once those that are running have ended.
 */
export async function mapInPool<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item, index: number) => Result,
  { jobs = availableParallelism(), onError, signal }: PoolOptions<Item> = {},
): Promise<Awaited<Result>[]> {
  if (!(Number.isInteger(jobs) || jobs === Infinity) || jobs < 1) {
    throw new UsageError(`jobs takes a whole number from 1 up, not ${jobs}`);
  }
  /** With a hole for each item that failed. */
  const results: Awaited<Result>[] = [];
  const failures: unknown[] = [];
  const slice = new TimeSlice();
  let running = 0;
  let onOneEnded = (): void => {};

  async function attempt(item: Item, index: number): Promise<void> {
    try {
      results[index] = await work(item, index);
    } catch (error) {
      if (!onError || signal?.aborted) throw error;
      await onError(error, item);
    }
  }

  async function start(item: Item, index: number): Promise<void> {
    running++;
    await attempt(item, index).catch((error: unknown) => failures.push(error));
    running--;
    onOneEnded();
  }

  async function untilFewerThan(count: number): Promise<void> {
    while (running >= count) await new Promise<void>((resolve) => (onOneEnded = resolve));
  }

  const isOver = (): boolean => failures.length > 0 || signal?.aborted === true;
  try {
    let index = 0;
    for await (const item of items) {
      if (slice.isOver) await slice.yield();
      if (isOver()) break;
      void start(item, index++);
      await untilFewerThan(jobs);
      if (isOver()) break;
    }
  } finally {
    await untilFewerThan(1);
  }
  if (failures.length > 0) throw failures[0];
  signal?.throwIfAborted();
  return Object.values(results);
}
