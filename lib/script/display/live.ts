// The one progress display. cli-progress decides when to redraw, draws the lines and works out the time left.
import type { MultiBar, Params, SingleBar } from "cli-progress";
import { printable } from "../../text/quote.ts";
import { truncateStart } from "../../text/width.ts";
import { terminalColumns, terminalRows } from "../terminal.ts";
import { barLine, loadCliProgress, type Bar } from "./bar.ts";
import { Screen } from "./screen.ts";
import { SpeedMeter } from "./speed.ts";

/** Plain text, a bar, or text with the script's own colours in it, which is shown as it is. */
export type LiveLine = string | Bar | { styled: string };

const FRAMES_PER_SECOND = 10;
/** The time left follows the pace of the last five seconds, or of as many slow steps. */
const ETA_SAMPLES = 5 * FRAMES_PER_SECOND;

/** One line of the screen, and what it remembers from frame to frame. */
class Slot {
  readonly #bar: SingleBar;
  #line: LiveLine = "";
  #speed = new SpeedMeter();
  #lastDone = Infinity;

  constructor(multiBar: MultiBar) {
    this.#bar = multiBar.create(0, 0, {}, { format: (_options, params) => this.#format(params) });
  }

  set(line: LiveLine): void {
    this.#line = line;
    if (!isBar(line)) {
      this.#lastDone = Infinity;
      return;
    }
    const isNewWork = line.done < this.#lastDone;
    if (isNewWork) {
      this.#bar.start(line.total, line.done);
      this.#speed = new SpeedMeter();
    }
    this.#bar.setTotal(line.total);
    // Only steps count as samples, or an item that takes longer than all of them would look like a stall.
    if (line.done !== this.#lastDone) this.#bar.update(line.done);
    this.#lastDone = line.done;
  }

  #format({ eta }: Params): string {
    const line = this.#line;
    const columns = terminalColumns();
    if (typeof line === "string") return truncateStart(printable(line), columns - 1);
    if (!isBar(line)) return line.styled;
    // cli-progress gives a word, in spite of its types, while the time left is unknown.
    const secondsLeft = Number.isFinite(eta) ? eta : undefined;
    return barLine(line, { secondsLeft, perSecond: this.#speed.measure(line.done) }, columns);
  }
}

function isBar(line: LiveLine): line is Bar {
  return typeof line === "object" && "done" in line;
}

function withLabelLine(line: LiveLine): LiveLine[] {
  return isBar(line) && line.label !== undefined ? [line.label, line] : [line];
}

class LiveDisplay {
  getLines: () => LiveLine[];
  readonly #screen = new Screen();
  readonly #slots: Slot[] = [];
  readonly #multiBar = new (loadCliProgress().MultiBar)({
    stream: this.#screen.stream,
    fps: FRAMES_PER_SECOND,
    etaBuffer: ETA_SAMPLES,
    forceRedraw: true,
    linewrap: true,
    clearOnComplete: true,
  });

  constructor(getLines: () => LiveLine[]) {
    this.getLines = getLines;
    this.#multiBar.on("update-pre", () => this.#sample());
    this.#multiBar.on("update-post", () => this.#screen.flush());
    // The first slot starts the clock. Work that ends before the first frame shows nothing.
    this.#slots.push(new Slot(this.#multiBar));
  }

  close(): void {
    this.#multiBar.stop();
    this.#screen.close();
  }

  #sample(): void {
    const lines = this.getLines().flatMap(withLabelLine);
    const count = Math.min(lines.length, Math.max(1, terminalRows() - 1));
    while (this.#slots.length < count) this.#slots.push(new Slot(this.#multiBar));
    for (const [index, slot] of this.#slots.entries()) slot.set(lines[index] ?? "");
  }
}

let display: LiveDisplay | undefined;
let wanted: (() => LiveLine[]) | undefined;
let pauses = 0;

/** Shows lines on stderr, in place of the last ones. `getLines` is called for each frame, so this call is cheap. */
export function showLiveLines(getLines: () => LiveLine[]): void {
  wanted = getLines;
  if (pauses > 0) return;
  display ??= new LiveDisplay(getLines);
  display.getLines = getLines;
}

export function hideLiveLines(): void {
  wanted = undefined;
  display?.close();
  display = undefined;
}

/** Keeps the live lines off the screen while `work` uses the terminal, as it does to ask a question. */
export async function pauseLiveLines<T>(work: () => Promise<T>): Promise<T> {
  pauses++;
  display?.close();
  display = undefined;
  try {
    return await work();
  } finally {
    pauses--;
    if (wanted) showLiveLines(wanted);
  }
}
