// The rule for "not monitored", which a watch and the report share. A step is the seconds from one probe to the next.

/** How many steps are looked at to find the usual one. */
export const NEIGHBOURS = 5;
/** A gap is longer than the usual step by both of these. */
const GAP_FACTOR = 1.75;
export const GRACE_SECONDS = 4;

/** The lower of the middle two, for an even number. Undefined for none. */
export function median(steps: number[]): number | undefined {
  const sorted = steps.toSorted((one, other) => one - other);
  return sorted[Math.floor((sorted.length - 1) / 2)];
}

export function isGap(step: number, usualStep: number): boolean {
  return step > Math.max(GAP_FACTOR * usualStep, usualStep + GRACE_SECONDS);
}

/** Adds `time` to the times of a target's latest probes, and returns the seconds before it that were not monitored. */
export function gapBefore(time: number, recent: number[], interval: number): number {
  const last = recent.at(-1);
  if (time === last) return 0;
  const steps = recent.slice(1).map((each, index) => each - recent[index]!);
  recent.push(time);
  if (recent.length > NEIGHBOURS + 1) recent.shift();
  if (last === undefined) return 0;
  // Runs of one probe each, as from cron, have a step that their interval does not show.
  const usualStep = Math.max(Math.ceil(interval), median(steps) ?? 0);
  return isGap(time - last, usualStep) ? time - last - usualStep : 0;
}
