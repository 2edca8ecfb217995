// A report as text, and its outages as rows.
import { stdoutColor, type Column } from "../../../script/mod.ts";
import { printable, quote } from "../../../text/quote.ts";
import { describeTimeZone, formatOffset, formatTime } from "../../../text/time.ts";
import { formatCount, formatDuration, formatNumber, formatPercent } from "../../../text/units.ts";
import { hidesLoss } from "../probe/target.ts";
import type { TargetReport } from "../report/analyse.ts";
import type { LatencyStats } from "../report/latency.ts";
import type { UnreadableLines } from "../report/log-reader.ts";
import type { Outage } from "../report/outages.ts";
import { periodOf, type PingReport } from "../report/report.ts";
import { formatMs, hasUnlistedLoss, HIDDEN_LOSS_NOTE, totalOrNone } from "./format.ts";
import { isLong } from "./months.ts";
import { inPathOrder, mainTargets } from "./selection.ts";
import {
  degradedLines,
  fromTo,
  incidentLines,
  indent,
  monthLines,
  nameOf,
  outageLines,
  spanLines,
  summaryLines,
} from "./text-tables.ts";
import { verdictLines } from "./verdict.ts";

const SHOWN_LATENCIES = ["min", "p50", "p95", "p99", "max"] as const;
/** With more targets than these, not counting the hops, each gets only a row of a table. */
const MAX_SECTIONS = 8;
/** The sections share these. */
const OUTAGE_ROWS = 120;

function uptimeLine(report: TargetReport, maxLoss: number): string {
  const { uptimePercent, monitoredSeconds, degraded } = report;
  const uptime = `Uptime   ${formatPercent(uptimePercent)} of ${formatDuration(monitoredSeconds)} monitored`;
  if (hasUnlistedLoss(report, maxLoss)) return `${uptime}, but with heavy loss`;
  return degraded.length > 0 ? `${uptime}, but degraded for ${totalOrNone(degraded)}` : uptime;
}

function lossLine({ lossPercent, lost, probes, errors }: TargetReport): string {
  const loss = `Loss     ${formatPercent(lossPercent)}: ${formatNumber(lost)} of ${formatCount(probes, "probe")}`;
  return errors > 0 ? `${loss}; ${formatNumber(errors)} more could not be sent` : loss;
}

function latencyLines(latency: LatencyStats | null): string[] {
  if (!latency) return [];
  const figures = SHOWN_LATENCIES.map((name) => `${name} ${formatMs(latency[name])}`);
  return [`Latency  ${figures.join(", ")}`, `Jitter   ${formatMs(latency.jitter)}`];
}

function targetLines(report: TargetReport, { maxLoss, maxOutages }: { maxLoss: number; maxOutages: number }): string[] {
  const { target, latency, outages, degraded, unmonitored } = report;
  const lines = [
    uptimeLine(report, maxLoss),
    lossLine(report),
    hidesLoss(target) ? `         ${HIDDEN_LOSS_NOTE}` : undefined,
    ...latencyLines(latency),
    outages.length === 0 && degraded.length === 0 ? "No outages" : undefined,
    ...outageLines(report, maxOutages),
    ...degradedLines(report),
    ...spanLines(unmonitored, { title: "Not monitored" }),
  ];
  return [stdoutColor.bold(printable(nameOf(report))), ...indent(lines)];
}

/** The hops come last. */
function targetSections(report: PingReport): string[][] {
  const targets = new Set([...mainTargets(report), ...inPathOrder(report.targets)]);
  const limits = { maxLoss: report.maxLoss, maxOutages: Math.ceil(OUTAGE_ROWS / targets.size) };
  return [...targets].map((target) => targetLines(target, limits));
}

/** For `writeStyled`. The report must have a target. */
export function reportText(report: PingReport): string {
  const period = periodOf(report);
  const watched = mainTargets(report);
  const hasMany = watched.length > MAX_SECTIONS;
  const sections = [
    verdictLines(report).map((line) => stdoutColor.bold(printable(line))),
    [`${fromTo(period)}, ${describeTimeZone(period.start, period.end)}`],
    hasMany ? summaryLines(report) : [],
    isLong(period) ? monthLines(watched, period) : [],
    ...(hasMany ? [incidentLines(watched)] : targetSections(report)),
    spanLines(report.allDown, { title: stdoutColor.bold("All targets down together") }),
    spanLines(report.dnsOnly, { title: stdoutColor.bold("Only DNS failed") }),
  ];
  const paragraphs = sections.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return `${paragraphs.join("\n\n")}\n`;
}

export function unreadableNote({ file, lines, firstLine }: UnreadableLines): string {
  return `Left out ${formatCount(lines, "unreadable line")} of ${quote(file)}, starting with line ${firstLine}`;
}

type OutageRow = Outage & { target: string };

/** ISO 8601, in the local time zone. */
function isoTime(epoch: number): string {
  return formatTime(epoch).replace(" ", "T") + formatOffset(epoch);
}

export const CSV_COLUMNS: Column<OutageRow>[] = [
  { title: "target" },
  { title: "start" },
  { title: "end" },
  { title: "seconds" },
  { title: "cause" },
  { title: "recovered" },
  { title: "start_time", value: ({ start }) => isoTime(start) },
  { title: "end_time", value: ({ end }) => isoTime(end) },
  { title: "where" },
];

export function outageRows({ targets }: PingReport): OutageRow[] {
  return targets.flatMap(({ target, outages }) => outages.map((outage) => ({ target, ...outage })));
}
