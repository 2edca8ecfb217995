import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import type { ByteSource } from "../text/decode.ts";
import { errorCode, fileError, ToolError } from "../text/errors.ts";
import { backUp, copyRange, saveRecoveryCopy, withOpenFile, type Original } from "./copies.ts";
import { osPath } from "./names.ts";
import { Replacement } from "./replace-file.ts";
import { isUnchanged } from "./stat.ts";

/** The errors which say that a file cannot be replaced by another, though it may still be written in place. */
const CANNOT_SWAP_CODES = ["EBUSY", "EXDEV", "EACCES", "EPERM", "EROFS"];

/** A `Replacement` says that it cannot write, and has the reason as its cause. */
function causeOf(error: unknown): unknown {
  return (error as Error).cause ?? error;
}

function cannotSwap(error: unknown): boolean {
  return CANNOT_SWAP_CODES.includes(errorCode(causeOf(error)) ?? "");
}

/** Gives `fd` the content of `source`. */
function overwrite(fd: number, source: number): void {
  const oldSize = fstatSync(fd).size;
  const { size } = fstatSync(source);
  // The new end goes first, so that a full disk shows before anything is lost.
  copyRange(source, fd, { start: oldSize, end: size });
  copyRange(source, fd, { start: 0, end: Math.min(oldSize, size) });
  ftruncateSync(fd, size);
  fsyncSync(fd);
}

function rewriteInPlace(original: Original, content: number): void {
  withOpenFile(original.path, "r+", (fd) => {
    const recovery = saveRecoveryCopy(original);
    try {
      overwrite(fd, content);
    } catch (error) {
      // Should this fail too, the recovery copy stays.
      withOpenFile(recovery, "r", (saved) => overwrite(fd, saved));
      rmSync(osPath(recovery));
      throw error;
    }
    rmSync(osPath(recovery));
    // A write clears the setuid and setgid bits, and only the owner may put them back.
    const { mode, uid } = original.stats;
    if (fstatSync(fd).mode !== mode && uid === process.geteuid?.()) fchmodSync(fd, mode);
  });
}

/** Where the new content is gathered: beside the file or, if its directory is not ours, in the temporary one. */
function stage(path: string): { staged: Replacement; isBeside: boolean } {
  try {
    return { staged: new Replacement(path), isBeside: true };
  } catch (error) {
    if (!cannotSwap(error)) throw error;
    const neverWritten = `${tmpdir()}/toolshed-${crypto.randomUUID()}`;
    return { staged: new Replacement(neverWritten, { isPrivate: true }), isBeside: false };
  }
}

/** False if a new file cannot take the old one's place: it is a mount point, or its owner or ACL cannot be kept. */
function swapIn(staged: Replacement): boolean {
  try {
    if (!staged.takeAttributes()) return false;
    staged.commit();
    return true;
  } catch (error) {
    if (cannotSwap(error)) return false;
    throw error;
  }
}

interface RewriteOptions {
  /** Keep a copy of the original, with this added to its name. */
  backup?: string;
}

async function rewrite(original: Original, chunks: ByteSource, { backup }: RewriteOptions): Promise<void> {
  const { path, stats } = original;
  accessSync(osPath(path), constants.W_OK);
  const { staged, isBeside } = stage(path);
  let content: number | undefined;
  try {
    for await (const chunk of chunks) staged.write(chunk);
    if (!isUnchanged(stats, statSync(osPath(path)))) throw new Error("something else has just changed it");
    if (backup) backUp(original, backup);
    content = staged.openContent();
    // A new file would leave the other hard links with the old content.
    const swapped = isBeside && stats.nlink <= 1 && swapIn(staged);
    if (!swapped) rewriteInPlace(original, content);
  } finally {
    if (content !== undefined) closeSync(content);
    staged.discard();
  }
}

/** Gives an existing file new content, and keeps all else: its owner, mode, ACL, extended attributes and other names. */
export async function rewriteFile(original: Original, chunks: ByteSource, options: RewriteOptions = {}): Promise<void> {
  try {
    await rewrite(original, chunks, options);
  } catch (error) {
    const isSystemError = errorCode(causeOf(error)) !== undefined && error instanceof ToolError;
    throw fileError("edit", original.path, isSystemError ? causeOf(error) : error);
  }
}
