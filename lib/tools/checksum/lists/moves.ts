// Pairs the files that have gone with those that have appeared.
import { basename } from "node:path";

/** Two files with the same key are taken for one that has moved. Undefined is no key. */
export type MoveKey<File> = (file: File) => string | undefined;

interface Hashed {
  name: string;
  digest?: string;
}

const NONE = -1;

/** Among copies, and above all among empty files, the one that kept its name is the one that moved. */
export const CONTENT_KEYS: MoveKey<Hashed>[] = [
  ({ name, digest }) => digest && `${digest} ${basename(name)}`,
  ({ digest }) => digest,
];

/** For each file that has appeared, the one that it was. The keys are tried in turn, and equal files pair in order. */
export function findMoves<Gone, Appeared>(
  gone: readonly Gone[],
  appeared: readonly Appeared[],
  keys: readonly MoveKey<Gone | Appeared>[],
): Map<Appeared, Gone> {
  const moves = new Map<Appeared, Gone>();
  let unpaired = gone;
  for (const keyOf of keys) {
    // Files with the same key form a chain, since a list for each of a million keys would take too much memory.
    const firstWithKey = new Map<string | undefined, number>();
    const nextWithKey = new Int32Array(unpaired.length);
    for (let index = unpaired.length - 1; index >= 0; index--) {
      const key = keyOf(unpaired[index]!);
      nextWithKey[index] = firstWithKey.get(key) ?? NONE;
      if (key !== undefined) firstWithKey.set(key, index);
    }
    if (firstWithKey.size === 0) continue;

    const isPaired = new Uint8Array(unpaired.length);
    for (const file of appeared) {
      const key = moves.has(file) ? undefined : keyOf(file);
      const index = firstWithKey.get(key) ?? NONE;
      if (index === NONE) continue;
      firstWithKey.set(key, nextWithKey[index]!);
      moves.set(file, unpaired[index]!);
      isPaired[index] = 1;
    }
    unpaired = unpaired.filter((_, index) => !isPaired[index]);
  }
  return moves;
}
