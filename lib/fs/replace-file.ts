import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  type Stats,
} from "node:fs";
import { dirname } from "node:path";
import { textToBytes } from "../text/bytes.ts";
import { fileError, UsageError } from "../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../text/options.ts";
import { writeFully } from "./append.ts";
import { changeOwner, copyAttributes, PRIVATE_MODE } from "./attributes.ts";
import { joinPath, osPath } from "./names.ts";
import { realPathIfPossible, statIfPossible } from "./stat.ts";
import { newTemporaryPath } from "./temporary.ts";

const NEW_FILE_MODE = 0o666;
const MODE_BITS = 0o7777;
const READ_BITS = 0o444;
const GROUP_BITS = 0o2070;

/** Renaming onto a symlink would replace the link and not its file. */
function targetOf(path: string): string {
  return realPathIfPossible(path) ?? path;
}

/** Undefined if there is no file yet. */
function statRegularFile(path: string): Stats | undefined {
  const stats = statIfPossible(path);
  if (stats && !stats.isFile()) throw new Error("it is not a regular file");
  return stats;
}

/** New content for a file. The old content stays until `commit`, which swaps in the whole of the new. */
export class Replacement {
  readonly #path: string;
  readonly #target: string;
  readonly #temporary: string;
  #fd: number | undefined;
  /** Undefined if there is no file yet. */
  #old: Stats | undefined;
  #isExact: boolean | undefined;

  /** `isPrivate` keeps a file that is new from other users. */
  constructor(path: string, { isPrivate = false } = {}) {
    this.#path = path;
    this.#target = targetOf(path);
    this.#temporary = newTemporaryPath(dirname(this.#target));
    this.#discardOnError(() => this.#createTemporaryFile(isPrivate));
  }

  write(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? textToBytes(content) : content;
    this.#discardOnError(() => writeFully(this.#openFd(), bytes));
  }

  /** Opens what has been written, for reading. The caller closes it, and may go on reading after `discard`. */
  openContent(): number {
    return openSync(osPath(this.#temporary), "r");
  }

  /**
   * Gives the new file the old one's owner, mode, ACL and extended attributes, as `commit` does anyway. False if not
   * all of them could be kept. It must come after the last write, which would clear some.
   */
  takeAttributes(): boolean {
    this.#discardOnError(() => {
      this.#isExact ??= this.#old === undefined || this.#copyFrom(this.#old);
    });
    return this.#isExact === true;
  }

  commit(): void {
    this.takeAttributes();
    this.#discardOnError(() => {
      fsyncSync(this.#openFd());
      renameSync(osPath(this.#temporary), osPath(this.#target));
    });
    this.#close();
  }

  /** Safe to call at any time, and again. */
  discard(): void {
    if (this.#fd === undefined) return;
    this.#close();
    rmSync(osPath(this.#temporary), { force: true });
  }

  #close(): void {
    closeSync(this.#openFd());
    this.#fd = undefined;
  }

  #createTemporaryFile(isPrivate: boolean): void {
    this.#old = statRegularFile(this.#target);
    this.#fd = openSync(osPath(this.#temporary), "wx", this.#old || isPrivate ? PRIVATE_MODE : NEW_FILE_MODE);
  }

  #copyFrom(old: Stats): boolean {
    const fd = this.#openFd();
    const keepsOwner = changeOwner(fd, old);
    const keepsGroup = keepsOwner || changeOwner(fd, { uid: -1, gid: old.gid });
    const keepsAttributes = keepsGroup && copyAttributes(this.#target, { path: this.#temporary, fd });
    // What the old group might do is not handed to another.
    const mode = keepsGroup ? old.mode & MODE_BITS : old.mode & MODE_BITS & ~GROUP_BITS;
    if ((fstatSync(fd).mode & MODE_BITS) !== mode) fchmodSync(fd, mode);
    return keepsOwner && keepsAttributes;
  }

  #openFd(): number {
    if (this.#fd === undefined) throw new Error("its replacement was already committed or discarded");
    return this.#fd;
  }

  #discardOnError(step: () => void): void {
    try {
      step();
    } catch (cause) {
      this.discard();
      throw fileError("write", this.#path, cause);
    }
  }
}

/** The options of `replaceFile`. */
export interface ReplaceFileOptions {
  /** Write nothing, but still throw if the path is not a regular file or its directory cannot be written. */
  dryRun?: boolean;
}

const REPLACE_FILE_KEYS: OptionKeys<ReplaceFileOptions> = { dryRun: true };

function checkReplaceable(path: string): void {
  const target = targetOf(path);
  try {
    statRegularFile(target);
    accessSync(osPath(joinPath(dirname(target), ".")), constants.W_OK);
  } catch (cause) {
    throw fileError("write", path, cause);
  }
}

/**
 * Writes a file whole or not at all, and creates it if there is none. The content goes to a temporary file that is
 * then renamed, so a reader never sees half of it, and a full disk or a kill leaves the old file. It is synchronous.
 *
 * The file keeps its mode, and its owner where the system allows. On Linux it keeps its ACL and extended
 * attributes. A symlink to it stays a symlink. Other hard links to it keep the old content.
 *
 * An unknown option is refused.
 *
 * @example
 * replaceFile("status.json", JSON.stringify({ checked: new Date() }));
 */
export function replaceFile(path: string, content: string | Uint8Array, options: ReplaceFileOptions = {}): void {
  refuseUnknownOptions("replaceFile", options, REPLACE_FILE_KEYS);
  // An object, or a promise that was not awaited, has no length and would empty the file.
  if (typeof content !== "string" && !(content instanceof Uint8Array)) {
    throw new UsageError("replaceFile takes a string or bytes as the content, so nothing was done", { path });
  }
  if (options.dryRun) {
    checkReplaceable(path);
    return;
  }
  const replacement = new Replacement(path);
  replacement.write(content);
  replacement.commit();
}

/** `replaceFile`, after which whoever may read the file may run it. */
export function saveProgram(path: string, content: string): void {
  replaceFile(path, content);
  const { mode } = statSync(osPath(path));
  const runBits = (mode & READ_BITS) >> 2;
  if ((mode & runBits) !== runBits) chmodSync(osPath(path), mode | runBits);
}
