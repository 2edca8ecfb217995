import { histogram, usedLevels } from "./histogram.ts";
import { LEVEL_COUNT, SOLID, TRANSPARENT, type Mask } from "./mask.ts";

/** Neighbouring levels that are replaced by one. */
interface LevelGroup {
  lowest: number;
  highest: number;
  /** The replacement. */
  level: number;
  /** The squared error that the replacement makes, over all their pixels. */
  error: number;
}

/** One way to divide the first few levels into groups. */
interface Partition {
  groups: LevelGroup[];
  error: number;
}

/** Every group that ends at the last of `levels`, by the index of its first level. */
function groupsEndingAtLast(levels: number[], counts: Uint32Array): LevelGroup[] {
  const groups: LevelGroup[] = [];
  const highest = Math.max(...levels);
  // Each group is the one before with one more level, so these sums over its pixels are kept running.
  let pixelCount = 0;
  let sum = 0;
  let sumOfSquares = 0;
  for (const lowest of levels.toReversed()) {
    const count = counts[lowest]!;
    pixelCount += count;
    sum += count * lowest;
    sumOfSquares += count * lowest * lowest;
    const level = lowest === SOLID ? SOLID : Math.round(sum / pixelCount);
    const error = sumOfSquares - 2 * level * sum + level * level * pixelCount;
    groups.push({ lowest, highest, level, error });
  }
  return groups.reverse();
}

/** Given the best partition that ends at each level, finds the best ones when there may be one more group. */
function allowOneMoreGroup(partitions: Partition[], groups: LevelGroup[][]): Partition[] {
  return partitions.map((current, last) => {
    let best = current;
    for (let first = 1; first <= last; first++) {
      const before = partitions[first - 1]!;
      const group = groups[last]![first]!;
      const error = before.error + group.error;
      if (error < best.error) best = { groups: [...before.groups, group], error };
    }
    return best;
  });
}

/** Dynamic programming, which finds the least error exactly where k-means would only come near it. */
function bestGroups(levels: number[], counts: Uint32Array, maxGroups: number): LevelGroup[] {
  // groups[last][first] holds the levels from index `first` to index `last`.
  const groups = levels.map((_, last) => groupsEndingAtLast(levels.slice(0, last + 1), counts));
  let partitions = groups.map((endingHere): Partition => {
    const onlyGroup = endingHere[0]!;
    return { groups: [onlyGroup], error: onlyGroup.error };
  });
  for (let count = 1; count < maxGroups; count++) partitions = allowOneMoreGroup(partitions, groups);
  return partitions[levels.length - 1]!.groups;
}

/**
 * The mask with at most `maxLevels` levels besides transparent, chosen for the least squared error.
 * Transparent and solid pixels stay so.
 */
export function reduceLevels(mask: Mask, maxLevels: number): Mask {
  const counts = histogram(mask);
  const levels = usedLevels(counts);
  if (levels.length <= maxLevels) return mask;

  const replacements = new Uint8Array(LEVEL_COUNT).fill(TRANSPARENT);
  for (const { lowest, highest, level } of bestGroups(levels, counts, maxLevels)) {
    replacements.fill(level, lowest, highest + 1);
  }
  return { ...mask, pixels: mask.pixels.map((level) => replacements[level]!) };
}
