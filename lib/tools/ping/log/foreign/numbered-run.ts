// One run of a ping that numbers its packets. Each number becomes one probe, however many lines mention it, or none.
import type { Status } from "../../probe/probe.ts";
import { measureInterval, type SeenPacket } from "./interval.ts";
import type { Packet } from "./output-line.ts";
import { LogRefusal } from "./refusal.ts";
import { indexInRun, LATE_PACKETS, SEQUENCE_SIZE, stepsForward } from "./sequence.ts";

type OnResult = (time: number, status: Status, ms?: number) => void;

export interface RunStart {
  /** The number of the first packet, if the log is known to go back to it. */
  firstSeq?: number;
  time?: number;
}

interface RunSummary {
  sent: number;
  received: number;
  firstSeq: number;
  /** From the first packet to the last. */
  seconds?: number;
}

const DEFAULT_INTERVAL = 1;
/** A router says "host unreachable" once it has waited about three seconds for ARP. */
const ERROR_DELAY_SECONDS = 4;
/** Missing packets that took this many times as long as they should had a suspend among them. */
const SUSPEND_FACTOR = 2;
const SUSPEND_GRACE_SECONDS = 5;

export class NumberedRun {
  readonly #onResult: OnResult;
  #start: RunStart;
  readonly #seen = new Map<number, SeenPacket>();
  #newest: SeenPacket | undefined;
  #lastReported: { index: number; time: number } | undefined;
  #interval: number | undefined;
  #replies = 0;
  /** Errors with no number since the newest packet. A gap in the numbers will count them, if one follows. */
  #errors: { time?: number; status: Status }[] = [];

  constructor(onResult: OnResult, start: RunStart = {}) {
    this.#onResult = onResult;
    this.#start = start;
  }

  get isEmpty(): boolean {
    return this.#newest === undefined;
  }

  add(packet: Packet, printed: number): void {
    const { status, ms } = packet;
    // Probes are kept to the second, and a stamp may be too.
    const time = printed - Math.round((ms ?? 0) / 1000);
    const index = this.#indexOf(packet, time);
    if (index < 0 || (this.#lastReported && index <= this.#lastReported.index)) return;

    const isOverdue = status === "timeout";
    const known = this.#seen.get(index);
    if (known) {
      if (known.status === "ok" || isOverdue) return;
      known.status = status;
      if (status === "ok") Object.assign(known, { time, ms, isOverdue });
      return;
    }

    const gapStatus = this.#errors.at(-1)?.status ?? "timeout";
    const seen = { index, time, status: isOverdue ? gapStatus : status, ms, isOverdue, gapStatus };
    this.#seen.set(index, seen);
    if (this.#newest && index < this.#newest.index) return;
    this.#newest = seen;
    this.#errors = [];
    if (this.#seen.size >= 2 * LATE_PACKETS) this.#reportUpTo(index - LATE_PACKETS);
  }

  addError(status: Status, time: number | undefined): void {
    this.#errors.push({ status, time });
  }

  /** Reports the rest. Returns how many lost packets it could not, since nothing tells their time. */
  end(summary?: RunSummary): number {
    this.#reportUpTo(Infinity);
    const untimed = summary ? this.#reportLastLosses(summary) : this.#reportErrors();
    this.#start = {};
    this.#replies = 0;
    this.#newest = undefined;
    this.#lastReported = undefined;
    this.#errors = [];
    return untimed;
  }

  #indexOf(packet: Packet, time: number): number {
    if (!this.#newest) return packet.seq;
    const interval = (): number => this.#measure(this.#inOrder());
    const index = indexInRun(packet, time, { newest: this.#newest, seen: this.#seen, interval });
    if (index !== undefined) return index;
    this.end();
    return packet.seq;
  }

  #inOrder(): SeenPacket[] {
    return [...this.#seen.values()].sort((one, other) => one.index - other.index);
  }

  #measure(packets: SeenPacket[]): number {
    this.#interval = measureInterval(packets) ?? this.#interval;
    return this.#interval ?? DEFAULT_INTERVAL;
  }

  #reportUpTo(lastIndex: number): void {
    const packets = this.#inOrder();
    const interval = this.#measure(packets);
    for (const packet of packets) {
      if (packet.index > lastIndex) break;
      const time = this.#sendTime(packet, interval);
      this.#reportGap(packet, time, interval);
      this.#onResult(time, packet.status, packet.ms);
      if (packet.status === "ok") this.#replies++;
      this.#lastReported = { index: packet.index, time };
      this.#seen.delete(packet.index);
    }
  }

  /** A failure is printed some time after its packet was sent, so the schedule is trusted as far as that allows. */
  #sendTime({ index, time, status, isOverdue }: SeenPacket, interval: number): number {
    if (status === "ok") return time;
    const last = this.#lastReported;
    if (!last) return isOverdue ? time - interval : time;
    const scheduled = last.time + (index - last.index) * interval;
    const earliest = time - (isOverdue ? interval : ERROR_DELAY_SECONDS);
    return Math.min(time, Math.max(scheduled, earliest));
  }

  #reportGap({ index, gapStatus }: SeenPacket, time: number, interval: number): void {
    const last = this.#lastReported;
    const missing = index - (last ? last.index + 1 : (this.#start.firstSeq ?? index));
    let step = interval;
    if (last && time >= last.time) {
      const elapsed = time - last.time;
      const wasSuspended = elapsed > SUSPEND_FACTOR * (missing + 1) * interval + SUSPEND_GRACE_SECONDS;
      if (!wasSuspended) step = elapsed / (missing + 1);
    }
    for (let before = missing; before > 0; before--) this.#onResult(time - before * step, gapStatus);
  }

  #reportLastLosses({ sent, received, firstSeq, seconds }: RunSummary): number {
    const isWholeRun = this.#start.firstSeq !== undefined;
    if (isWholeRun && this.#replies < received / 2) {
      throw new LogRefusal("it lacks most of the replies that its summary counts, as after ping -q or grep");
    }
    const last = this.#lastReported ?? { index: firstSeq - 1, time: undefined };
    let missing = firstSeq + sent - 1 - last.index;
    // With no heading, the numbers may have wrapped before the log begins.
    const mayHaveWrapped = this.#lastReported && !isWholeRun && missing >= SEQUENCE_SIZE;
    if (mayHaveWrapped) missing = stepsForward(0, missing);

    const average = seconds !== undefined && sent > 1 ? seconds / (sent - 1) : DEFAULT_INTERVAL;
    const interval = this.#interval ?? average;
    const from = last.time === undefined ? this.#start.time : last.time + interval;
    if (from === undefined) return Math.max(0, missing);
    const status = this.#errors.at(-1)?.status ?? "timeout";
    const lost = Math.min(missing, sent - received);
    for (let count = 0; count < lost; count++) this.#onResult(from + count * interval, status);
    return missing - lost;
  }

  #reportErrors(): number {
    let previous = this.#lastReported?.time;
    let untimed = 0;
    for (const { time, status } of this.#errors) {
      const scheduled = previous === undefined ? undefined : previous + (this.#interval ?? DEFAULT_INTERVAL);
      previous = time ?? scheduled;
      if (previous === undefined) untimed++;
      else this.#onResult(previous, status);
    }
    return untimed;
  }
}
