import { formatBytes, formatCount, formatNumber, type Bar, type Context } from "../../../script/mod.ts";
import { formatMiB } from "../../../text/units.ts";
import type { HashBatch, HashProgress } from "../hashing/results.ts";

interface SizedFile {
  name: string;
  size: number;
}

function totalSizeLine({ totalBytes, totalFiles }: HashProgress, { verbose }: { verbose: boolean }): string {
  const size = verbose ? `${formatMiB(totalBytes)} MiB` : formatBytes(totalBytes);
  return `Total size: ${size} in ${formatCount(totalFiles, "file")}`;
}

function hashingLine({ name, size }: SizedFile): string {
  return `Hashing: ${name} (${formatMiB(size)} MiB)`;
}

function finishedLine(doneBytes: number, totalBytes: number): string {
  const fraction = totalBytes > 0 ? Math.min(1, doneBytes / totalBytes) : 1;
  return `Finished ${(100 * fraction).toFixed(3)}% (${formatMiB(doneBytes)}/${formatMiB(totalBytes)} MiB)`;
}

function fileBar(file: SizedFile & { doneBytes: number }): Bar {
  return { label: file.name, done: file.doneBytes, total: file.size, unit: "bytes" };
}

function totalBar({ doneFiles, totalFiles, doneBytes, totalBytes, unknown }: HashProgress): Bar | string {
  if (unknown === "count") return `Total: ${formatNumber(doneFiles)} of ${formatNumber(totalFiles)} files found so far`;
  const label = `Total: ${formatNumber(doneFiles)} of ${formatCount(totalFiles, "file")}`;
  if (unknown === "size") return { label, done: doneFiles, total: totalFiles };
  return { label, done: doneBytes, total: totalBytes, unit: "bytes" };
}

/** The lines of `--verbose`. Files are read side by side, but logged as if one came after another. */
class VerboseLog {
  #doneBytes = 0;
  #nextFileIsAnnounced = false;

  linesFor(finished: SizedFile[], { totalBytes, inHand }: HashProgress): string[] {
    const lines: string[] = [];
    for (const file of finished) {
      if (!this.#nextFileIsAnnounced) lines.push(hashingLine(file));
      this.#nextFileIsAnnounced = false;
      this.#doneBytes += file.size;
      lines.push(finishedLine(this.#doneBytes, totalBytes));
    }
    // A file with no size may be the list itself, which never gets a result.
    if (inHand && inHand.size > 0 && !this.#nextFileIsAnnounced) {
      lines.push(hashingLine(inHand));
      this.#nextFileIsAnnounced = true;
    }
    return lines;
  }
}

/** Says what the kit is to show while files are hashed: the total size, two bars, and a log if one is asked for. */
export class HashingView {
  /** For the `measure` option. The log needs every size, and the bars can do without. */
  readonly needsSizes: boolean | "auto";
  readonly #context: Context;
  readonly #verbose: boolean;
  /** Undefined between passes. A check makes one pass for each algorithm, and more to look for moved files. */
  #log: VerboseLog | undefined;

  constructor(context: Context, { verbose }: { verbose: boolean }) {
    const forBars = context.progress.visible ? "auto" : false;
    this.needsSizes = verbose || forBars;
    this.#context = context;
    this.#verbose = verbose;
  }

  showFound(count: number): void {
    this.#context.progress.show(() => `Finding files: ${formatNumber(count)}`);
  }

  showBatch({ results, progress: totals }: HashBatch): void {
    if (!totals || totals.totalFiles === 0) return;
    const { note, progress } = this.#context;
    if (!this.#log && !totals.unknown) {
      note(totalSizeLine(totals, { verbose: this.#verbose }));
      this.#log = new VerboseLog();
    }
    if (this.#verbose && this.#log) note(...this.#log.linesFor(results, totals));

    if (totals.inHand) {
      progress.show([fileBar(totals.inHand), totalBar(totals)]);
    } else if (totals.unknown === "count") {
      progress.show(totalBar(totals));
    } else {
      progress.hide();
      this.#log = undefined;
    }
  }
}
