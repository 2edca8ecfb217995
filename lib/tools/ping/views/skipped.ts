import { formatCount } from "../../../text/units.ts";
import type { SkipDetails } from "../probe/clock.ts";

const REPORT_EVERY_MS = 60_000;

interface SkipListener {
  /** The watch could not keep up. */
  fail(message: string): void;
  /** The machine slept or its date was changed, which is nobody's fault. */
  note(message: string): void;
}

/** Says that rounds were skipped: at once, and then their number each minute for as long as it goes on. */
export class SkippedRounds {
  readonly #listener: SkipListener;
  #unreported = 0;
  #hint: string | undefined;
  #quietUntil = 0;

  constructor(listener: SkipListener) {
    this.#listener = listener;
  }

  add(count: number, { cause, hint }: SkipDetails): void {
    if (cause === "clock") {
      this.#listener.note(`Skipped ${formatCount(count, "round")}: the machine slept, or its date was changed`);
      return;
    }
    this.#unreported += count;
    this.#hint = hint;
    if (performance.now() >= this.#quietUntil) this.flush();
  }

  flush(): void {
    if (this.#unreported === 0) return;
    const message = `skipped ${formatCount(this.#unreported, "round")} of probes, as the watch fell behind`;
    this.#listener.fail(this.#hint === undefined ? message : `${message}: ${this.#hint}`);
    this.#unreported = 0;
    this.#quietUntil = performance.now() + REPORT_EVERY_MS;
  }
}
