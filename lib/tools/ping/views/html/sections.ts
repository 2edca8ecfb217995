// What follows the summary: a section for each of a few targets, or one for many.
import { markup, type Content, type Markup } from "../../../../text/markup.ts";
import { DAY, formatCount, formatDuration, formatNumber, HOUR } from "../../../../text/units.ts";
import { hidesLoss } from "../../probe/target.ts";
import type { AnalysedTarget, TargetReport } from "../../report/analyse.ts";
import type { LatencyStats } from "../../report/latency.ts";
import { periodOf, type Analysis, type PingReport } from "../../report/report.ts";
import { secondsIn, type TimeSpan } from "../../report/span.ts";
import { formatMs, HIDDEN_LOSS_NOTE } from "../format.ts";
import { isLong } from "../months.ts";
import { mainTargets } from "../selection.ts";
import { availabilityMap } from "./availability-map.ts";
import { asColoured, aside, targetName } from "./elements.ts";
import { hourlyLossChart } from "./hourly-loss.ts";
import { latencyChart } from "./latency-chart.ts";
import { degradedTable, incidentTable, outageTable, spanTable } from "./span-tables.ts";

// These keep the page to a few sheets of paper. The sections share the rows.
const MAX_SECTIONS = 3;
const OUTAGE_ROWS = 60;
const DEGRADED_ROWS = 18;
const OTHER_ROWS = 6;
/** The summary of many targets has taken two sheets already. */
const SHARED_OUTAGE_ROWS = 25;
const SHARED_DEGRADED_ROWS = 10;

/** With less, a chart by the hour would be mostly empty. */
export function coversDay(period: TimeSpan): boolean {
  return secondsIn(period) >= DAY;
}

function lossSentence({ lost, probes, errors, monitoredSeconds }: TargetReport): string {
  const failed = `${formatNumber(lost)} of ${formatCount(probes, "probe")}`;
  const sentence = `${failed} failed in ${formatDuration(monitoredSeconds)} of monitoring.`;
  return errors > 0 ? `${sentence} ${formatNumber(errors)} more could not be sent.` : sentence;
}

function latencySentence({ min, max, p99 }: LatencyStats): string {
  return `Replies took from ${formatMs(min)} to ${formatMs(max)}, and 99% came within ${formatMs(p99)}.`;
}

function lossNote(targets: TargetReport[]): Content {
  return aside(targets.some(({ target }) => hidesLoss(target)) && HIDDEN_LOSS_NOTE);
}

interface SectionOptions {
  period: TimeSpan;
  maxLoss: number;
  /** How many the page has. */
  sections: number;
}

function targetSection(target: AnalysedTarget, { period, maxLoss, sections }: SectionOptions): Markup {
  const { report } = target;
  const opening = markup`<h2>${targetName(report, { isWhole: true })}</h2>
<p>${lossSentence(report)}
${report.latency && latencySentence(report.latency)}</p>`;
  if (report.probes === 0) return opening;
  // A long period has its totals by month, so it needs fewer rows.
  const shares = isLong(period) && sections > 1 ? 2 * sections : sections;
  return markup`${opening}
${lossNote([report])}
${latencyChart(target, period)}
${secondsIn(period) > HOUR && availabilityMap(asColoured(report, maxLoss))}
${coversDay(period) && hourlyLossChart([target], lossNote([report]))}
${outageTable(report, Math.ceil(OUTAGE_ROWS / shares))}
${degradedTable([report], Math.ceil(DEGRADED_ROWS / shares))}
${spanTable(report.unmonitored, { title: "Not monitored", limit: Math.ceil(OTHER_ROWS / sections) })}`;
}

function sharedSection(targets: AnalysedTarget[], period: TimeSpan): Markup {
  const reports = targets.map(({ report }) => report);
  return markup`<h2>The ${formatCount(targets.length, "target")} together</h2>
${aside("Each target's own charts and lists are left out. --target NAME gives them.")}
${coversDay(period) && hourlyLossChart(targets, lossNote(reports))}
${incidentTable(reports, SHARED_OUTAGE_ROWS)}
${degradedTable(reports, SHARED_DEGRADED_ROWS)}`;
}

export function targetSections({ report, targets }: Analysis): Content {
  const reports = new Set(mainTargets(report));
  const watched = targets.filter((target) => reports.has(target.report));
  if (watched.length > MAX_SECTIONS) return sharedSection(watched, periodOf(report));
  const options = { period: periodOf(report), maxLoss: report.maxLoss, sections: watched.length };
  return watched.map((target) => targetSection(target, options));
}

export function comparisonSection({ allDown, dnsOnly }: PingReport): Content {
  if (allDown.length === 0 && dnsOnly.length === 0) return undefined;
  return markup`<h2>The targets compared</h2>
${spanTable(allDown, { title: "All targets down together", limit: OTHER_ROWS })}
${spanTable(dnsOnly, { title: "Only DNS failed", limit: OTHER_ROWS })}`;
}
