// Pairs the files that have gone with those that have appeared.
import { basename } from "node:path";

/** Two files with the same key are taken for one that has moved. Undefined is no key. */
type MoveKey<File> = (file: File) => string | undefined;

interface Hashed {
  name: string;
  digest?: string;
}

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
    const byKey = new Map<string | undefined, Gone[]>();
    for (const file of unpaired.toReversed()) {
      const key = keyOf(file);
      const equals = byKey.get(key);
      if (equals) equals.push(file);
      else if (key !== undefined) byKey.set(key, [file]);
    }
    if (byKey.size === 0) continue;
    for (const file of appeared) {
      const earlier = moves.has(file) ? undefined : byKey.get(keyOf(file))?.pop();
      if (earlier !== undefined) moves.set(file, earlier);
    }
    const paired = new Set(moves.values());
    unpaired = unpaired.filter((file) => !paired.has(file));
  }
  return moves;
}
