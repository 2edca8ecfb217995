import { isOutage, updateStreak, type Streak, type StreakState } from "../health/streak.ts";
import type { Status } from "../probe/probe.ts";
import type { History } from "./history.ts";
import type { TimeSpan } from "./span.ts";

/** A stretch of time in which something was down. */
export interface OutageSpan extends TimeSpan {
  /** Its length: `end - start`. */
  seconds: number;
}

/**
 * `lan`: the gateway was silent. `line`: it answered, and the next hop did not. `beyond`: the way out worked.
 * `dns`: only the lookup failed. `unknown`: the probes do not show it.
 */
export type Place = "lan" | "line" | "beyond" | "dns" | "unknown";

/** At least `downAfter` failed probes in a row, up to the next success. A gap in the probes divides it in two. */
export interface Outage extends OutageSpan {
  /** The commonest status among its probes. */
  cause: Status;
  /** False if the probes stopped first, so that the outage may have lasted longer. */
  recovered: boolean;
  /** Where the fault was, as far as the other probes show. */
  where: Place;
}

/** The part of a streak that lies in one monitored span. */
interface StreakPart {
  streak: Streak;
  start: number;
  statusCounts: Map<Status, number>;
}

/** Of those that are equally common, the one that came first. */
function commonestStatus(statusCounts: Map<Status, number>): Status {
  const [status] = [...statusCounts].reduce((best, next) => (next[1] > best[1] ? next : best));
  return status;
}

/** `monitored` is from `monitoredSpans`. No outage reaches across a gap in it. `locateOutages` sets `where`. */
export function findOutages(history: History, monitored: TimeSpan[], { downAfter }: { downAfter: number }): Outage[] {
  const found: { streak: Streak; outage: Outage }[] = [];
  const streakState: StreakState = { lastProbe: 0 };
  let part: StreakPart | undefined;
  let spanIndex = 0;

  function endPart(end: number, { recovered }: { recovered: boolean }): void {
    // A streak that no success has ended may still become an outage after the gap.
    if (part && (!recovered || isOutage(part.streak, downAfter))) {
      const { streak, start, statusCounts } = part;
      const cause = commonestStatus(statusCounts);
      found.push({ streak, outage: { start, end, seconds: end - start, cause, recovered, where: "unknown" } });
    }
    part = undefined;
  }

  function endSpan(): void {
    const span = monitored[spanIndex];
    if (span) endPart(span.end, { recovered: false });
    spanIndex++;
  }

  history.forEach((time, status) => {
    const streak = updateStreak(streakState, time, status);
    if (status === "error") return;
    const nextSpan = monitored[spanIndex + 1];
    if (nextSpan && time >= nextSpan.start) endSpan();

    if (status === "ok" || !streak) {
      if (part) endPart(time, { recovered: true });
      return;
    }
    if (part?.streak !== streak) {
      endPart(time, { recovered: false });
      part = { streak, start: time, statusCounts: new Map() };
    }
    const count = part.statusCounts.get(status) ?? 0;
    part.statusCounts.set(status, count + 1);
  });
  endSpan();
  return found.filter(({ streak }) => isOutage(streak, downAfter)).map(({ outage }) => outage);
}
