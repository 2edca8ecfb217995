// Finds when a target was being monitored. A log does not state its interval, and may change it, so each step (the
// seconds from one probe to the next) is judged by the steps on either side of it.
import { GRACE_SECONDS, isGap, median, NEIGHBOURS } from "../health/gap.ts";
import type { History } from "./history.ts";
import { decodeLatency } from "./latency-code.ts";
import type { TimeSpan } from "./span.ts";

/** A side with fewer steps than this says little about the interval. */
const ENOUGH_NEIGHBOURS = 3;
/** A log has whole seconds. */
const SHORTEST_STEP = 1;
/** Steps are judged in batches of this many, so that memory stays flat. */
const BATCH_STEPS = 4096;

function usualStep(before: number[], after: number[]): number {
  const fullSides = [before, after].filter((side) => side.length >= ENOUGH_NEIGHBOURS);
  const medians = fullSides.map(median).filter((step) => step !== undefined);
  if (medians.length > 0) return Math.max(...medians);
  const neighbours = [...before, ...after];
  return neighbours.length > 0 ? Math.min(...neighbours) : SHORTEST_STEP;
}

/** Takes the times of probes in order, and splits them into spans at the gaps. */
class SpanFinder {
  readonly #spans: TimeSpan[] = [];
  /** By the time of a slow failure, the seconds for which it may have held up the next probe. */
  readonly #delays = new Map<number, number>();
  /** The steps that are still needed as neighbours, and then those yet to be judged. */
  #steps: number[] = [];
  /** The index of the step to judge next. */
  #next = 0;
  /** The time of the probe that this step starts from. */
  #judgedUntil: number;
  #spanStart: number;
  #lastTime: number;

  constructor(firstTime: number) {
    this.#judgedUntil = firstTime;
    this.#spanStart = firstTime;
    this.#lastTime = firstTime;
  }

  allowDelay(time: number, seconds: number): void {
    this.#delays.set(time, seconds);
  }

  add(time: number): void {
    if (time === this.#lastTime) return;
    this.#steps.push(time - this.#lastTime);
    this.#lastTime = time;
    if (this.#steps.length < BATCH_STEPS) return;

    // The last few must wait for the neighbours that follow them.
    this.#judgeUpTo(this.#steps.length - NEIGHBOURS);
    this.#steps = this.#steps.slice(this.#next - NEIGHBOURS);
    this.#next = NEIGHBOURS;
  }

  finish(): TimeSpan[] {
    this.#judgeUpTo(this.#steps.length);
    this.#endSpan(SHORTEST_STEP);
    return this.#spans;
  }

  #judgeUpTo(end: number): void {
    for (const step of this.#steps.slice(this.#next, end)) {
      this.#judge(step);
      this.#judgedUntil += step;
      this.#next++;
    }
  }

  /** Starts a new span if `step` is a gap. */
  #judge(step: number): void {
    const delay = this.#delays.get(this.#judgedUntil) ?? 0;
    if (step <= SHORTEST_STEP + GRACE_SECONDS + delay) return;
    const usual = usualStep(this.#stepsBefore(), this.#stepsAfter());
    if (!isGap(step, usual)) return;
    this.#endSpan(usual);
    this.#spanStart = this.#judgedUntil + step;
  }

  /** The span ends one interval after its last probe. Its own steps show that interval best, if it has any. */
  #endSpan(defaultInterval: number): void {
    const length = this.#judgedUntil - this.#spanStart;
    const ownSteps = this.#stepsBefore().filter((step) => step <= length);
    const interval = median(ownSteps) ?? defaultInterval;
    this.#spans.push({ start: this.#spanStart, end: this.#judgedUntil + interval });
  }

  #stepsBefore(): number[] {
    return this.#steps.slice(Math.max(0, this.#next - NEIGHBOURS), this.#next);
  }

  #stepsAfter(): number[] {
    return this.#steps.slice(this.#next + 1, this.#next + 1 + NEIGHBOURS);
  }
}

/** The stretches of time in which a target was being probed. Each probe stands for the interval after it. */
export function monitoredSpans(history: History): TimeSpan[] {
  let finder: SpanFinder | undefined;
  history.forEach((time, status, latencyCode) => {
    if (status === "error") return;
    finder ??= new SpanFinder(time);
    const isSlowFailure = status !== "ok" && latencyCode > 0;
    if (isSlowFailure) finder.allowDelay(time, decodeLatency(latencyCode) / 1000);
    finder.add(time);
  });
  return finder?.finish() ?? [];
}
