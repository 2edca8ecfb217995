import { NameColumn } from "../columns/name-column.ts";
import { hashBatches } from "./hash-batches.ts";
import type { HashOptions } from "./options.ts";
import { readError, type HashResult } from "./results.ts";

/**
 * Hashes files, many at a time, and yields one result for each name, in the order given. A file that cannot be read,
 * or that changes while it is read, does not stop the rest: its result has an `error` in place of a `digest`, and
 * `onError` is called for it.
 *
 * @example
 * for await (const { name, digest } of hashFiles(await findFiles("photos"), { algorithm: "sha256" })) {
 *   console.log(digest, name);
 * }
 */
export async function* hashFiles(
  names: Iterable<string> | AsyncIterable<string>,
  options: HashOptions = {},
): AsyncGenerator<HashResult> {
  const column = await NameColumn.from(names);
  for await (const { results } of hashBatches(column, options)) {
    for (const result of results) {
      if (result.error) options.onError?.(readError(result.name, result.error));
      yield result;
    }
  }
}
