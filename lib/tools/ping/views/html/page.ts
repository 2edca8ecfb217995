import { Markup, markup } from "../../../../text/markup.ts";
import { describeTimeZone, formatTime } from "../../../../text/time.ts";
import { formatCount, formatNumber } from "../../../../text/units.ts";
import { COUNTER } from "../../probe/target.ts";
import { WINDOW_PROBES } from "../../health/quality.ts";
import { periodOf, type Analysis, type PingReport } from "../../report/report.ts";
import type { TimeSpan } from "../../report/span.ts";
import { isLong } from "../months.ts";
import { mainTargets, summaryTargets } from "../selection.ts";
import { forBothSides, verdictLines } from "../verdict.ts";
import { asColoured, aside } from "./elements.ts";
import { localDate } from "./local-time.ts";
import { methodSentence } from "./method.ts";
import { PAGE_STYLE } from "./page-style.ts";
import { comparisonSection, coversDay, targetSections } from "./sections.ts";
import { monthTable, summaryTable } from "./summary.ts";
import { timeline } from "./timeline.ts";

/** How `refuseToOverwrite` knows a page. */
export const REPORT_PAGE = { kind: "a ping-monitor report", start: /<meta name="generator" content="ping-monitor">/ };

const COUNTER_NOTE = "A target with {n} in it uses a new name for each probe, so no cache can hide a DNS failure.";

function overview(report: PingReport, period: TimeSpan): Markup {
  const { start, end } = period;
  const { shown, note } = summaryTargets(report.targets);
  const coloured = shown.map((target) => asColoured(target, report.maxLoss));
  const verdict = verdictLines(report).map((line) => markup`<p>${forBothSides(line)}</p>`);
  return markup`<p>${formatTime(start)} to ${formatTime(end)}. All times are in ${describeTimeZone(start, end)}.</p>
<div class="verdict">${verdict}</div>
${aside(methodSentence(report))}
${summaryTable(shown, report.maxLoss)}
${aside(note)}
${(shown.length > 1 || isLong(period) || !coversDay(period)) && timeline(coloured, period)}
${isLong(period) && monthTable(mainTargets(report), period)}`;
}

function footer(report: PingReport): Markup {
  const { targets, downAfter, maxLoss, maxLatency, unreadableLines, problems, assumptions } = report;
  const usesCounter = targets.some(({ target }) => target.includes(COUNTER));
  const warnings = [...problems, ...assumptions].map((problem) => markup`<p>Warning: ${problem}.</p>`);
  return markup`<footer><p>An outage is ${downAfter} or more failed probes in a row, from the first of them to the next success. Uptime is the share of monitored
time outside outages; time with no probes counts as neither up nor down. A target is degraded when, outside outages, over ${maxLoss}% of its last
${WINDOW_PROBES} probes are lost or most replies take over ${formatNumber(1000 * maxLatency)} ms. Jitter is the mean difference between the times of successive replies.
${usesCounter && COUNTER_NOTE}</p>
${unreadableLines > 0 && markup`<p>Left out: ${formatCount(unreadableLines, "unreadable log line")}.</p>`}
${warnings}</footer>`;
}

/** One page with no scripts and nothing to fetch, fit to mail or print. The report must have a target. */
export function reportPage(analysis: Analysis, title?: string): string {
  const heading = title === undefined ? "Connectivity report" : `Connectivity report: ${title}`;
  const { report } = analysis;
  const period = periodOf(report);
  const lastSecond = period.end - 1;
  const page = markup`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="generator" content="ping-monitor">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${heading}, ${localDate(period.start)} to ${localDate(lastSecond)}</title>
<style>${new Markup(PAGE_STYLE)}</style>
<h1>${heading}</h1>
${overview(report, period)}
${targetSections(analysis)}
${comparisonSection(report)}
${footer(report)}</html>
`;
  return page.text;
}
