import { createHash } from "node:crypto";
import type { Stats } from "node:fs";
import { walkInBatches, type WalkOptions } from "../../../fs/walk.ts";
import { ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { isOwnFile } from "./own-files.ts";
import { StatTable } from "./stat-table.ts";

export interface ScanOptions extends WalkOptions {
  /** The most threads to use besides this one. */
  workers: number;
  onError: (error: ToolError) => void;
  onCount?: (files: number) => void;
}

/** The regular files under some roots, as they are now. */
export interface Tree {
  files: StatTable;
  /** Each root, and which of `files` are its own. */
  roots: { path: string; start: number; end: number }[];
  unreadable: string[];
  symlinks: number;
}

export async function scanTree(roots: readonly string[], options: ScanOptions): Promise<Tree> {
  const { cwd, workers, signal, onCount } = options;
  const files = new StatTable({ cwd, workers, signal });
  const tree: Tree = { files, roots: [], unreadable: [], symlinks: 0 };

  function onError(error: ToolError): void {
    if (error.path !== undefined) tree.unreadable.push(error.path);
    options.onError(error);
  }

  async function addRoot(root: string): Promise<void> {
    const start = files.length;
    for await (const batch of walkInBatches(root, { ...options, onError })) {
      for (const { path, type } of batch) {
        if (type === "file" && !isOwnFile(path)) files.add(path);
        if (type === "symlink") tree.symlinks++;
        if (type === "other" && path === root) {
          onError(new ToolError(`left out ${quote(root)}: it is not a regular file`, { path }));
        }
      }
      onCount?.(files.length);
    }
    tree.roots.push({ path: root, start, end: files.length });
  }

  try {
    for (const root of new Set(roots)) await addRoot(root);
    await files.finish();
    return tree;
  } finally {
    files.stop();
  }
}

/** Changes whenever the list does, or any file's name, size or time. While it stays, the list need not even be read. */
export function fingerprintOf({ files }: Tree, { size, mtimeMs, ctimeMs, ino }: Stats): string {
  const hash = createHash("sha256").update(`${size} ${mtimeMs} ${ctimeMs} ${ino}\n`);
  files.addTo(hash);
  return hash.digest("hex");
}
