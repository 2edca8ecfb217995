/** Well under any system's limit for a command line, and under Linux's 128 kB for the one string that `sh -c` takes. */
const MAX_BATCH_BYTES = 100_000;
/** For the quotes around a word, and the space after it. */
const BYTES_PER_WORD = 4;
/** For each character that `shellQuote` must escape: a quote, or a byte that is not UTF-8. */
const BYTES_PER_ESCAPE = 20;
const NEEDS_ESCAPE = /['\udc80-\udcff]/gu;

function quotedLength(word: string): number {
  const escapes = word.match(NEEDS_ESCAPE)?.length ?? 0;
  return Buffer.byteLength(word) + BYTES_PER_WORD + escapes * BYTES_PER_ESCAPE;
}

/**
 * Cuts a long list into lists that are each short enough for one command line, as xargs does. With `size`, each has
 * at most that many words. An empty list gives no batches, so a command is never run with no files.
 *
 * @example
 * const logs = await findFiles("logs", { name: "*.log" });
 * for (const batch of inBatches(logs)) await $`gzip -- ${batch}`;
 */
export function inBatches(words: Iterable<string>, size = Infinity): string[][] {
  const batches: string[][] = [];
  let batch: string[] = [];
  let batchBytes = 0;
  for (const word of words) {
    const wordBytes = quotedLength(word);
    const isFull = batch.length >= size || batchBytes + wordBytes > MAX_BATCH_BYTES;
    if (isFull && batch.length > 0) {
      batches.push(batch);
      batch = [];
      batchBytes = 0;
    }
    batch.push(word);
    batchBytes += wordBytes;
  }
  if (batch.length > 0) batches.push(batch);
  return batches;
}
