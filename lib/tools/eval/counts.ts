// Apart from the list functions, so that showing a value does not load lodash.

const countResults = new WeakSet<object>();

export function markAsCountResult(counts: object): void {
  countResults.add(counts);
}

/** Whether `value` came from `countBy`, and so is best shown largest first. */
export function isCountResult(value: unknown): value is Record<string, number> {
  return value instanceof Object && countResults.has(value);
}
