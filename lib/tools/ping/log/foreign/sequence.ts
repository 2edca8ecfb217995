// Sequence numbers have 16 bits, and start again with each run of ping.
import type { SeenPacket } from "./interval.ts";
import type { Packet } from "./output-line.ts";

export const SEQUENCE_SIZE = 65_536;
/** An answer is looked for until this many later packets have been seen. */
export const LATE_PACKETS = 1000;
/** How long after a later packet's line a failure may be printed, and a reply may seem to have been sent. */
const LATE_FAILURE_SECONDS = 10;
const LATE_REPLY_SECONDS = 2;
/** A jump of more packets than this is believed only if the time that passed allows it. */
const SMALL_JUMP = 100;
/** How closely a silence must match whole rounds of the sequence to be loss, and not a suspend. */
const ROUND_TOLERANCE = 0.03;

interface SequenceState {
  newest: SeenPacket;
  seen: Map<number, SeenPacket>;
  /** A function, since it is costly and seldom needed. */
  interval: () => number;
}

export function stepsForward(from: number, to: number): number {
  return (((to - from) % SEQUENCE_SIZE) + SEQUENCE_SIZE) % SEQUENCE_SIZE;
}

function isLateLine({ seq, status }: Packet, elapsed: number, earlier: SeenPacket | undefined): boolean {
  const repeatsFirstPacket = seq <= 1 && (earlier?.status === "ok" || earlier?.status === status);
  if (repeatsFirstPacket) return false;
  return elapsed <= (status === "ok" ? LATE_REPLY_SECONDS : LATE_FAILURE_SECONDS);
}

/** The packet's number, counted on past 65535. Undefined if ping must have been started again. */
export function indexInRun(packet: Packet, time: number, state: SequenceState): number | undefined {
  const { newest, seen } = state;
  const forward = stepsForward(newest.index, packet.seq);
  if (forward === 1) return newest.index + 1;

  const elapsed = time - newest.time;
  const back = stepsForward(packet.seq, newest.index);
  const lateIndex = newest.index - back;
  if (back < LATE_PACKETS && isLateLine(packet, elapsed, seen.get(lateIndex))) return lateIndex;
  if (forward === 0) return undefined;
  if (forward <= SMALL_JUMP && elapsed <= SMALL_JUMP) return newest.index + forward;

  const expected = elapsed / state.interval();
  const rounds = Math.max(0, Math.round((expected - forward) / SEQUENCE_SIZE));
  const steps = forward + rounds * SEQUENCE_SIZE;
  const fitsTheTime = Math.abs(steps - expected) <= ROUND_TOLERANCE * expected;
  if (fitsTheTime && packet.seq > 1) return newest.index + steps;
  if (forward <= SMALL_JUMP) return newest.index + forward;
  const hasWrapped = packet.seq < newest.index % SEQUENCE_SIZE;
  return hasWrapped || forward > 2 * expected ? undefined : newest.index + forward;
}
