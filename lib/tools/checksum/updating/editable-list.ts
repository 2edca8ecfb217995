// A list in memory. Whatever an update does not change is written back byte for byte.
import type { Stats } from "node:fs";
import { byteOrderKey } from "../../../fs/names.ts";
import { readFileHead } from "../../../fs/own-output.ts";
import { Replacement } from "../../../fs/replace-file.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { encodeText } from "../../../text/decode.ts";
import { formatLine, type ListStyle, type ParsedLine } from "../lists/formats.ts";
import { refuseIfNotRegular } from "../lists/list-file.ts";
import { OwnList, type OwnListOptions } from "../lists/own-list.ts";
import type { FileRecord } from "./records.ts";

export interface ListEntry {
  name: string;
  digest: string;
  /** As the list has it. Undefined for an entry that the list does not have yet. */
  line: string | undefined;
  /** The comments and blank lines above it. */
  comments: string[] | undefined;
  /** The file's state when it was last found to have this digest. */
  record: FileRecord | undefined;
}

const BOM = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;
const BINARY_MARK = /^\\?[\da-f]+ \*/i;
const LINES_PER_WRITE = 4096;

function isInByteOrder(entries: ListEntry[]): boolean {
  return entries.every(
    (entry, index) => index === 0 || byteOrderKey(entries[index - 1]!.name) <= byteOrderKey(entry.name),
  );
}

function inByteOrder(entries: ListEntry[]): ListEntry[] {
  const keyed = entries.map((entry) => ({ entry, key: byteOrderKey(entry.name) }));
  keyed.sort((one, other) => (one.key < other.key ? -1 : 1));
  return keyed.map(({ entry }) => entry);
}

export class EditableList {
  readonly path: string;
  /** Undefined if there is no list yet. */
  readonly stats: Stats | undefined;
  readonly entries: ListEntry[] = [];
  readonly byName = new Map<string, ListEntry>();
  /** Its style, encoding and line ends. */
  source!: OwnList;
  /** How many lines repeated a name. The last one for a name counts, since it was added later. */
  repeatedLines = 0;
  #header: string[] = [];
  #comments: string[] | undefined;

  private constructor(path: string) {
    this.path = path;
    this.stats = statIfPossible(path);
  }

  /** The file need not exist. */
  static async read(path: string, options: Omit<OwnListOptions, "onLine">): Promise<EditableList> {
    refuseIfNotRegular(path);
    const list = new EditableList(path);
    list.source = await OwnList.read(path, { ...options, onLine: (line, entry) => list.#addLine(line, entry) });
    return list;
  }

  /** Replaces the file with a list of `newEntries`. If it was sorted, it stays sorted. */
  write(newEntries: ListEntry[], style: ListStyle): void {
    const wasSorted = this.entries.length > 0 && isInByteOrder(this.entries);
    const entries = wasSorted ? inByteOrder(newEntries) : newEntries;
    const marksBinary = style.format === "gnu" && BINARY_MARK.test(this.entries[0]?.line ?? "");
    const lines = [...this.#header];
    for (const { name, digest, line, comments = [] } of entries) {
      for (const comment of comments) lines.push(comment);
      const written = line ?? formatLine({ name, digest, algorithm: style.algorithm }, style.format);
      lines.push(line === undefined && marksBinary ? written.replace("  ", " *") : written);
    }
    this.#writeLines(lines.concat(this.#comments ?? []));
  }

  #writeLines(lines: string[]): void {
    const { lineEnd, encoding } = this.source;
    const hasBom = BOM.test(readFileHead(this.path));
    const replacement = new Replacement(this.path);
    if (hasBom) replacement.write(encodeText("\ufeff", encoding));
    for (let start = 0; start < lines.length; start += LINES_PER_WRITE) {
      const text = lines.slice(start, start + LINES_PER_WRITE).join(lineEnd) + lineEnd;
      replacement.write(encodeText(text, encoding));
    }
    replacement.commit();
  }

  #addLine(line: string, parsed: ParsedLine | undefined): void {
    if (!parsed) {
      this.#comments ??= [];
      this.#comments.push(line);
      return;
    }
    if (this.entries.length === 0) {
      this.#header = this.#comments ?? [];
      this.#comments = undefined;
    }

    const { name, digest } = parsed;
    const earlier = this.byName.get(name);
    if (earlier) {
      Object.assign(earlier, { digest, line });
      this.repeatedLines++;
      return;
    }
    const entry = { name, digest, line, comments: this.#comments, record: undefined };
    this.#comments = undefined;
    this.entries.push(entry);
    this.byName.set(name, entry);
  }
}
