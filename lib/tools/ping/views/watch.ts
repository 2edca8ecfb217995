// What a run shows while it probes, and when it ends.
import {
  stderrColor,
  tableLines,
  terminalColumns,
  terminalRows,
  type Column,
  type LiveLine,
} from "../../../script/mod.ts";
import { formatTime } from "../../../text/time.ts";
import { formatDuration, formatNumber } from "../../../text/units.ts";
import { textWidth, truncateEnd, truncateStart } from "../../../text/width.ts";
import { detailsOf, displayName, newsOf } from "../alerts/message.ts";
import type { AlertTestResult } from "../alerts/test-alert.ts";
import { isDownOrDegraded, type StateChange } from "../health/change.ts";
import type { Hop, Path } from "../locate/path.ts";
import type { RecordedProbe } from "../monitor/recorder.ts";
import type { ProbeOutcome } from "../probe/probe.ts";
import { hidesLoss } from "../probe/target.ts";
import { formatMs, HIDDEN_LOSS_NOTE, NO_VALUE } from "./format.ts";
import { TargetStats } from "./target-stats.ts";

const SPARKS = "▁▂▃▄▅▆▇█";
const LOST_MARK = "×";
const ERROR_MARK = "?";
const UNTIMED_MARK = "·";
/** Keeps a sparkline of 0 ms replies from dividing by zero. */
const LOWEST_SCALE_MS = 0.001;

// The live columns have fixed widths, so that the rows do not shift as the figures change.
const STATE_WIDTH = "down".length;
const LOSS_WIDTH = "100.0%".length;
const LATEST_WIDTH = "unreachable".length;
/** Those three columns, the gaps between columns, and a margin. */
const FIGURES_WIDTH = 36;

const STATE_TEXTS = { up: "up", degraded: "poor", down: "down", unknown: "?" };
const STATE_COLORS = {
  up: stderrColor.green,
  degraded: stderrColor.yellow,
  down: stderrColor.red,
  unknown: stderrColor.dim,
};

function sparkline(probes: ProbeOutcome[]): string {
  const highestMs = Math.max(LOWEST_SCALE_MS, ...probes.map(({ ms }) => ms ?? 0));
  const marks = probes.map(({ status, ms }) => {
    if (status !== "ok") return status === "error" ? ERROR_MARK : LOST_MARK;
    if (ms === undefined) return UNTIMED_MARK;
    const level = Math.round((ms / highestMs) * (SPARKS.length - 1));
    return SPARKS.charAt(level);
  });
  return marks.join("");
}

function colorLostMarks(marks: string): string {
  return marks.replaceAll(LOST_MARK, stderrColor.red(LOST_MARK));
}

function lossText({ lost, probes }: TargetStats): string {
  if (probes === 0) return NO_VALUE;
  const percent = (100 * lost) / probes;
  return `${percent.toFixed(1)}%`;
}

function latestText({ recent }: TargetStats): string {
  const latest = recent.at(-1);
  if (!latest) return "";
  return latest.ms === undefined ? latest.status : formatMs(latest.ms);
}

/** The end of a target says the most, but the start of a labelled one. */
function nameThatFits(stats: TargetStats, width: number): string {
  if (stats.label === undefined) return truncateStart(stats.target, width);
  return truncateEnd(displayName(stats), width);
}

function liveColumns(rows: TargetStats[]): Column<TargetStats>[] {
  const screenWidth = terminalColumns();
  const longestName = Math.max(...rows.map((stats) => textWidth(displayName(stats))));
  const nameWidth = Math.min(longestName, Math.floor(screenWidth / 2));
  const sparkCount = Math.max(1, screenWidth - nameWidth - FIGURES_WIDTH);
  return [
    { title: "target", value: (stats) => nameThatFits(stats, nameWidth), align: "left" },
    {
      title: "state",
      value: (stats) => STATE_TEXTS[stats.state].padEnd(STATE_WIDTH),
      color: ({ state }) => STATE_COLORS[state],
    },
    { title: "loss", value: (stats) => `${lossText(stats).padStart(LOSS_WIDTH)} lost` },
    { title: "latest", value: (stats) => latestText(stats).padStart(LATEST_WIDTH) },
    { title: "recent", value: ({ recent }) => sparkline(recent.slice(-sparkCount)), color: () => colorLostMarks },
  ];
}

const SUMMARY_COLUMNS: Column<TargetStats>[] = [
  { title: "target", value: displayName, align: "left" },
  { title: "probes", value: ({ probes }) => formatNumber(probes), align: "right" },
  { title: "lost", value: ({ lost }) => formatNumber(lost), align: "right" },
  { title: "loss", value: lossText, align: "right" },
  { title: "min", value: ({ minMs }) => formatMs(minMs), align: "right" },
  { title: "mean", value: ({ meanMs }) => formatMs(meanMs), align: "right" },
  { title: "max", value: ({ maxMs }) => formatMs(maxMs), align: "right" },
  { title: "", value: ({ errors }) => (errors > 0 ? `${errors} could not be sent` : ""), align: "left" },
];

/** Where the targets do not all fit on the screen, those that are down come first, and then the degraded. */
function rowsThatFit(rows: TargetStats[]): TargetStats[] {
  const usableRows = terminalRows() - 1;
  if (rows.length <= usableRows) return rows;
  const down = rows.filter(({ state }) => state === "down");
  const degraded = rows.filter(({ state }) => state === "degraded");
  const others = rows.filter(({ state }) => state !== "down" && state !== "degraded");
  // One row is left to say how many are not shown.
  return [...down, ...degraded, ...others].slice(0, usableRows - 1);
}

/** This run's figures for every target. */
export class WatchBoard {
  readonly #statsByTarget = new Map<string, TargetStats>();

  constructor(targets: readonly string[]) {
    for (const target of targets) this.#statsByTarget.set(target, new TargetStats(target));
  }

  add(recorded: RecordedProbe): void {
    const { target } = recorded.probe;
    // `--locate` adds hops while it runs.
    const stats = this.#statsByTarget.get(target) ?? new TargetStats(target);
    this.#statsByTarget.set(target, stats);
    stats.add(recorded);
  }

  /** A line for each target, for `progress.show`. */
  liveLines(): LiveLine[] {
    const rows = [...this.#statsByTarget.values()];
    const shown = rowsThatFit(rows);
    const lines = tableLines(shown, liveColumns(rows), { header: false });
    if (shown.length < rows.length) lines.push(`and ${rows.length - shown.length} more`);
    return lines.map((styled) => ({ styled }));
  }

  /** A table for `note`, which takes plain text and so cannot show a bold header. */
  summary(): string[] {
    const rows = [...this.#statsByTarget.values()];
    const lines = tableLines(rows, SUMMARY_COLUMNS, { color: false });
    if (rows.some(({ target }) => hidesLoss(target))) lines.push(HIDDEN_LOSS_NOTE);
    return lines;
  }
}

/** A probe's log line, for a person to read. */
export function withClockTime(logLine: string, time: number): string {
  return logLine.replace(String(time), formatTime(time));
}

export function changeLine(change: StateChange): string {
  const line = `${formatTime(change.time)} ${displayName(change)} ${newsOf(change, formatDuration)}`;
  const since = isDownOrDegraded(change) ? ` since ${formatTime(change.since)}` : "";
  return `${line}${since}${detailsOf(change, formatDuration)}`;
}

function hopText({ address, answers }: Hop): string {
  return answers === "echo" ? address : `${address} (by "time exceeded")`;
}

/** What `--locate` watches, and what it therefore cannot tell. */
export function pathLine({ destination, gateway, nextHop }: Path): string {
  if (gateway && nextHop) return `Watching the gateway, ${hopText(gateway)}, and the next hop, ${hopText(nextHop)}`;
  if (gateway) {
    return `Watching the gateway, ${hopText(gateway)}. No hop after it answers, so a cut line cannot be told from a fault beyond it`;
  }
  if (nextHop) {
    return `Watching the next hop, ${hopText(nextHop)}. The gateway does not answer, so a cut line cannot be told from a fault at home`;
  }
  if (destination === undefined) return "No target is reached through a router yet, so there are no hops to watch";
  return `No router on the way to ${destination} answers yet, so there are no hops to watch`;
}

export function alertTestLine({ name, failure }: AlertTestResult): string {
  return `${name}: ${failure === undefined ? "ok" : "failed"}`;
}
