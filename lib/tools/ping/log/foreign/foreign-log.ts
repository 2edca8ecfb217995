// Reads the lines of one log that other programs wrote: ping, fping or Windows ping, with time stamps.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { quote } from "../../../../text/quote.ts";
import type { LoggedProbe } from "../log-line.ts";
import { Calendar, type CalendarOptions } from "./calendar.ts";
import { DatedRuns } from "./dated-runs.ts";
import { readOutputLine, type OutputLine } from "./output-line.ts";
import { OutputReader } from "./output-reader.ts";
import { splitStamp, type Stamp } from "./stamp.ts";

interface ForeignLogOptions extends CalendarOptions {
  onProbe: (probe: LoggedProbe) => void;
  onUnreadable: (lineNumber: number) => void;
}

type NumberedLine = [lineNumber: number, line: string];

interface Sentence {
  lineNumber: number;
  text: string;
  output: OutputLine;
  time: number;
}

const MAX_LINE_LENGTH = 1000;
const LINES_IN_BLOCK = 4096;
/** How many sentences may wait for a line which shows that the log is from Windows. */
const MAX_WAITING_SENTENCES = 100_000;
const FRAME_KINDS = new Set(["noise", "heading", "windows-heading", "summary-heading", "summary", "fping-summary"]);
const RESULT_WITHOUT_DATE = /icmp_seq|seq=\d|TTL=\d|: \[\d+\], /;

export class ForeignLog {
  /** How many lines gave a result. Headings and summaries are neither this nor unreadable. */
  resultLines = 0;
  /** How many of the unreadable lines are results with no date and time that we can read. */
  unstampedLines = 0;
  readonly #options: ForeignLogOptions;
  readonly #calendar: Calendar;
  readonly #reader: OutputReader;
  readonly #datedRuns: DatedRuns;
  /** Lines that wait for later dates to settle theirs. They are compressed, as a pipe cannot be read twice. */
  #heldBlocks: Buffer[] = [];
  #heldLines: NumberedLine[] = [];
  #isHolding = false;
  #isWindows = false;
  #hasReportedSentence = false;
  #sentences: Sentence[] = [];

  constructor(options: ForeignLogOptions) {
    this.#options = options;
    this.#calendar = new Calendar(options);
    this.#reader = new OutputReader(options.onProbe);
    this.#datedRuns = new DatedRuns({ ...options, onLine: (output, time) => this.#addOutput(output, time) });
  }

  /** How many lost packets were left out, since nothing tells their time. */
  get untimedLosses(): number {
    return this.#reader.untimedLosses;
  }

  add(line: string, lineNumber: number): void {
    const { stamp, text } = splitStamp(line);
    if (stamp !== undefined) this.#calendar.survey(stamp);
    if (this.#calendar.isOpen) {
      this.#hold([lineNumber, line]);
      return;
    }
    if (this.#isHolding) this.#release();
    this.#read(stamp, text, lineNumber);
  }

  end(): void {
    this.#calendar.endSurvey();
    this.#release();
    this.#dropSentences();
    this.#datedRuns.end();
    this.#reader.end();
  }

  #hold(line: NumberedLine): void {
    this.#isHolding = true;
    this.#heldLines.push(line);
    if (this.#heldLines.length < LINES_IN_BLOCK) return;
    this.#heldBlocks.push(deflateRawSync(JSON.stringify(this.#heldLines), { level: 1 }));
    this.#heldLines = [];
  }

  #release(): void {
    for (const block of this.#heldBlocks) this.#readAll(JSON.parse(inflateRawSync(block).toString()) as NumberedLine[]);
    this.#readAll(this.#heldLines);
    this.#heldBlocks = [];
    this.#heldLines = [];
    this.#isHolding = false;
  }

  #readAll(lines: NumberedLine[]): void {
    for (const [lineNumber, line] of lines) {
      const { stamp, text } = splitStamp(line);
      this.#read(stamp, text, lineNumber);
    }
  }

  #read(stamp: Stamp | undefined, text: string, lineNumber: number): void {
    const time = stamp === undefined ? undefined : this.#calendar.epochOf(stamp);
    const isOneLine = text.length <= MAX_LINE_LENGTH && !text.includes("\r");
    const output = isOneLine ? readOutputLine(text) : undefined;
    if (time !== undefined && text === "") return this.#datedRuns.begin(time);
    if (time !== undefined) this.#datedRuns.endRun();
    else if (output && this.#datedRuns.add(output)) return;

    if (output?.kind === "sentence" && time !== undefined) {
      this.#sentences.push({ lineNumber, text, output, time });
      if (this.#isWindows) this.#countSentences();
      else if (this.#sentences.length > MAX_WAITING_SENTENCES) this.#dropSentences();
      return;
    }
    if (output?.kind === "heading" || output?.kind === "packet") this.#isWindows = false;
    if (output?.kind === "windows-heading" || output?.kind === "windows-reply") {
      this.#isWindows = true;
      if (output.kind === "windows-reply") this.#countSentences();
      else this.#dropSentences();
    }

    if (output && this.#addOutput(output, time)) return;
    if (time === undefined && RESULT_WITHOUT_DATE.test(text)) this.unstampedLines++;
    this.#options.onUnreadable(lineNumber);
  }

  #addOutput(output: OutputLine, time: number | undefined): boolean {
    const isUsed = this.#reader.add(output, time);
    if (isUsed && !FRAME_KINDS.has(output.kind)) this.resultLines++;
    return isUsed;
  }

  /** Between its replies, Windows prints nothing but failures, in whatever language. */
  #countSentences(): void {
    for (const { text, output, time } of this.#sentences) {
      this.#addOutput(output, time);
      if (this.#hasReportedSentence) continue;
      this.#options.onAssumption(`lines such as ${quote(text)} were taken to be failures`);
      this.#hasReportedSentence = true;
    }
    this.#sentences = [];
  }

  #dropSentences(): void {
    for (const { lineNumber } of this.#sentences) this.#options.onUnreadable(lineNumber);
    this.#sentences = [];
  }
}
