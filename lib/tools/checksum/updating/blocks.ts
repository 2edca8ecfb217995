const BLOCK_LENGTH = 256 * 1024;

/** The text of all the items, in a few long pieces. A write for each would be slow, and one for all too large. */
export function* textBlocks<Item>(items: Iterable<Item>, textOf: (item: Item) => string): Generator<string> {
  let block = "";
  for (const item of items) {
    block += textOf(item);
    if (block.length < BLOCK_LENGTH) continue;
    yield block;
    block = "";
  }
  if (block !== "") yield block;
}
