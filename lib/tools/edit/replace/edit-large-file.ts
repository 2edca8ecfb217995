import { isAscii } from "node:buffer";
import { createReadStream } from "node:fs";
import type { Original } from "../../../fs/copies.ts";
import { osPath } from "../../../fs/names.ts";
import { rewriteFile } from "../../../fs/rewrite-file.ts";
import { fileError } from "../../../text/errors.ts";
import { utf8OrLatin1 } from "../document.ts";
import type { Change, Edit } from "../edit-file.ts";
import { changeBlocks, lineBlocks } from "./stream.ts";

interface LargeEditOptions {
  backup?: string;
  signal?: AbortSignal;
}

const CHUNK_BYTES = 64 * 1024;

function read(path: string, signal: AbortSignal | undefined): AsyncIterable<Buffer> {
  return createReadStream(osPath(path), { highWaterMark: CHUNK_BYTES, signal });
}

/** What `documentOf` would say of the whole file. The encoding is undefined for a binary one. */
async function detectTextEncoding(source: AsyncIterable<Buffer>): Promise<"utf8" | "latin1" | undefined> {
  const found = new Set<string>();
  for await (const block of lineBlocks(source)) {
    if (block.includes(0)) return undefined;
    if (!found.has("utf8") && !isAscii(block)) found.add(utf8OrLatin1(block));
  }
  return found.has("latin1") && !found.has("utf8") ? "latin1" : "utf8";
}

/**
 * `editFile` for a change that works by lines, with flat memory. Resolves to undefined, having done nothing, for a
 * file with NULs in it, which is binary or UTF-16.
 */
export async function editLargeFile(
  original: Original,
  change: Change,
  options: LargeEditOptions,
): Promise<Edit | undefined> {
  const { path } = original;
  const { backup, signal } = options;
  let encoding: "utf8" | "latin1" | undefined;
  let matches = 0;
  let changed = false;
  try {
    encoding = await detectTextEncoding(read(path, signal));
    if (encoding === undefined) return undefined;
    // A file that comes out the same must not be written, so the first change is looked for before that starts.
    for await (const block of changeBlocks(read(path, signal), change, { encoding })) {
      matches += block.matches;
      changed = block.changed;
      if (changed) break;
    }
  } catch (cause) {
    throw fileError("edit", path, cause);
  }
  if (!changed) return { path, matches, changed };

  async function* newContent(): AsyncGenerator<Uint8Array> {
    matches = 0;
    for await (const block of changeBlocks(read(path, signal), change, { encoding })) {
      matches += block.matches;
      yield block.bytes;
    }
  }
  await rewriteFile(original, newContent(), { backup });
  return { path, matches, changed };
}
