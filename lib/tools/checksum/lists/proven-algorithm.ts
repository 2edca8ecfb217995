import { pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { lookalikesOf, type Algorithm } from "../algorithms.ts";
import { hashFiles } from "../hashing/hash-files.ts";
import type { HashOptions } from "../hashing/options.ts";
import type { ChecksumEntry } from "./formats.ts";

/** How many of a list's first entries are looked through for files that are quick to read. */
export const SAMPLE_ENTRIES = 100;
const MAX_FILE_BYTES = 64 * 2 ** 20;
const MAX_FILES_TRIED = 3;

/**
 * Which algorithm made a list's untagged digests, found by hashing one of its files. SHA-512, SHA3-512 and BLAKE2b
 * look alike, and a list that mixed them could never be checked. Undefined if no file tells.
 */
export async function provenAlgorithm(
  entries: readonly ChecksumEntry[],
  { cwd, signal }: HashOptions,
): Promise<Algorithm | undefined> {
  const assumed = entries[0]?.algorithm;
  if (assumed === undefined) return undefined;
  const lookalikes = lookalikesOf(assumed);
  if (lookalikes.length === 0) return undefined;

  const quickToRead = entries.filter(({ name }) => {
    const stats = statIfPossible(pathFrom(cwd, name));
    return stats !== undefined && stats.size <= MAX_FILE_BYTES;
  });
  for (const { name, digest } of quickToRead.slice(0, MAX_FILES_TRIED)) {
    for (const algorithm of [assumed, ...lookalikes]) {
      for await (const result of hashFiles([name], { algorithm, cwd, signal })) {
        if (result.digest === digest) return algorithm;
      }
    }
  }
  return undefined;
}
