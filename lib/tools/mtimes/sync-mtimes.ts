import type { BigIntStats } from "node:fs";
import { joinPath } from "../../fs/names.ts";
import { fileKey, statIfPossible } from "../../fs/stat.ts";
import { walk } from "../../fs/walk.ts";
import { reasonFor, ToolError, UsageError, type FailureOptions } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import { findDifference } from "./compare.ts";
import { preciseLstat, setMtime, toMicroseconds } from "./file-times.ts";

/** The options of `syncMtimes`. */
export interface SyncOptions extends FailureOptions {
  /** Compare content, and not just size. */
  checksum?: boolean;
  /** Globs to leave out. A directory that matches is not entered. */
  exclude?: readonly string[];
  /** Change nothing, and yield what would be done. */
  dryRun?: boolean;
  /** Stops the work when it is aborted. */
  signal?: AbortSignal;
}

/**
 * What became of one `path` in the mirror. Its time was `set`, or was right `already`, or the path is `missing` from
 * the mirror, or it was `skipped` for the given `reason`.
 */
export type Synced = { path: string } & (
  { outcome: "set" | "already" | "missing" } | { outcome: "skipped"; reason: string }
);

const SYNC_KEYS: OptionKeys<SyncOptions> = { checksum: true, exclude: true, dryRun: true, onError: true, signal: true };

/** Sets the times of one tree. It must be given each directory before what is in it. */
class TreeSync {
  readonly #options: SyncOptions;
  /** Source directories for which the mirror has nothing, or has a link or a file that may lead out of it. */
  readonly #unmirrored = new Set<string>();
  readonly #hardLinksSeen = new Set<string>();

  constructor(options: SyncOptions) {
    this.#options = options;
  }

  /** Throws the reason, if the path has to be skipped. */
  async sync(sourcePath: string, mirrorPath: string, isDirectory: boolean): Promise<"set" | "already" | "missing"> {
    const parent = sourcePath.slice(0, sourcePath.lastIndexOf("/"));
    // It counts as unmirrored until shown otherwise, in case a stat fails.
    if (isDirectory) this.#unmirrored.add(sourcePath);
    const sourceStats = preciseLstat(sourcePath);
    const mirrorStats = this.#unmirrored.has(parent) ? undefined : preciseLstat(mirrorPath);
    if (mirrorStats?.isDirectory()) this.#unmirrored.delete(sourcePath);
    if (!sourceStats || !mirrorStats) return "missing";

    const source = { path: sourcePath, stats: sourceStats };
    const mirror = { path: mirrorPath, stats: mirrorStats };
    const difference = await findDifference(source, mirror, this.#options);
    if (difference !== undefined) throw new Error(difference);

    if (!this.#claimFile(mirrorStats)) return "already";
    const wanted = toMicroseconds(sourceStats.mtimeNs);
    if (wanted === toMicroseconds(mirrorStats.mtimeNs)) return "already";
    if (this.#options.dryRun) return "set";
    const hasChanged = setMtime(mirror, wanted);
    return hasChanged ? "set" : "already";
  }

  /** Hard links in the mirror may be separate files in the source. Only the first name gets true, on every run. */
  #claimFile(stats: BigIntStats): boolean {
    if (stats.isDirectory() || stats.nlink <= 1) return true;
    const key = fileKey(stats);
    if (this.#hardLinksSeen.has(key)) return false;
    this.#hardLinksSeen.add(key);
    return true;
  }
}

/**
 * Copies modification times from `source` onto the same paths in `mirror`, and yields what became of each. It creates
 * nothing, follows no link, and skips a path whose size, kind or link target differs.
 *
 * `onError` is called for each skipped path, and for each directory that cannot be read. Without it, such a directory
 * throws. An unknown option is refused.
 *
 * @example
 * for await (const { path, outcome } of syncMtimes("photos", "backup/photos", { dryRun: true })) {
 *   if (outcome === "set") console.log(path);
 * }
 */
export async function* syncMtimes(source: string, mirror: string, options: SyncOptions = {}): AsyncGenerator<Synced> {
  refuseUnknownOptions("syncMtimes", options, SYNC_KEYS);
  const { exclude, onError, signal } = options;
  for (const root of [source, mirror]) {
    if (!statIfPossible(root)?.isDirectory()) throw new UsageError(`${quote(root)} is not a directory`);
  }

  // With the slashes, the two roots themselves may be links.
  const sourceRoot = joinPath(source, "");
  const mirrorRoot = joinPath(mirror, "");
  const tree = new TreeSync(options);
  for await (const entry of walk(sourceRoot, { exclude, onError, signal })) {
    const path = mirrorRoot + entry.path.slice(sourceRoot.length);
    let synced: Synced;
    try {
      const outcome = await tree.sync(entry.path, path, entry.type === "directory");
      synced = { path, outcome };
    } catch (cause) {
      signal?.throwIfAborted();
      const reason = reasonFor(cause);
      onError?.(new ToolError(`skipped ${quote(path)}: ${reason}`, { path, cause }));
      synced = { path, outcome: "skipped", reason };
    }
    yield synced;
  }
}
