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
import type { FileState } from "./file-state.ts";
import { recordsPathOf } from "./records-path.ts";

/** A file's state when it had this digest. With the digest in it, a record cannot be taken for another list's. */
export interface FileRecord extends FileState {
  name: string;
  digest: string;
  /** It did not have this digest, though the list says so. The record only serves to know the file if it moves. */
  hasFailed?: true;
}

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
const LINES_PER_WRITE = 4096;

function recordLine({ digest, size, mtime, inode, name, hasFailed }: FileRecord): string {
  return `${hasFailed ? "!" : ""}${digest} ${size} ${mtime} ${inode} ${escapeGnuName(name)}\n`;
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
    const path = recordsPathOf(list);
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
    for await (const { lines, unterminated } of readLines(await openInput(this.path, signal), { keepCr: true })) {
      if (unterminated) return;
      for (const line of lines) {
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
        onRecord(match[1] === "!" ? { ...record, hasFailed: true } : record, match[1] === "+");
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
  replaceWith(records: FileRecord[], clean?: CleanState): void {
    const replacement = new Replacement(this.path);
    replacement.write(`md5list records ${VERSION} ${this.algorithm}\n`);
    if (clean) replacement.write(`clean ${clean.fingerprint} ${clean.format} ${clean.listed}\n`);
    for (let start = 0; start < records.length; start += LINES_PER_WRITE) {
      const lines = records.slice(start, start + LINES_PER_WRITE).map(recordLine);
      replacement.write(lines.join(""));
    }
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
