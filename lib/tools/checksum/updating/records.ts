// The hidden file beside a list, which holds each file's size and time. docs/md5list.md has the format.
import { closeSync, fsyncSync, openSync } from "node:fs";
import { writeFully } from "../../../fs/append.ts";
import { openInput } from "../../../fs/input.ts";
import { osPath } from "../../../fs/names.ts";
import { readFileHead } from "../../../fs/own-output.ts";
import { Replacement } from "../../../fs/replace-file.ts";
import { textToBytes } from "../../../text/bytes.ts";
import { fileError, UsageError } from "../../../text/errors.ts";
import { readLines } from "../../../text/lines.ts";
import { quote } from "../../../text/quote.ts";
import { ALGORITHMS, type Algorithm } from "../algorithms.ts";
import { escapeGnuName, unescapeName } from "../lists/escapes.ts";
import { FORMATS, type Format } from "../lists/formats.ts";
import { textBlocks } from "./blocks.ts";
import type { FileRecord } from "./file-state.ts";
import { hiddenFileOf } from "./own-files.ts";

/** What was so when the list and the tree last agreed in full. */
interface CleanState {
  fingerprint: string;
  format: Format;
  listed: number;
}

const VERSION = 1;
const HEADER = /^md5list records (\d+) (\S+)\n/;
const CLEAN_LINE = /^.*\nclean ([\da-f]+) (\S+) (\d+)\n/;
/** A `+` marks the work of an update that has not reached the list yet, and a `!` a file that has failed. */
const RECORD_LINE = /^([+!]?)([\da-f]+) (\d+) (-?\d+) (\d+) (.+)$/s;

/** A damaged file has two lines, without the `!` and with it. */
function recordLine({ digest, size, mtime, inode, name, hasFailed, isDamaged }: FileRecord): string {
  const line = `${digest} ${size} ${mtime} ${inode} ${escapeGnuName(name)}\n`;
  return hasFailed ? `${isDamaged ? line : ""}!${line}` : line;
}

function readCleanState(head: string): CleanState | undefined {
  const [, fingerprint, formatName, listed] = CLEAN_LINE.exec(head) ?? [];
  const format = FORMATS.find((name) => name === formatName);
  return fingerprint && format ? { fingerprint, format, listed: Number(listed) } : undefined;
}

export class RecordsFile {
  readonly path: string;
  /** That of the digests in it. Undefined while there is no such file. */
  algorithm: Algorithm | undefined;
  readonly clean: CleanState | undefined;
  #journalFd: number | undefined;

  /** Throws if a file is there that this version cannot read. */
  constructor(list: string) {
    const path = hiddenFileOf(list, "records");
    this.path = path;
    const head = readFileHead(path);
    if (head === "") return;
    this.clean = readCleanState(head);
    const [, version, algorithm] = HEADER.exec(head) ?? [];
    this.algorithm = ALGORITHMS.find((name) => name === algorithm);
    if (Number(version) === VERSION && this.algorithm) return;
    const problem =
      Number(version) > VERSION ? "is from a later version of md5list" : "is not a file of md5list's records";
    throw new UsageError(`${quote(path)} ${problem}`, {
      hint: "Delete it, and the next update reads every file once",
      path,
    });
  }

  /** A line that is cut off or damaged is passed over. Its file is then read again, which loses nothing. */
  async read(onRecord: (record: FileRecord, isPending: boolean) => void, signal?: AbortSignal): Promise<void> {
    if (this.algorithm === undefined) return;
    let lastLine = "";
    for await (const { lines, unterminated } of readLines(await openInput(this.path, signal), { keepCr: true })) {
      if (unterminated) return;
      for (const line of lines) {
        const isDamaged = line.startsWith("!") && line.slice(1) === lastLine;
        lastLine = line;
        const match = RECORD_LINE.exec(line);
        if (!match) continue;
        const field = match[6]!;
        const name = field.includes("\\") ? unescapeName(field) : field;
        if (name === undefined) continue;
        const record = {
          name,
          digest: match[2]!,
          size: Number(match[3]),
          mtime: Number(match[4]),
          inode: Number(match[5]),
        };
        onRecord(match[1] === "!" ? { ...record, hasFailed: true, isDamaged } : record, match[1] === "+");
      }
    }
  }

  /** Makes the file ready for `addPending`. A new one gets `mode`, since it tells as much as the list does. */
  openJournal(algorithm: Algorithm, mode: number | undefined): void {
    const isNew = this.algorithm !== algorithm;
    this.#write(() => {
      this.#journalFd = openSync(osPath(this.path), isNew ? "w" : "a", mode);
      // The line end closes a line that a kill may have cut off.
      writeFully(this.#journalFd, textToBytes(isNew ? `md5list records ${VERSION} ${algorithm}\n` : "\n"));
    });
    this.algorithm = algorithm;
  }

  /** Saves finished work at once, so that no interruption loses it. */
  addPending(records: FileRecord[]): void {
    const text = records.map((record) => `+${recordLine(record)}`).join("");
    this.#write(() => writeFully(this.#journalFd!, textToBytes(text)));
  }

  closeJournal(): void {
    const fd = this.#journalFd;
    if (fd === undefined) return;
    this.#journalFd = undefined;
    try {
      this.#write(() => fsyncSync(fd));
    } finally {
      closeSync(fd);
    }
  }

  /** Replaces the whole file, which `openJournal` has made if it was new. */
  replaceWith(records: Iterable<FileRecord>, clean?: CleanState): void {
    const replacement = new Replacement(this.path);
    replacement.write(`md5list records ${VERSION} ${this.algorithm}\n`);
    if (clean) replacement.write(`clean ${clean.fingerprint} ${clean.format} ${clean.listed}\n`);
    for (const block of textBlocks(records, recordLine)) replacement.write(block);
    replacement.commit();
  }

  #write(step: () => void): void {
    try {
      step();
    } catch (cause) {
      throw fileError("write", this.path, cause);
    }
  }
}
