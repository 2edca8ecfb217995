// A sentence that we do not know is taken for a failure on a translated Windows. In a log that someone's own script
// wrote only when something changed, it could mean anything, and would stand for hours and not for one packet.
import type { OutputLine } from "./output-line.ts";
import { LogRefusal } from "./refusal.ts";

/** Windows prints a line at least every five seconds. */
const SLACK_SECONDS = 10;

export class PaceCheck {
  #last: { kind: OutputLine["kind"]; time: number } | undefined;
  /** From one reply to the next. A loop of single pings sets its own pace. */
  #replyStep = 0;
  #inPace = 0;
  #outOfPace = 0;

  add(kind: OutputLine["kind"], time: number): void {
    const last = this.#last;
    this.#last = { kind, time };
    if (!last) return;
    const step = time - last.time;
    if (kind === "windows-reply") {
      if (last.kind === kind) this.#replyStep = step;
      return;
    }
    const isInPace = step <= SLACK_SECONDS || Math.abs(step - this.#replyStep) <= SLACK_SECONDS;
    if (kind === "sentence" && !isInPace) this.#outOfPace++;
    else this.#inPace++;
  }

  end(): void {
    if (this.#outOfPace <= this.#inPace) return;
    throw new LogRefusal("its failures are not in ping's words, and its lines do not come at ping's pace", {
      hint: "A log of changes only cannot be read. To record every probe: toolshed ping-monitor TARGET --log FILE",
    });
  }
}
