// What a run shows while it probes, and when it ends.
import { stderrColor, tableLines, terminalColumns, terminalRows, type Column, type LiveLine } from "../../../script/mod.ts";
import { formatTime } from "../../../text/time.ts";
import { formatDuration, formatNumber } from "../../../text/units.ts";
import { textWidth, truncateEnd, truncateStart } from "../../../text/width.ts";
import { displayName, newsOf } from "../alerts/message.ts";
import type { AlertTestResult } from "../alerts/test-alert.ts";
import { isBadNews, type StateChange } from "../health/change.ts";
import type { Hop, Path } from "../locate/path.ts";
import type { RecordedProbe } from "../monitor/recorder.ts";
import type { ProbeOutcome } from "../probe/probe.ts";
import { hidesLoss } from "../probe/target.ts";
import { formatMs, HIDDEN_LOSS_NOTE, NO_VALUE } from "./format.ts";
import { Tally } from "./tally.ts";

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

function lossText({ lost, probes }: Tally): string {
  if (probes === 0) return NO_VALUE;
  const percent = (100 * lost) / probes;
  return `${percent.toFixed(1)}%`;
}

function latestText({ recent }: Tally): string {
  const latest = recent.at(-1);
  if (!latest) return "";
  return latest.ms === undefined ? latest.status : formatMs(latest.ms);
}

/** The end of a target says the most, but the start of a labelled one. */
function nameThatFits(tally: Tally, width: number): string {
  if (tally.label === undefined) return truncateStart(tally.target, width);
  return truncateEnd(displayName(tally), width);
}

function liveColumns(tallies: Tally[]): Column<Tally>[] {
  const screenWidth = terminalColumns();
  const longestName = Math.max(...tallies.map((tally) => textWidth(displayName(tally))));
  const nameWidth = Math.min(longestName, Math.floor(screenWidth / 2));
  const sparkCount = Math.max(1, screenWidth - nameWidth - FIGURES_WIDTH);
  return [
    { title: "target", value: (tally) => nameThatFits(tally, nameWidth), align: "left" },
    {
      title: "state",
      value: (tally) => STATE_TEXTS[tally.state].padEnd(STATE_WIDTH),
      color: ({ state }) => STATE_COLORS[state],
    },
    { title: "loss", value: (tally) => `${lossText(tally).padStart(LOSS_WIDTH)} lost` },
    { title: "latest", value: (tally) => latestText(tally).padStart(LATEST_WIDTH) },
    { title: "recent", value: ({ recent }) => sparkline(recent.slice(-sparkCount)), color: () => colorLostMarks },
  ];
}

const SUMMARY_COLUMNS: Column<Tally>[] = [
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
function talliesThatFit(tallies: Tally[]): Tally[] {
  const usableRows = terminalRows() - 1;
  if (tallies.length <= usableRows) return tallies;
  const down = tallies.filter(({ state }) => state === "down");
  const degraded = tallies.filter(({ state }) => state === "degraded");
  const others = tallies.filter(({ state }) => state !== "down" && state !== "degraded");
  // One row is left to say how many are not shown.
  return [...down, ...degraded, ...others].slice(0, usableRows - 1);
}

/** This run's figures for every target. */
export class WatchBoard {
  readonly #tallies = new Map<string, Tally>();

  constructor(targets: readonly string[]) {
    for (const target of targets) this.#tallies.set(target, new Tally(target));
  }

  add(recorded: RecordedProbe): void {
    const { target } = recorded.probe;
    // `--locate` adds hops while it runs.
    const tally = this.#tallies.get(target) ?? new Tally(target);
    this.#tallies.set(target, tally);
    tally.add(recorded);
  }

  /** A line for each target, for `progress.show`. */
  liveLines(): LiveLine[] {
    const tallies = [...this.#tallies.values()];
    const shown = talliesThatFit(tallies);
    const lines = tableLines(shown, liveColumns(tallies), { header: false });
    if (shown.length < tallies.length) lines.push(`and ${tallies.length - shown.length} more`);
    return lines.map((styled) => ({ styled }));
  }

  /** A table for `note`, which takes plain text and so cannot show a bold header. */
  summary(): string[] {
    const tallies = [...this.#tallies.values()];
    const lines = tableLines(tallies, SUMMARY_COLUMNS, { color: false });
    if (tallies.some(({ target }) => hidesLoss(target))) lines.push(HIDDEN_LOSS_NOTE);
    return lines;
  }
}

export function changeLine(change: StateChange): string {
  const line = `${formatTime(change.time)} ${displayName(change)} ${newsOf(change, formatDuration(change.seconds))}`;
  return isBadNews(change) ? `${line} since ${formatTime(change.since)}` : line;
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
