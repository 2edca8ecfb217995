import type { ReadEntry } from "tar";
import { asBuffer } from "../../text/bytes.ts";
import { ToolError } from "../../text/errors.ts";
import { gunzipIfNeeded, peek } from "../../text/gunzip.ts";

interface ArchivedFile {
  /** Undefined if the input was not an archive but the file itself. */
  name: string | undefined;
  content: AsyncIterable<Uint8Array>;
}

/** Each file gives a `start`, any number of `data`, and an `end`. */
type TarEvent = { type: "start"; name: string } | { type: "data"; bytes: Uint8Array } | { type: "end" };

const TAR_HEADER_BYTES = 512;
const TAR_MAGIC = "ustar";
const TAR_MAGIC_OFFSET = 257;
/** An input that starts with this many zeros is taken to be empty. */
const BLANK_START_BYTES = 16;

function isWanted({ type, path }: ReadEntry): boolean {
  // macOS adds a "._" file of attributes beside each real one.
  const isMacAttributes = /(^|\/)\._/.test(path);
  return type.endsWith("File") && !isMacAttributes;
}

async function* tarEvents(source: AsyncIterable<Uint8Array>): AsyncGenerator<TarEvent, void> {
  const { Parser } = await import("tar/parse");
  const pending: TarEvent[] = [];
  let sawEnd = false;
  let isCorrupt = false;

  function onReadEntry(entry: ReadEntry): void {
    if (isWanted(entry)) {
      pending.push({ type: "start", name: entry.path });
      entry.on("data", (bytes) => pending.push({ type: "data", bytes }));
      entry.on("end", () => pending.push({ type: "end" }));
    }
    entry.resume();
  }

  const parser = new Parser({ strict: true, onReadEntry });
  parser.on("error", () => {
    isCorrupt = true;
  });
  parser.on("eof", () => {
    sawEnd = true;
  });
  // The source is read past the tar's end, since gzip keeps its checksum there.
  for await (const chunk of source) {
    if (!sawEnd) parser.write(asBuffer(chunk));
    if (isCorrupt) throw new ToolError("the tar archive is corrupt");
    yield* pending.splice(0);
  }
  if (!sawEnd) throw new ToolError("the tar archive is cut off");
}

/** Takes events up to the end of the current file. A `for await` would close `events` when it stopped. */
async function* currentFileContent(events: AsyncGenerator<TarEvent, void>): AsyncGenerator<Uint8Array> {
  while (true) {
    const { done, value: event } = await events.next();
    if (done || event.type !== "data") return;
    yield event.bytes;
  }
}

function isAllZeros(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

function isTarHeader(header: Buffer): boolean {
  const magic = header.toString("latin1", TAR_MAGIC_OFFSET, TAR_MAGIC_OFFSET + TAR_MAGIC.length);
  // A tar with no files is only zeros.
  return magic === TAR_MAGIC || isAllZeros(header);
}

/** The files of a tar archive, gzipped or not, as they stream by. Each must be read to its end before the next. */
export async function* archivedFiles(source: AsyncIterable<Uint8Array>): AsyncGenerator<ArchivedFile> {
  const [rawStart, raw] = await peek(source, BLANK_START_BYTES);
  const [header, unpacked] = await peek(gunzipIfNeeded(raw), TAR_HEADER_BYTES);
  // Zeros that are not gzipped could be an empty tar, but far more often they are a download that never came.
  if (header.length === 0 || isAllZeros(rawStart)) throw new ToolError("it is empty, so it may have been cut off");
  if (!isTarHeader(header)) {
    yield { name: undefined, content: unpacked };
    return;
  }

  const events = tarEvents(unpacked);
  for await (const event of events) {
    if (event.type === "start") yield { name: event.name, content: currentFileContent(events) };
  }
}
