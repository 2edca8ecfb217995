import { inputName, openInput } from "../../fs/input.ts";
import { ToolError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { archivedFiles } from "./archive.ts";
import { BatchResult } from "./batch-result.ts";
import { arrayItems } from "./json-array.ts";

/** The options of `readBatchResults`. */
export interface ReadBatchOptions {
  /** Stops the reading. */
  signal?: AbortSignal;
}

async function* resultsInFile(content: AsyncIterable<Uint8Array>): AsyncGenerator<BatchResult[]> {
  let countBefore = 0;
  for await (const items of arrayItems(content)) {
    yield items.map((item, index) => new BatchResult(item, countBefore + index + 1));
    countBefore += items.length;
  }
}

/** The results in an archive or in one JSON file, a few hundred at a time. Errors call the source `label`. */
export async function* parseResults(source: AsyncIterable<Uint8Array>, label: string): AsyncGenerator<BatchResult[]> {
  // An error from the source, such as a failed download, is not about the content, so it is passed on as it is.
  let sourceError: unknown;
  async function* watchedSource(): AsyncGenerator<Uint8Array> {
    try {
      yield* source;
    } catch (error) {
      sourceError = error;
      throw error;
    }
  }

  let place = label;
  try {
    for await (const { name, content } of archivedFiles(watchedSource())) {
      if (name !== undefined) place = `${quote(name)} in ${label}`;
      yield* resultsInFile(content);
      place = label;
    }
  } catch (cause) {
    if (cause === sourceError || !(cause instanceof ToolError)) throw cause;
    throw new ToolError(`cannot read ${place}: ${cause.message}`, { cause });
  }
}

/**
 * Reads the results in a saved archive, or in one JSON file from it, and yields them a few hundred at a time. It
 * throws if the file is cut off or corrupt.
 *
 * @param path The file, or `-` for stdin.
 *
 * @example
 * for await (const results of readBatchResults("batch.tar.gz")) {
 *   for (const result of results) {
 *     if (result.failed) console.log(result.operationId, result.problem().title);
 *   }
 * }
 */
export async function* readBatchResults(
  path: string,
  { signal }: ReadBatchOptions = {},
): AsyncGenerator<BatchResult[]> {
  const input = await openInput(path, signal);
  yield* parseResults(input, inputName(path));
}
