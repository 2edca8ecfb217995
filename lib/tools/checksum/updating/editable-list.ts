// A list in memory, and what an update has made of it. Whatever it does not change is written back byte for byte.
import type { Stats } from "node:fs";
import { readFileHead } from "../../../fs/own-output.ts";
import { Replacement } from "../../../fs/replace-file.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { encodeText } from "../../../text/decode.ts";
import { formatLine, type ListStyle, type ParsedLine } from "../lists/formats.ts";
import { refuseIfNotRegular } from "../lists/list-file.ts";
import { OwnList, type OwnListOptions } from "../lists/own-list.ts";
import { textBlocks } from "./blocks.ts";
import { Entries, type ListEntry } from "./entries.ts";
import type { FileRecord } from "./file-state.ts";
import type { DroppedLine } from "./history.ts";

const BOM = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;
const BINARY_MARK = /^\\?[\da-f]+ \*/i;
/** In `#successors`, for a line that has been removed. */
const NONE = -1;

export class EditableList {
  readonly path: string;
  /** Undefined if there is no list yet. */
  readonly stats: Stats | undefined;
  /** Its style, encoding and line ends. */
  source!: OwnList;
  /** The style that it has, or is to get. */
  style: ListStyle;
  /** As they were read. An update changes only their records. */
  entries: Entries;
  /** The lines whose name came again. The last one for a name counts, since it was added later. */
  readonly repeated: DroppedLine[] = [];
  /** The lines that the update has made. Their rows are counted on from those of `entries`. */
  #newEntries: Entries | undefined;
  readonly #successors = new Map<number, number>();
  readonly #addedRows: number[] = [];
  /** By row, the lines that we would have written otherwise. */
  readonly #oddLines = new Map<number, string>();
  /** By row, the comments and blank lines above it. */
  readonly #comments = new Map<number, string[]>();
  #marksBinary = false;

  private constructor(path: string, style: ListStyle) {
    this.path = path;
    this.stats = statIfPossible(path);
    this.style = style;
    this.entries = new Entries(style.algorithm);
  }

  /** The file need not exist. With no checksum in it yet, it takes `newStyle`. */
  static async read(path: string, newStyle: ListStyle, options: Omit<OwnListOptions, "onLine">): Promise<EditableList> {
    refuseIfNotRegular(path);
    const list = new EditableList(path, newStyle);
    list.source = await OwnList.read(path, { ...options, onLine: (line, entry) => list.#addLine(line, entry) });
    list.style = list.source.style ?? newStyle;
    return list;
  }

  /** How many checksums it has after the update. */
  get length(): number {
    const removed = [...this.#successors.values()].filter((row) => row === NONE);
    return this.entries.length - removed.length + this.#addedRows.length;
  }

  get isChanged(): boolean {
    return this.#successors.size > 0 || this.#addedRows.length > 0 || this.repeated.length > 0;
  }

  /** Lists a file, in place of `old` or else at the end. */
  put(record: FileRecord, old: ListEntry | undefined): void {
    this.#newEntries ??= new Entries(this.style.algorithm);
    const entry = this.#newEntries.add(record.name, record.digest);
    entry.state = record;
    const row = this.entries.length + entry.row;
    if (old) this.#successors.set(old.row, row);
    else this.#addedRows.push(row);
  }

  remove({ row }: ListEntry): void {
    this.#successors.set(row, NONE);
  }

  *droppedLines(): Generator<DroppedLine> {
    const { algorithm } = this.style;
    for (const line of this.repeated) yield { ...line, algorithm };
    for (const [row, successor] of this.#successors) {
      const { name, digest, state } = this.entries.at(row);
      const replacement = successor !== NONE && this.#at(successor).name === name ? "changed" : "moved";
      yield { event: successor === NONE ? "removed" : replacement, name, algorithm, digest, record: state };
    }
  }

  *records(): Generator<FileRecord> {
    for (const row of this.#finalRows().rows) {
      const { name, digest, state } = this.#at(row);
      if (state) yield { name, digest, ...state };
    }
  }

  /** Replaces the file. If it was sorted, it stays sorted. */
  write(): void {
    const { lineEnd, encoding } = this.source;
    const bom = BOM.test(readFileHead(this.path)) ? "\ufeff" : "";
    const replacement = new Replacement(this.path);
    replacement.write(encodeText(bom, encoding));
    for (const block of textBlocks(this.#finalLines(), (line) => line + lineEnd)) {
      replacement.write(encodeText(block, encoding));
    }
    replacement.commit();
  }

  #at(row: number): ListEntry {
    const { length } = this.entries;
    return row < length ? this.entries.at(row) : this.#newEntries!.at(row - length);
  }

  #nameBytes(row: number): Buffer {
    const { length, names } = this.entries;
    return row < length ? names.bytesAt(row) : this.#newEntries!.names.bytesAt(row - length);
  }

  #wasSorted(): boolean {
    for (let row = 1; row < this.entries.length; row++) {
      if (this.#nameBytes(row - 1).compare(this.#nameBytes(row)) > 0) return false;
    }
    return this.entries.length > 0;
  }

  /** The comments above a line that is removed go to the next one. Those above the first are the list's heading. */
  #finalRows(): { rows: number[]; comments: Map<number, string[]>; lastComments: string[] } {
    const rows: number[] = [];
    const comments = new Map<number, string[]>();
    let waiting: string[] = [];
    for (let row = 0; row < this.entries.length; row++) {
      if (row > 0 && this.#comments.has(row)) waiting = waiting.concat(this.#comments.get(row)!);
      const successor = this.#successors.get(row) ?? row;
      if (successor === NONE) continue;
      rows.push(successor);
      if (waiting.length === 0) continue;
      comments.set(successor, waiting);
      waiting = [];
    }
    const ending = this.entries.length > 0 ? (this.#comments.get(this.entries.length) ?? []) : [];
    return { rows: rows.concat(this.#addedRows), comments, lastComments: waiting.concat(ending) };
  }

  *#finalLines(): Generator<string> {
    const { rows, comments, lastComments } = this.#finalRows();
    if (this.#wasSorted()) rows.sort((one, other) => this.#nameBytes(one).compare(this.#nameBytes(other)));
    yield* this.#comments.get(0) ?? [];
    for (const row of rows) {
      if (comments.has(row)) yield* comments.get(row)!;
      yield this.#oddLines.get(row) ?? this.#usualLine(this.#at(row));
    }
    yield* lastComments;
  }

  #usualLine({ name, digest }: { name: string; digest: string }): string {
    const line = formatLine({ name, digest, algorithm: this.style.algorithm }, this.style.format);
    return this.#marksBinary ? line.replace("  ", " *") : line;
  }

  #addLine(line: string, parsed: ParsedLine | undefined): void {
    const nextRow = this.entries.length;
    if (!parsed) {
      if (!this.#comments.has(nextRow)) this.#comments.set(nextRow, []);
      this.#comments.get(nextRow)!.push(line);
      return;
    }
    const { name, digest, algorithm, format } = parsed;
    if (nextRow === 0) {
      this.style = { algorithm, format } as ListStyle;
      this.entries = new Entries(algorithm);
      this.#marksBinary = format === "gnu" && BINARY_MARK.test(line);
    }

    const earlier = this.entries.find(name);
    if (earlier) {
      this.repeated.push({ event: "repeated", name, algorithm, digest: earlier.digest, record: undefined });
      this.entries.digests.set(earlier.row, digest);
    }
    const { row } = earlier ?? this.entries.add(name, digest);
    if (line === this.#usualLine(parsed)) this.#oddLines.delete(row);
    else this.#oddLines.set(row, line);
  }
}
