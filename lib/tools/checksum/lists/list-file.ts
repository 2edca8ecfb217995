import { closeSync, constants, fstatSync, fsyncSync, ftruncateSync, openSync } from "node:fs";
import { appendWhole } from "../../../fs/append.ts";
import { tryLock, type Lock } from "../../../fs/lock.ts";
import { osPath } from "../../../fs/names.ts";
import { statIfPossible, type FileId } from "../../../fs/stat.ts";
import { encodeText } from "../../../text/decode.ts";
import { reasonFor, ToolError, UsageError } from "../../../text/errors.ts";
import { quote, shellQuote } from "../../../text/quote.ts";
import { NameColumn } from "../columns/name-column.ts";
import { styleWithDefaults, type ListStyle } from "./formats.ts";
import { notAList, OwnList } from "./own-list.ts";
import { classifyTail, namesNotIn } from "./resume.ts";

interface ListFileOptions extends Partial<ListStyle> {
  /** Skip the names that the list has, and repair a last line that was cut off. */
  resume?: boolean;
  /** Examine the list, but do not lock, create or change it. */
  dryRun?: boolean;
  cwd?: string;
  signal?: AbortSignal;
}

const NULL_DEVICE = "/dev/null";
const APPEND_FLAGS = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK;

export function refuseIfNotRegular(path: string): void {
  const stats = statIfPossible(path);
  if (!stats || stats.isFile()) return;
  if (stats.isDirectory()) {
    const hint = `To hash the files in it: toolshed md5list -r ${shellQuote(path)}`;
    throw new UsageError(`${quote(path)} is a directory, not a checksum list`, { hint, path });
  }
  const hint = "To send the list elsewhere, leave OUTFILE out and redirect stdout";
  throw new UsageError(`${quote(path)} is not a regular file, so it was left alone`, { hint, path });
}

export async function lockList(path: string): Promise<Lock> {
  const lock = await tryLock(path);
  if (lock) return lock;
  const hint = "Wait for it, or write to a new file";
  throw new UsageError(`another md5list is writing ${quote(path)}`, { hint, path });
}

/** A checksum list on disk that this process alone is adding to. */
export class ListFile {
  readonly #path: string;
  readonly #options: ListFileOptions;
  readonly #existing: OwnList;
  readonly #listed: NameColumn;
  readonly #lock: Lock | undefined;
  /** Undefined before `start`, and in a dry run. */
  #fd: number | undefined;
  /** How many of the names given to `start` the list already had. */
  alreadyListed = 0;

  private constructor(existing: OwnList, listed: NameColumn, options: ListFileOptions & { lock: Lock | undefined }) {
    this.#path = existing.path;
    this.#options = options;
    this.#existing = existing;
    this.#listed = listed;
    this.#lock = options.lock;
  }

  /** Locks and examines the list. Nothing is created or changed until `start`. */
  static async open(path: string, options: ListFileOptions): Promise<ListFile> {
    const { dryRun } = options;
    if (path !== NULL_DEVICE) refuseIfNotRegular(path);
    const needsLock = !dryRun && path !== NULL_DEVICE;
    const lock = needsLock ? await lockList(path) : undefined;
    try {
      const listed = new NameColumn();
      const existing = await OwnList.read(path, {
        ...options,
        keepsTail: true,
        onLine: (_line, entry) => entry && listed.push(entry.name),
      });
      existing.refuseOtherStyle(options);
      return new ListFile(existing, listed, { ...options, lock });
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  /** What new lines must look like: as the list's own do, or else as was asked. */
  get style(): ListStyle {
    return this.#existing.style ?? styleWithDefaults(this.#options);
  }

  /** Whether it holds nothing that the names need to be compared with. */
  get isEmpty(): boolean {
    return this.#listed.length === 0 && this.#existing.tail === "";
  }

  /** Whether it has no checksum yet. A last line with no line end counts only after `start`. */
  get isNew(): boolean {
    return this.#listed.length === 0;
  }

  /** Makes the list ready for new lines, and returns those of `names` that are still to be hashed. */
  start(names: NameColumn): NameColumn {
    const tailState = this.#examineTail(names);
    if (!this.#options.dryRun) {
      this.#openForAppending({ dropTail: tailState === "torn" });
      if (tailState === "whole") this.#endLastLine();
    }
    const unlisted = this.#unlisted(names);
    this.alreadyListed = names.length - unlisted.length;
    return this.#options.resume ? unlisted : names;
  }

  /** What tells the list from the files that it lists. Undefined if it does not exist. */
  fileId(): FileId | undefined {
    return this.#fd === undefined ? statIfPossible(this.#path) : fstatSync(this.#fd);
  }

  /** Adds whole lines, with the line ends and the encoding that the list has. In a dry run it does nothing. */
  append(lines: string): void {
    const { lineEnd } = this.#existing;
    this.#write(lineEnd === "\n" ? lines : lines.replaceAll("\n", lineEnd));
  }

  close(): void {
    const fd = this.#fd;
    try {
      // Some file systems report a full disk only now.
      if (fd !== undefined && fstatSync(fd).isFile()) fsyncSync(fd);
    } catch (cause) {
      throw this.#writeError(cause);
    } finally {
      if (fd !== undefined) closeSync(fd);
      this.#lock?.release();
    }
  }

  #unlisted(names: NameColumn): NameColumn {
    return namesNotIn(this.#listed, names, this.#options.cwd);
  }

  /** Decides on a last line that has no line end. A whole checksum there counts as listed, and sets the style. */
  #examineTail(names: NameColumn): "none" | "whole" | "torn" {
    if (this.#existing.tail === "") return "none";
    const { resume, cwd } = this.#options;
    const pending = resume ? this.#unlisted(names) : names;
    const tail = classifyTail(this.#existing, { pending, style: this.style, resume, cwd });
    switch (tail.kind) {
      case "checksum":
        this.#existing.style = tail.style;
        this.#existing.refuseOtherStyle(this.#options);
        this.#listed.push(tail.name);
        return "whole";
      case "comment":
        return "whole";
      case "not a list":
        throw notAList(this.#path);
      case "torn":
        if (resume) return "torn";
        throw new UsageError(`the last line of ${quote(this.#path)} is cut off, so nothing was added to it`, {
          hint: "Add --resume to mend it and go on",
          path: this.#path,
        });
    }
  }

  #openForAppending({ dropTail }: { dropTail: boolean }): void {
    try {
      this.#fd = openSync(osPath(this.#path), APPEND_FLAGS);
      if (dropTail) ftruncateSync(this.#fd, this.#sizeWithoutTail(fstatSync(this.#fd).size));
    } catch (cause) {
      throw new UsageError(`cannot write ${quote(this.#path)}: ${reasonFor(cause)}`, { path: this.#path, cause });
    }
  }

  #sizeWithoutTail(size: number): number {
    const { tail, encoding } = this.#existing;
    // Half a UTF-16 unit at the end was decoded as a whole one, so the tail would seem a byte too long.
    const missingBytes = encoding === "utf8" ? 0 : size % 2;
    const tailBytes = encodeText(tail, encoding).length - missingBytes;
    return size - tailBytes;
  }

  #endLastLine(): void {
    const { tail, lineEnd } = this.#existing;
    this.#write(tail.endsWith("\r") ? "\n" : lineEnd);
  }

  #write(text: string): void {
    if (this.#fd === undefined) return;
    try {
      appendWhole(this.#fd, encodeText(text, this.#existing.encoding));
    } catch (cause) {
      throw this.#writeError(cause);
    }
  }

  #writeError(cause: unknown): ToolError {
    const hint = "Once that is put right, run the same command with --resume";
    return new ToolError(`cannot write ${quote(this.#path)}: ${reasonFor(cause)}`, { hint, path: this.#path, cause });
  }
}
