// What md5list says about a list that it makes: before the hashing, at the end, and when it is stopped.
import { realPathIfPossible } from "../../../fs/stat.ts";
import type { WalkEntry } from "../../../fs/walk.ts";
import {
  commandWords,
  formatBytes,
  formatCount,
  formatNumber,
  quote,
  shellQuote,
  statIfPossible,
  stderrIsTerminal,
  ToolError,
  type Context,
} from "../../../script/mod.ts";
import type { ListBatch, ListStart } from "../lists/make-list.ts";
import { misleadingName } from "../lists/misleading-name.ts";

/** What the messages need of the command line. */
interface MakeArgs {
  recursive: string[];
  exclude: string[];
  directory: string | undefined;
  resume: boolean;
}

/** The file that stdout is redirected to, if it is one and is still empty. */
function newStdoutPath(): string | undefined {
  const stats = statIfPossible("/dev/stdout");
  return stats?.isFile() && stats.size === 0 ? realPathIfPossible("/dev/stdout") : undefined;
}

function commandLine(words: string[]): string {
  return ["toolshed", "md5list", ...words].map(shellQuote).join(" ");
}

export class MakeSummary {
  foundCount = 0;
  hasFoundAll = false;
  readonly #context: Context;
  readonly #args: MakeArgs;
  readonly #outfile: string | undefined;
  /** Where the list ends up, if that is known. */
  readonly #path: string | undefined;
  readonly #passedOver = new Map<WalkEntry["type"], { first: string; count: number }>();
  #start: ListStart | undefined;
  #listedCount = 0;
  #listedBytes = 0;
  #leftOutCount = 0;

  constructor(context: Context, args: MakeArgs, outfile: string | undefined) {
    this.#context = context;
    this.#args = args;
    this.#outfile = outfile;
    this.#path = outfile ?? newStdoutPath();
  }

  addPassedOver({ path, type }: WalkEntry): void {
    const known = this.#passedOver.get(type);
    if (known) known.count++;
    else this.#passedOver.set(type, { first: path, count: 1 });
  }

  addBatch({ results, problems }: ListBatch): void {
    this.#listedCount += results.length - problems.length;
    this.#leftOutCount += problems.length;
    for (const { size, error } of results) {
      if (!error) this.#listedBytes += size;
    }
  }

  /** These warnings come first, so that a long run can be stopped in time. */
  showStart(start: ListStart): void {
    this.#start = start;
    const path = this.#path;
    if (path === undefined) return;
    const nameWarning = start.isNew ? misleadingName(path, start.style) : undefined;
    if (nameWarning) this.#context.warn(nameWarning);
    if (start.alreadyListed > 0 && !this.#args.resume) this.#warnOfRepeats(path, start.alreadyListed);
  }

  showFinished(): void {
    const { progress, info, warn } = this.#context;
    progress.hide();
    this.#warnOfPassedOver();
    if (this.#listedCount === 0 && this.#resumedCount === 0) warn(`nothing was listed: ${this.#whyNothing()}`);
    else if (stderrIsTerminal) info(this.#finishedLine());
  }

  showStopped(): void {
    if (!stderrIsTerminal) return;
    const { note } = this.#context;
    if (!this.#start) {
      note("Stopped before any file was hashed. Nothing was written.");
      return;
    }
    const done = formatNumber(this.#resumedCount + this.#listedCount);
    const total = `${this.hasFoundAll ? "" : "at least "}${formatCount(this.foundCount, "file")}`;
    const where = this.#path === undefined ? "" : ` in ${quote(this.#path)}`;
    note(`Stopped with ${done} of ${total} listed${where}`, this.#howToGoOn());
  }

  get #resumedCount(): number {
    return this.#args.resume ? (this.#start?.alreadyListed ?? 0) : 0;
  }

  #warnOfRepeats(path: string, count: number): void {
    const { recursive: roots, directory, exclude } = this.#args;
    const command = commandLine([
      ...(directory === undefined ? [] : ["-C", directory]),
      ...(roots.length > 0 ? roots : ["DIR"]).flatMap((root) => ["-r", root]),
      ...exclude.flatMap((glob) => ["--exclude", glob]),
      ...["--update", path],
    ]);
    const message = `${quote(path)} already lists ${formatNumber(count)} of these files, and will list them again`;
    const hint = `To add only new names, use --resume. To bring the list up to date: ${command}`;
    this.#context.warn(new ToolError(message, { hint }));
  }

  #warnOfPassedOver(): void {
    for (const [type, { first, count }] of this.#passedOver) {
      const what = formatCount(count, type === "symlink" ? "symlink" : "special file");
      const message = `passed over ${what}${count === 1 ? ":" : ", such as"} ${quote(first)}`;
      const roots = this.#args.recursive.map(shellQuote).join(" ");
      const hint = type === "symlink" ? `To follow symlinks: find -L ${roots} -type f | toolshed md5list` : undefined;
      this.#context.warn(new ToolError(message, { hint }));
    }
  }

  #whyNothing(): string {
    const { recursive: roots, exclude } = this.#args;
    if (this.#leftOutCount > 0) return "every file was left out";
    if (this.foundCount > 0) return "the only file is the list itself";
    const reason = roots.length > 0 ? "no regular files were found" : "no file names came on stdin";
    return exclude.length > 0 ? `${reason} that --exclude lets through` : reason;
  }

  #finishedLine(): string {
    const style = this.#start?.style;
    const checksums = formatCount(this.#listedCount, `${style?.algorithm} checksum`);
    const verb = this.#start?.isNew ? "Wrote" : "Added";
    const where = this.#path === undefined ? "stdout" : quote(this.#path);
    const parts = [`${verb} ${checksums} to ${where} (${style?.format}, ${formatBytes(this.#listedBytes)} read)`];
    if (this.#resumedCount > 0) parts.push(`${formatNumber(this.#resumedCount)} already listed`);
    if (this.#leftOutCount > 0) parts.push(`${formatNumber(this.#leftOutCount)} left out`);
    return parts.join("; ");
  }

  #howToGoOn(): string {
    if (this.#path === undefined) return "The list is not complete. With an OUTFILE, --resume can go on with it.";
    const words = commandWords().filter((word) => this.#outfile !== undefined || !["-", "/dev/stdout"].includes(word));
    if (!this.#args.resume) words.unshift("--resume");
    if (this.#outfile === undefined) words.push(this.#path);
    const lead = this.#args.recursive.length > 0 ? "To go on:" : "To go on, pipe the same names to:";
    return `${lead} ${commandLine(words)}`;
  }
}
