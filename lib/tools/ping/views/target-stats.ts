import { labelOf } from "../health/health.ts";
import type { RecordedProbe } from "../monitor/recorder.ts";
import type { ProbeOutcome } from "../probe/probe.ts";

/** Enough for the longest sparkline. */
const RECENT_COUNT = 60;

/** One target's figures for this run, in constant memory. */
export class TargetStats {
  readonly target: string;
  label: string | undefined;
  state: RecordedProbe["state"] = "unknown";
  /** The last probes, oldest first. */
  readonly recent: ProbeOutcome[] = [];
  replies = 0;
  lost = 0;
  errors = 0;
  minMs: number | undefined;
  maxMs: number | undefined;
  #totalMs = 0;
  /** The replies that came with a time. */
  #timedReplies = 0;

  constructor(target: string) {
    this.target = target;
  }

  /** Not counting `errors`, which were never sent. */
  get probes(): number {
    return this.replies + this.lost;
  }

  get meanMs(): number | undefined {
    return this.#timedReplies > 0 ? this.#totalMs / this.#timedReplies : undefined;
  }

  add({ probe, state }: RecordedProbe): void {
    this.state = state;
    this.label = labelOf(probe);
    this.recent.push(probe);
    if (this.recent.length > RECENT_COUNT) this.recent.shift();

    if (probe.status === "ok") this.#addReply(probe.ms);
    else if (probe.status === "error") this.errors++;
    else this.lost++;
  }

  #addReply(ms: number | undefined): void {
    this.replies++;
    if (ms === undefined) return;
    this.#timedReplies++;
    this.#totalMs += ms;
    this.minMs = Math.min(this.minMs ?? ms, ms);
    this.maxMs = Math.max(this.maxMs ?? ms, ms);
  }
}
