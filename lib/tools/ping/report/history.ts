// A probe is packed into 32 bits: its second within the hour (12), its evidence (3), status (3) and latency (13). A
// month at one a second is then 10 MB, and lines may arrive in any order. These are the hot loops of a report, so they
// index typed arrays directly.
import { HOUR } from "../../../text/units.ts";
import type { LoggedProbe } from "../log/log-line.ts";
import { STATUSES, type Role, type Status } from "../probe/probe.ts";
import { EVIDENCE, evidenceOf, type Evidence } from "./evidence.ts";
import { encodeLatency, LATENCY_BITS, NO_LATENCY } from "./latency-code.ts";
import type { TimeSpan } from "./span.ts";

const STATUS_BITS = 3;
const EVIDENCE_BITS = 3;
const STATUS_SHIFT = LATENCY_BITS;
const EVIDENCE_SHIFT = STATUS_SHIFT + STATUS_BITS;
const SECOND_SHIFT = EVIDENCE_SHIFT + EVIDENCE_BITS;
const EVIDENCE_MASK = (1 << EVIDENCE_BITS) - 1;
const STATUS_MASK = (1 << STATUS_BITS) - 1;
const LATENCY_MASK = (1 << LATENCY_BITS) - 1;

const FIRST_CAPACITY = 16;

type Visitor = (time: number, status: Status, latencyCode: number, evidence: Evidence) => void;

function latencyCodeOf({ status, ms }: LoggedProbe): number {
  if (ms !== undefined) return encodeLatency(ms);
  return status === "ok" ? NO_LATENCY : 0;
}

function startOfHour(time: number): number {
  return HOUR * Math.floor(time / HOUR);
}

/** The probes of one hour. */
class Hour {
  /** In epoch seconds. */
  readonly start: number;
  #probes = new Uint32Array(FIRST_CAPACITY);
  #count = 0;
  #lastSecond = 0;
  #isSorted = true;

  constructor(start: number) {
    this.start = start;
  }

  add(probe: LoggedProbe): void {
    const second = probe.time - this.start;
    const status = STATUSES.indexOf(probe.status) << STATUS_SHIFT;
    const evidence = EVIDENCE.indexOf(evidenceOf(probe)) << EVIDENCE_SHIFT;
    this.#addPacked((second << SECOND_SHIFT) | evidence | status | latencyCodeOf(probe));
  }

  absorb(other: Hour): Hour {
    for (const packed of other.#probes.subarray(0, other.#count)) this.#addPacked(packed);
    return this;
  }

  forEach(visit: Visitor): void {
    const probes = this.#probes.subarray(0, this.#count);
    if (!this.#isSorted) {
      probes.sort((one, other) => (one >> SECOND_SHIFT) - (other >> SECOND_SHIFT));
      this.#isSorted = true;
    }
    for (let index = 0; index < probes.length; index++) {
      const probe = probes[index]!;
      const time = this.start + (probe >> SECOND_SHIFT);
      const status = STATUSES[(probe >> STATUS_SHIFT) & STATUS_MASK]!;
      const evidence = EVIDENCE[(probe >> EVIDENCE_SHIFT) & EVIDENCE_MASK]!;
      visit(time, status, probe & LATENCY_MASK, evidence);
    }
  }

  #addPacked(packed: number): void {
    if (this.#count === this.#probes.length) this.#grow();
    const second = packed >> SECOND_SHIFT;
    if (second < this.#lastSecond) this.#isSorted = false;
    else this.#lastSecond = second;
    this.#probes[this.#count] = packed;
    this.#count++;
  }

  #grow(): void {
    let capacity = 2 * this.#count;
    // One probe a second is the usual rate, so that size is tried before a larger one.
    if (this.#count < HOUR) capacity = Math.min(capacity, HOUR);
    const larger = new Uint32Array(capacity);
    larger.set(this.#probes);
    this.#probes = larger;
  }
}

/** All of one target's probes. Times are in epoch seconds. */
export class History {
  /** The time of the earliest probe. */
  first = Infinity;
  /** The time of the latest probe. */
  last = -Infinity;
  /** Whether the logs have probes before the period that was asked for. */
  continuesBefore = false;
  /** Whether they have probes after it. */
  continuesAfter = false;
  /** Its latest label. */
  label: string | undefined;
  /** Set if it was ever watched as a hop. */
  role: Exclude<Role, "off-path"> | undefined;
  readonly #hours = new Map<number, Hour>();
  #latestUsed: Hour | undefined;

  get isEmpty(): boolean {
    return this.#hours.size === 0;
  }

  add(probe: LoggedProbe): void {
    const { time, label, role } = probe;
    this.#hourOf(time).add(probe);
    if (label !== undefined && (this.label === undefined || time >= this.last)) this.label = label;
    if (role === "gateway" || role === "next-hop") this.role = role;
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
  }

  /** Takes over the probes of `other`, which must not be used again. */
  absorb(other: History): History {
    for (const [start, hour] of other.#hours) this.#hours.set(start, this.#hours.get(start)?.absorb(hour) ?? hour);
    this.label = other.last >= this.last ? (other.label ?? this.label) : (this.label ?? other.label);
    this.role = other.role ?? this.role;
    this.first = Math.min(this.first, other.first);
    this.last = Math.max(this.last, other.last);
    this.continuesBefore ||= other.continuesBefore;
    this.continuesAfter ||= other.continuesAfter;
    return this;
  }

  /** Visits the probes in order of time, and within a second, in the order logged. */
  forEach(visit: Visitor): void {
    const hours = [...this.#hours.values()].sort((one, other) => one.start - other.start);
    for (const hour of hours) hour.forEach(visit);
  }

  /** `forEach`, for the probes within a span. */
  forEachIn({ start, end }: TimeSpan, visit: Visitor): void {
    for (let hourStart = startOfHour(start); hourStart < end; hourStart += HOUR) {
      this.#hours.get(hourStart)?.forEach((time, status, latencyCode, evidence) => {
        if (time >= start && time < end) visit(time, status, latencyCode, evidence);
      });
    }
  }

  #hourOf(time: number): Hour {
    const start = startOfHour(time);
    if (this.#latestUsed?.start === start) return this.#latestUsed;
    const hour = this.#hours.get(start) ?? new Hour(start);
    this.#hours.set(start, hour);
    this.#latestUsed = hour;
    return hour;
  }
}
