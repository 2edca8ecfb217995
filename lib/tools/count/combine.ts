// Adds up the tallies of all the threads.
import { NUMBERS_PER_LINK, type ThreadTally, type Totals } from "./tally.ts";

/** A row, with the totals of everything below it. */
interface TreeNode extends Totals {
  parent: TreeNode | undefined;
  /** The number of the last hard-linked file that was added to it. Files are numbered from 1. */
  lastLinkedFile: number;
}

/** Every hard link that was found. There may be millions, so they are in flat arrays. */
interface LinkTable {
  /** Device, inode and bytes for each link. */
  numbers: Float64Array;
  /** For each link, the index of its row in `rowKeys`. */
  rowIndexes: Uint32Array;
  rowKeys: string[];
}

interface Combined {
  total: Totals;
  rows: Map<string, Totals>;
}

function newNode(parent: TreeNode | undefined): TreeNode {
  return { files: 0, inodes: 0, bytes: 0, parent, lastLinkedFile: 0 };
}

function addTotals(row: TreeNode, { files, inodes, bytes }: Totals): void {
  let node: TreeNode | undefined = row;
  while (node) {
    node.files += files;
    node.inodes += inodes;
    node.bytes += bytes;
    node = node.parent;
  }
}

/** Stops at a row that already has this file under another name, since the rows above that one have it too. */
function addLinkedFile(row: TreeNode | undefined, file: number, bytes: number): void {
  let node = row;
  while (node && node.lastLinkedFile !== file) {
    node.bytes += bytes;
    node.lastLinkedFile = file;
    node = node.parent;
  }
}

function linkTableOf(tallies: ThreadTally[]): LinkTable {
  const groups = tallies.flatMap(({ hardLinks }) => [...hardLinks]);
  const length = groups.reduce((sum, [, links]) => sum + links.length, 0);
  const numbers = new Float64Array(length);
  const rowIndexes = new Uint32Array(length / NUMBERS_PER_LINK);
  const rowKeys: string[] = [];
  let start = 0;
  for (const [key, links] of groups) {
    const end = start + links.length;
    numbers.set(links, start);
    rowIndexes.fill(rowKeys.length, start / NUMBERS_PER_LINK, end / NUMBERS_PER_LINK);
    rowKeys.push(key);
    start = end;
  }
  return { numbers, rowIndexes, rowKeys };
}

function addHardLinks({ numbers, rowIndexes, rowKeys }: LinkTable, nodeFor: (key: string) => TreeNode): void {
  const nodes = rowKeys.map(nodeFor);
  const deviceOf = (link: number): number => numbers[NUMBERS_PER_LINK * link]!;
  const inodeOf = (link: number): number => numbers[NUMBERS_PER_LINK * link + 1]!;
  const bytesOf = (link: number): number => numbers[NUMBERS_PER_LINK * link + 2]!;
  const compare = (one: number, other: number): number =>
    inodeOf(one) - inodeOf(other) || deviceOf(one) - deviceOf(other);

  // Sorted, the names of one file are neighbours, and no set of a million inodes is needed.
  const sortedLinks = Uint32Array.from(rowIndexes.keys()).sort(compare);
  let file = 0;
  let previous: number | undefined;
  for (const link of sortedLinks) {
    if (previous === undefined || compare(previous, link) !== 0) file++;
    previous = link;
    addLinkedFile(nodes[rowIndexes[link]!], file, bytesOf(link));
  }
}

/**
 * Adds each row into those above it. A hard-linked file's bytes count once in every row that has it.
 * `parentOf` gives the key of the row above, or undefined for a row at the top.
 */
export function combine(tallies: ThreadTally[], parentOf?: (key: string) => string | undefined): Combined {
  const total = newNode(undefined);
  const rows = new Map<string, TreeNode>();

  function nodeFor(key: string): TreeNode {
    const known = rows.get(key);
    if (known) return known;
    const node = newNode(total);
    rows.set(key, node);
    return node;
  }

  for (const tally of tallies) {
    for (const key of tally.rows.keys()) nodeFor(key);
  }
  for (const [key, node] of rows) {
    const parentKey = parentOf?.(key);
    if (parentKey !== undefined) node.parent = nodeFor(parentKey);
  }
  for (const tally of tallies) {
    for (const [key, totals] of tally.rows) addTotals(nodeFor(key), totals);
  }
  addHardLinks(linkTableOf(tallies), nodeFor);
  return { total, rows };
}
