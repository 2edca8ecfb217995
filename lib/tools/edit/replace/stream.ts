// Changes a text a block of whole lines at a time, so that memory stays flat however long it is.
import { isAscii } from "node:buffer";
import { readAll } from "../../../fs/input.ts";
import { asBuffer } from "../../../text/bytes.ts";
import { detectEncoding } from "../../../text/decode.ts";
import { ToolError } from "../../../text/errors.ts";
import { MIB } from "../../../text/units.ts";
import { documentOf, utf8OrLatin1, type KnownForm } from "../document.ts";
import { MAX_EDITABLE_MIB, type Change } from "../edit-file.ts";

export interface ChangedBlock {
  bytes: Uint8Array;
  matches: number;
  changed: boolean;
}

const LF = 10;

/** Each block ends with a line end, except perhaps the last. */
export async function* lineBlocks(source: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let unfinished: Uint8Array[] = [];
  let unfinishedLength = 0;
  for await (const chunk of source) {
    const end = asBuffer(chunk).lastIndexOf(LF) + 1;
    if (end > 0) {
      yield Buffer.concat([...unfinished, chunk.subarray(0, end)]);
      unfinished = [];
      unfinishedLength = 0;
    }
    unfinished.push(chunk.subarray(end));
    unfinishedLength += chunk.length - end;
    if (unfinishedLength > MAX_EDITABLE_MIB * MIB) {
      throw new ToolError(`a line is longer than the limit of ${MAX_EDITABLE_MIB} MiB`);
    }
  }
  if (unfinishedLength > 0) yield Buffer.concat(unfinished);
}

/** For a change that needs the whole text. */
export async function changeWhole(source: AsyncIterable<Uint8Array>, change: Change): Promise<ChangedBlock> {
  const document = documentOf(await readAll(source, MAX_EDITABLE_MIB));
  const { text, matches } = change(document);
  return { bytes: document.toBytes(text), matches, changed: text !== document.text };
}

async function* withFirst(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

/** With no `encoding`, the first block that is not plain ASCII, before or after the change, settles it. */
export async function* changeBlocks(
  source: AsyncIterable<Uint8Array>,
  change: Change,
  { encoding }: Pick<KnownForm, "encoding"> = {},
): AsyncGenerator<ChangedBlock> {
  const known: KnownForm = { encoding };
  const blocks = lineBlocks(source);
  for await (const block of blocks) {
    // In UTF-16, the byte of a line feed may be half of any character.
    if (known.lineEnd === undefined && detectEncoding(block) !== "utf8") {
      yield await changeWhole(withFirst(block, blocks), change);
      return;
    }
    if (known.encoding === undefined && !isAscii(block)) known.encoding = utf8OrLatin1(block);
    const document = documentOf(block, { ...known, encoding: known.encoding ?? "utf8" });
    known.lineEnd = document.lineEnd;

    const { text, matches } = change(document);
    const changed = text !== document.text;
    const bytes = changed ? document.toBytes(text) : block;
    if (known.encoding === undefined && !isAscii(bytes)) known.encoding = "utf8";
    yield { bytes, matches, changed };
  }
}
