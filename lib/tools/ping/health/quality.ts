// The rule for a bad line, which the report and a watch's alerts share. It looks at a target's last 60 probes, less
// those in outages. The line is degraded when more than `maxLoss` of them were lost, or most replies took longer than
// `maxLatency`. It is good again when both shares have fallen to half of that, so that it does not flap.
import type { Status } from "../probe/probe.ts";
import { isOutage, type Streak } from "./streak.ts";

export interface QualityLimits {
  /** Percent. */
  maxLoss: number;
  /** Seconds. */
  maxLatency: number;
  /** This many failures in a row are an outage, and not loss. */
  downAfter: number;
}

export const DEFAULT_LIMITS = { maxLoss: 10, maxLatency: 0.5 };

export type DegradedCause = "loss" | "latency";

interface BadProbe {
  /** Its place among the probes that were judged. */
  index: number;
  time: number;
  cause: DegradedCause;
}

/** What the rule remembers of one target. It can be saved as JSON. Times are in epoch seconds. */
export interface Quality {
  /** How many probes have been judged. */
  judged: number;
  /** The lost and slow probes among the last 60, oldest first. */
  bad: BadProbe[];
  /** The times of the failures that count as loss at the next success, unless their streak becomes an outage. */
  streak: number[];
  /** The time of the first good probe since the last bad one. */
  goodSince?: number;
  /** Set while the line is degraded. */
  period?: { start: number; cause: DegradedCause };
}

/** The start of a degraded period or, with `end`, its end. */
export interface QualityChange {
  /** The time of its first lost or slow probe. */
  start: number;
  /** The time of the first probe after its last lost or slow one. */
  end?: number;
  cause: DegradedCause;
  /** It ended because the probes stopped or the target stayed down, and not because the line got better. */
  isCutShort?: boolean;
}

export interface JudgedProbe {
  time: number;
  status: Status;
  ms?: number;
  /** What `updateStreak` returned for it. */
  streak: Streak | undefined;
}

export const WINDOW_PROBES = 60;
/** Fewer probes than these say too little. */
const MIN_PROBES = 10;
const MIN_BAD_PROBES = 3;
const SLOW_SHARE = 0.5;
/** The share of each limit that ends a period. */
const RECOVERY_SHARE = 0.5;

export function newQuality(): Quality {
  return { judged: 0, bad: [], streak: [] };
}

function addBadProbe(quality: Quality, time: number, cause: DegradedCause): void {
  quality.bad.push({ index: quality.judged, time, cause });
  quality.judged++;
  quality.goodSince = undefined;
}

function addReply(quality: Quality, { time, ms = 0, streak }: JudgedProbe, limits: QualityLimits): void {
  const { bad } = quality;
  if (streak) {
    const lostTimes = isOutage(streak, limits.downAfter) ? [] : quality.streak;
    for (const lostAt of lostTimes) addBadProbe(quality, lostAt, "loss");
    quality.streak = [];
  }
  if (ms > 1000 * limits.maxLatency) {
    addBadProbe(quality, time, "latency");
  } else {
    quality.judged++;
    quality.goodSince ??= time;
  }
  while (bad[0] && bad[0].index < quality.judged - WINDOW_PROBES) bad.shift();
}

/** Which limit is passed, if each is taken at `share` of its value. */
function limitPassed({ judged, bad }: Quality, maxLoss: number, share: number): DegradedCause | undefined {
  if (judged < MIN_PROBES || bad.length < MIN_BAD_PROBES) return undefined;
  const probes = Math.min(judged, WINDOW_PROBES);
  let lost = 0;
  for (const { cause } of bad) if (cause === "loss") lost++;
  const slow = bad.length - lost;
  if (lost >= MIN_BAD_PROBES && (100 * lost) / probes > share * maxLoss) return "loss";
  if (slow >= MIN_BAD_PROBES && slow / (probes - lost) > share * SLOW_SHARE) return "latency";
  return undefined;
}

/** Ends the period, if there is one, because nothing has answered from `time` on. Judging then starts afresh. */
export function resetQuality(quality: Quality, time: number): QualityChange | undefined {
  const { period, goodSince } = quality;
  quality.judged = 0;
  quality.bad = [];
  quality.streak = [];
  quality.goodSince = undefined;
  quality.period = undefined;
  if (!period) return undefined;
  return { ...period, end: goodSince ?? time, isCutShort: true };
}

function addFailure(quality: Quality, probe: JudgedProbe, { downAfter }: QualityLimits): QualityChange | undefined {
  const { time, streak } = probe;
  if (!isOutage(streak, downAfter)) quality.streak.push(time);
  else if (streak && streak.count >= WINDOW_PROBES) return resetQuality(quality, streak.since);
  return undefined;
}

/** Judges a target's next probe, and returns the change that it makes. */
export function updateQuality(quality: Quality, probe: JudgedProbe, limits: QualityLimits): QualityChange | undefined {
  if (probe.status === "error") return undefined;
  if (probe.status !== "ok") return addFailure(quality, probe, limits);
  addReply(quality, probe, limits);

  const { period, goodSince } = quality;
  if (period) {
    if (goodSince === undefined || limitPassed(quality, limits.maxLoss, RECOVERY_SHARE)) return undefined;
    quality.period = undefined;
    // They belong to the period that has ended, and must not start the next.
    quality.bad = [];
    return { ...period, end: goodSince };
  }

  const cause = limitPassed(quality, limits.maxLoss, 1);
  if (cause === undefined) return undefined;
  const start = quality.bad.find((each) => each.cause === cause)?.time ?? probe.time;
  quality.period = { start, cause };
  return { ...quality.period };
}
