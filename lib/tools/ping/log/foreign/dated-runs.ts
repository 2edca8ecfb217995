// `date; ping -c 5 HOST` from cron: a line with only a time, and then a run whose own lines have none.
import { formatCount } from "../../../../text/units.ts";
import type { OutputLine } from "./output-line.ts";
import { LogRefusal } from "./refusal.ts";

/** Beyond this, times that are only counted out could be far off. */
const MAX_LINES_IN_RUN = 10_000;
const DEFAULT_INTERVAL = 1;

interface DatedRunsOptions {
  onLine: (line: OutputLine, time: number) => void;
  onAssumption: (assumption: string) => void;
}

export class DatedRuns {
  readonly #options: DatedRunsOptions;
  /** When the present run began. Undefined outside one. */
  #start: number | undefined;
  #lines: OutputLine[] = [];
  #hasRuns = false;
  #hasUndatedRun = false;
  #emptyRuns = 0;

  constructor(options: DatedRunsOptions) {
    this.#options = options;
  }

  /** For a line that is only a time. */
  begin(time: number): void {
    if (this.#start !== undefined && this.#lines.length === 0) this.#emptyRuns++;
    this.endRun();
    this.#start = time;
  }

  /** Takes a line that has no time. False if it is not part of such a run. */
  add(line: OutputLine): boolean {
    if (this.#start === undefined) {
      this.#hasUndatedRun ||= line.kind === "heading" && !this.#hasRuns;
      return false;
    }
    if (!["heading", "packet", "error", "summary-heading", "summary"].includes(line.kind)) return false;
    const startsAnotherRun = line.kind === "heading" && this.#lines.some(({ kind }) => kind === "heading");
    if (startsAnotherRun || this.#lines.length === MAX_LINES_IN_RUN) {
      this.endRun();
      return false;
    }
    this.#lines.push(line);
    if (line.kind === "summary") this.endRun();
    return true;
  }

  /** Passes the run's lines on. They have waited for its summary, which shows the interval. */
  endRun(): void {
    const start = this.#start;
    if (start === undefined) return;
    const summary = this.#lines.find((line) => line.kind === "summary");
    const interval = summary?.seconds && summary.sent > 1 ? summary.seconds / (summary.sent - 1) : DEFAULT_INTERVAL;
    const firstSeq = this.#lines.find((line) => line.kind === "heading")?.firstSeq ?? 1;
    for (const line of this.#lines) {
      if (line.kind !== "packet") {
        this.#options.onLine(line, start);
        continue;
      }
      const { seq, status, ms = 0 } = line.packet;
      // A timeout is printed when the next packet is due.
      const delay = status === "timeout" ? interval : ms / 1000;
      this.#options.onLine(line, start + (seq - firstSeq) * interval + delay);
    }
    this.#hasRuns ||= this.#lines.length > 0;
    this.#start = undefined;
    this.#lines = [];
  }

  end(): void {
    const endsWithDate = this.#start !== undefined && this.#lines.length === 0;
    if (endsWithDate && this.#hasUndatedRun) {
      throw new LogRefusal("its dates come after ping's runs", { hint: "Record with: date; ping -c 5 HOST 2>&1" });
    }
    this.endRun();
    if (!this.#hasRuns || this.#emptyRuns === 0) return;
    const runs = formatCount(this.#emptyRuns, "run");
    this.#options.onAssumption(
      `${runs} printed only a date, and counted as not monitored; 2>&1 would log ping's errors`,
    );
  }
}
