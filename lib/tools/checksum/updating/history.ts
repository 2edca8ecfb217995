// The hidden file beside a list to which every line goes that an update drops or replaces. docs/md5list.md has the format.
import { closeSync, fsyncSync, openSync } from "node:fs";
import { appendWhole } from "../../../fs/append.ts";
import { openInput } from "../../../fs/input.ts";
import { osPath } from "../../../fs/names.ts";
import { readFileHead } from "../../../fs/own-output.ts";
import { textToBytes } from "../../../text/bytes.ts";
import { fileError, UsageError } from "../../../text/errors.ts";
import { readLines } from "../../../text/lines.ts";
import { quote } from "../../../text/quote.ts";
import { ALGORITHMS } from "../algorithms.ts";
import { escapeGnuName, unescapeName } from "../lists/escapes.ts";
import type { ChecksumEntry } from "../lists/formats.ts";
import { textBlocks } from "./blocks.ts";
import type { FileState } from "./file-state.ts";
import { hiddenFileOf } from "./own-files.ts";

/** Why a line left its list. It was `lost` if something other than an update took it out, and its record remained. */
type HistoryEvent = "changed" | "moved" | "removed" | "repeated" | "lost";

export interface DroppedLine extends ChecksumEntry {
  event: HistoryEvent;
  /** The file's state when it had this digest, if that was known. */
  record: FileState | undefined;
}

export interface HistoryEntry extends DroppedLine {
  /** In UTC, as in `2030-01-31T12:00:00Z`. */
  date: string;
}

const VERSION = 1;
const HEADER = `md5list history ${VERSION}\n`;
const ENTRY_LINE =
  /^(\S+Z) (changed|moved|removed|repeated|lost) (\S+) ([\da-f]+) (?:(\d+) (-?\d+) (\d+)|- - -) (.+)$/s;

function entryLine({ event, algorithm, digest, record, name }: DroppedLine, date: string): string {
  const state = record ? `${record.size} ${record.mtime} ${record.inode}` : "- - -";
  return `${date} ${event} ${algorithm} ${digest} ${state} ${escapeGnuName(name)}\n`;
}

function parseEntry(line: string): HistoryEntry | undefined {
  const [, date, event, algorithmName, digest, size, mtime, inode, field] = ENTRY_LINE.exec(line) ?? [];
  const algorithm = ALGORITHMS.find((each) => each === algorithmName);
  const name = field && unescapeName(field);
  if (!date || !digest || !algorithm || !name) return undefined;
  const record = size === undefined ? undefined : { size: Number(size), mtime: Number(mtime), inode: Number(inode) };
  return { date, event: event as HistoryEvent, name, algorithm, digest, record };
}

export class History {
  readonly path: string;
  readonly exists: boolean;

  /** Throws if a file is there that this version cannot read. */
  constructor(list: string) {
    const path = hiddenFileOf(list, "history");
    const head = readFileHead(path);
    this.path = path;
    this.exists = head !== "";
    if (!this.exists || head.startsWith(HEADER)) return;
    const problem = /^md5list history \d+\n/.test(head)
      ? "from a later version of md5list"
      : "not a history of md5list's";
    throw new UsageError(`${quote(path)} is ${problem}`, { hint: "Move it away to start a new history", path });
  }

  /** Its entries in batches, oldest first. A line that is cut off or damaged is passed over. */
  async *read(signal?: AbortSignal): AsyncGenerator<HistoryEntry[]> {
    if (!this.exists) return;
    for await (const { lines, unterminated } of readLines(await openInput(this.path, signal), { keepCr: true })) {
      if (!unterminated) yield lines.flatMap((line) => parseEntry(line) ?? []);
    }
  }

  /** Has the lines on the disk when it returns. A new file gets `mode`, since it tells as much as the list does. */
  append(lines: Iterable<DroppedLine>, mode: number | undefined): void {
    const date = new Date().toISOString().replace(/\.\d+/, "");
    // The line end closes a line that a kill may have cut off.
    const start = this.exists ? "\n" : HEADER;
    let fd: number | undefined;
    try {
      for (const block of textBlocks(lines, (line) => entryLine(line, date))) {
        const text = fd === undefined ? start + block : block;
        fd ??= openSync(osPath(this.path), "a", mode);
        appendWhole(fd, textToBytes(text));
      }
      if (fd !== undefined) fsyncSync(fd);
    } catch (cause) {
      throw fileError("write", this.path, cause);
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }
}
