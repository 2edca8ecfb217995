// The plain words that a report opens with.
import { formatCount, formatDuration, formatNumber } from "../../../text/units.ts";
import type { TargetReport } from "../report/analyse.ts";
import type { Place } from "../report/outages.ts";
import type { PingReport } from "../report/report.ts";
import { mergeSpans, totalSeconds, type TimeSpan } from "../report/span.ts";
import { formatLoss, hasUnlistedLoss } from "./format.ts";
import { incidentsOf } from "./incidents.ts";
import { mainTargets } from "./selection.ts";

/** For a column of a table. */
export const PLACES: Record<Place, string> = {
  lan: "your own network",
  line: "router to provider",
  beyond: "beyond your line",
  dns: "DNS",
  unknown: "not known",
};

const PLACES_IN_FULL: Record<Exclude<Place, "unknown">, string> = {
  lan: "in your own network: the router did not answer",
  line: "between your router and your provider",
  beyond: "further out: your own line was up",
  dns: "in DNS: names did not resolve while your line was up",
};

const DEGRADED_PLACES = {
  lan: "in your own network",
  line: PLACES_IN_FULL.line,
  beyond: "further out: your own line was sound",
};

/** The page goes to the provider, who would take "your" to mean the provider's. */
export function forBothSides(text: string): string {
  return text
    .replaceAll("your provider", "the provider")
    .replace("router of your own", "router of the customer's")
    .replace(/your( own)?/g, "the customer's")
    .replace("Your", "Customer's");
}

/** One cut is one outage, however many targets it took down. The place that lost the most time comes first. */
function outagesByPlace(targets: TargetReport[]): [Place, TimeSpan[]][] {
  const incidents = incidentsOf(targets);
  const groups: [Place, TimeSpan[]][] = [];
  for (const place of Object.keys(PLACES) as Place[]) {
    const spans = incidents.filter(({ where }) => where === place);
    if (spans.length > 0) groups.push([place, spans]);
  }
  return groups.sort(([, one], [, other]) => totalSeconds(other) - totalSeconds(one));
}

function shareOf(count: number, total: number): string {
  if (total === 1) return "The one outage";
  if (count === total) return total === 2 ? "Both outages" : `All ${formatNumber(total)} outages`;
  return `${formatNumber(count)} of ${formatNumber(total)} outages`;
}

function placeSentence(place: Place, spans: TimeSpan[], total: number): string {
  const subject = `${shareOf(spans.length, total)}, ${formatDuration(totalSeconds(spans))},`;
  if (place === "unknown") return `${subject} cannot be placed from these probes.`;
  return `${subject} ${spans.length === 1 ? "was" : "were"} ${PLACES_IN_FULL[place]}.`;
}

function degradedSentence(targets: TargetReport[], report: PingReport): string | undefined {
  const periods = targets.flatMap(({ degraded }) => degraded);
  if (periods.length === 0) return undefined;
  const faults: string[] = [];
  if (periods.some(({ cause }) => cause === "loss")) faults.push(`over ${report.maxLoss}% of probes were lost`);
  if (periods.some(({ cause }) => cause === "latency")) {
    faults.push(`replies took over ${formatNumber(Math.round(1000 * report.maxLatency))} ms`);
  }
  const affected = targets.filter(({ degraded }) => degraded.length > 0).length;
  const scope = targets.length > 1 ? `, for ${formatNumber(affected)} of ${formatCount(targets.length, "target")}` : "";
  const length = formatDuration(totalSeconds(mergeSpans(periods)));
  return `The connection was degraded for ${length}${scope}: ${faults.join(", or ")}.`;
}

function degradedPlaceSentences(targets: TargetReport[]): string[] {
  const periods = targets.flatMap(({ degraded }) => degraded);
  const total = totalSeconds(mergeSpans(periods));
  const places = Object.entries(DEGRADED_PLACES).map(([place, words]) => {
    return { words, seconds: totalSeconds(mergeSpans(periods.filter(({ where }) => where === place))) };
  });
  return places
    .filter(({ seconds }) => seconds > 0)
    .sort((one, other) => other.seconds - one.seconds)
    .map(({ words, seconds }) => `${seconds === total ? "All" : formatDuration(seconds)} of that was ${words}.`);
}

/** Too few probes, or losses too far apart, make no period. */
function unlistedLossSentence(targets: TargetReport[], { maxLoss }: PingReport): string | undefined {
  const losses = targets
    .filter((target) => hasUnlistedLoss(target, maxLoss))
    .map(({ lossPercent }) => lossPercent ?? 0);
  if (losses.length === 0) return undefined;
  return `${targets.length > 1 ? "Up to " : ""}${formatLoss(Math.max(...losses))} of probes were lost.`;
}

/** Providers seldom use this range, and modems that route nearly always do. */
function secondRouterSentence({ targets }: PingReport): string | undefined {
  const hop = targets.find(({ role, target }) => role === "next-hop" && target.startsWith("192.168."));
  if (!hop) return undefined;
  return `The next hop, ${hop.target}, may be a second router of your own. If so, the line starts after it.`;
}

/** Sentences that say how much was down, and where. They claim no more than each outage's `where`. */
export function verdictLines(report: PingReport): string[] {
  const targets = mainTargets(report);
  if (targets.every(({ probes }) => probes === 0)) return ["No probe could be sent, so nothing is known."];
  const groups = outagesByPlace(targets);
  const total = groups.reduce((sum, [, spans]) => sum + spans.length, 0);
  const lines = groups.map(([place, spans]) => placeSentence(place, spans, total));

  const secondRouter = total > 0 ? secondRouterSentence(report) : undefined;
  if (secondRouter !== undefined) lines.push(secondRouter);

  const degraded = degradedSentence(targets, report) ?? unlistedLossSentence(targets, report);
  if (degraded !== undefined) lines.push([degraded, ...degradedPlaceSentences(targets)].join(" "));
  if (total === 0) lines.push(degraded === undefined ? "There were no outages." : "It was never wholly down.");
  return lines;
}
