import { openInput } from "../../../fs/input.ts";
import { ToolError } from "../../../text/errors.ts";
import { gunzipIfNeeded } from "../../../text/gunzip.ts";
import { readLines } from "../../../text/lines.ts";
import { quote } from "../../../text/quote.ts";
import { formatCount } from "../../../text/units.ts";
import type { DateOrder } from "../log/foreign/calendar.ts";
import { ForeignLog } from "../log/foreign/foreign-log.ts";
import { isStampedOutput } from "../log/foreign/output-line.ts";
import { LogRefusal } from "../log/foreign/refusal.ts";
import { parseLogLine, type LoggedProbe } from "../log/log-line.ts";
import type { Family } from "../probe/probe.ts";
import type { History } from "./history.ts";
import { sharedTime, type Sources } from "./sources.ts";

export interface ReadLogsOptions {
  since?: number;
  until?: number;
  dateOrder?: DateOrder;
  signal?: AbortSignal;
}

/** The lines of one log that were left out of a report, because they are not probes. */
export interface UnreadableLines {
  /** The log, as it was named. */
  file: string;
  /** How many such lines it has. */
  lines: number;
  /** The number of the first of them, counting from 1. */
  firstLine: number;
}

export interface Logs {
  sources: Sources;
  unreadable: UnreadableLines[];
  /** What had to be assumed to read a log, such as its year. Each is a sentence that names the log. */
  assumptions: string[];
  /** Files that were refused, that could not be read to their end, or that overlap. */
  failures: ToolError[];
  /** Whether any file could be opened. */
  anyOpened: boolean;
}

/** One target within one file. */
interface TargetInFile {
  target: string;
  family: Family | undefined;
  history: History;
  /** The times of its earliest and latest probe in the file. */
  first: number;
  last: number;
}

/** Reads one file into `logs`, and remembers what times it covered. */
export class LogReader {
  readonly file: string;
  readonly #logs: Logs;
  readonly #since: number;
  readonly #until: number;
  readonly #signal: AbortSignal | undefined;
  readonly #targets = new Map<string, TargetInFile>();
  #latestUsed: TargetInFile | undefined;
  #unreadable: UnreadableLines | undefined;
  #ownLines = 0;
  readonly #assumptions = new Set<string>();
  readonly #foreign: ForeignLog;

  constructor(file: string, logs: Logs, options: ReadLogsOptions & { modified: number }) {
    const { since = -Infinity, until = Infinity, signal, dateOrder, modified } = options;
    this.file = file;
    this.#logs = logs;
    this.#since = since;
    this.#until = until;
    this.#signal = signal;
    this.#foreign = new ForeignLog({
      dateOrder,
      modified,
      onProbe: (probe) => this.#addProbe(probe),
      onUnreadable: (lineNumber) => this.#countUnreadable(lineNumber),
      onAssumption: (assumption) => this.#assumptions.add(assumption),
    });
  }

  get hasAddedProbes(): boolean {
    return this.#targets.size > 0;
  }

  async read(): Promise<void> {
    const source = await openInput(this.file, this.#signal);
    this.#logs.anyOpened = true;
    const batches = readLines(gunzipIfNeeded(source));
    try {
      for await (const { lines, firstLineNumber } of batches) this.#addLines(lines, firstLineNumber);
    } catch (error) {
      // What came before a cut is still used.
      if (!(error instanceof LogRefusal)) this.#finish();
      throw error;
    }
    this.#finish();
  }

  /** Whether both files have probes of one target for the same time. Those that are `divided` by source are two. */
  overlaps(other: LogReader, divided: Set<string>): boolean {
    for (const [key, ours] of this.#targets) {
      const theirs = other.#targets.get(key);
      if (!theirs || (divided.has(ours.target) && theirs.history !== ours.history)) continue;
      if (sharedTime(ours, theirs)) return true;
    }
    return false;
  }

  #addLines(lines: string[], firstLineNumber: number): void {
    let lineNumber = firstLineNumber;
    for (const line of lines) {
      const probe = parseLogLine(line);
      // The first test spares nearly all of our own lines the second, which is slower.
      if (probe && (line.includes(" ok ") || !isStampedOutput(line))) {
        this.#addProbe(probe);
        this.#ownLines++;
      } else {
        this.#foreign.add(line, lineNumber);
      }
      lineNumber++;
    }
  }

  #finish(): void {
    this.#foreign.end();
    if (this.#unreadable) {
      this.#refuseIfMostlyUnreadable(this.#unreadable);
      this.#logs.unreadable.push(this.#unreadable);
    }
    for (const assumption of this.#assumptions) this.#logs.assumptions.push(`In ${quote(this.file)}, ${assumption}`);
    if (this.#foreign.untimedLosses > 0) {
      const count = formatCount(this.#foreign.untimedLosses, "probe");
      const message = `left out ${count} of ${quote(this.file)}, since no line gives their time`;
      const hint = "With -O, ping -D prints a line for each lost packet.";
      this.#logs.failures.push(new ToolError(message, { path: this.file, hint }));
    }
  }

  #refuseIfMostlyUnreadable({ lines, firstLine }: UnreadableLines): void {
    const readable = this.#ownLines + this.#foreign.resultLines;
    const { unstampedLines } = this.#foreign;
    if (unstampedLines > readable || (unstampedLines > 0 && !this.hasAddedProbes)) {
      const hint = "Record with ping -D -O, with fping -l -D, or through ts %s.";
      throw new LogRefusal("its ping lines do not start with a date and time in a known form", { hint });
    }
    if (lines <= readable) return;
    const total = formatCount(lines + readable, "line");
    throw new LogRefusal(`it is mostly unreadable (${lines} of ${total}, starting with line ${firstLine})`);
  }

  #addProbe(probe: LoggedProbe): void {
    const { time } = probe;
    const entry = this.#entryFor(probe);
    if (time < this.#since) {
      entry.history.continuesBefore = true;
    } else if (time >= this.#until) {
      entry.history.continuesAfter = true;
    } else {
      entry.history.add(probe);
      entry.first = Math.min(entry.first, time);
      entry.last = Math.max(entry.last, time);
    }
  }

  #countUnreadable(lineNumber: number): void {
    this.#unreadable ??= { file: this.file, lines: 0, firstLine: lineNumber };
    this.#unreadable.firstLine = Math.min(this.#unreadable.firstLine, lineNumber);
    this.#unreadable.lines++;
  }

  #entryFor(probe: LoggedProbe): TargetInFile {
    const { target, family } = probe;
    // Comparing a new string is quicker than looking it up, and many logs have only one target.
    if (this.#latestUsed?.target === target && this.#latestUsed.family === family) return this.#latestUsed;
    const key = family === undefined ? target : `${target} ${family}`;
    let entry = this.#targets.get(key);
    if (!entry) {
      const history = this.#logs.sources.historyFor(probe, this.file);
      entry = { target, family, history, first: Infinity, last: -Infinity };
      this.#targets.set(key, entry);
    }
    this.#latestUsed = entry;
    return entry;
  }
}
