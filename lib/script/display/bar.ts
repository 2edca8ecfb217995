// What a bar looks like. These functions only make strings; live.ts puts them on the screen.
import { createRequire } from "node:module";
import type * as CliProgress from "cli-progress";
import { formatBytes, formatDuration, formatNumber } from "../../text/units.ts";
import { stderrColor } from "../terminal.ts";

/** How far some work has come. */
export interface Bar {
  /** What is being worked on. It gets a line of its own, above the bar. */
  label?: string;
  /** How much is finished. */
  done: number;
  /** How much there is in all. */
  total: number;
  /** With `"bytes"`, the figures are sizes, and include the speed. */
  unit?: "bytes";
}

interface Pace {
  /** Undefined while it cannot be told. */
  secondsLeft: number | undefined;
  perSecond: number;
}

const WIDEST_BAR = 40;
const NARROWEST_BAR = 5;
const TIME_LEFT_WIDTH = 12;
const SIZE_WIDTH = "1023.9 MiB".length;

let cliProgress: typeof CliProgress | undefined;

/**
 * Loaded on first use, since nothing is drawn under cron or in a pipe.
 * @internal Left out of the published types, which would otherwise need cli-progress's.
 */
export function loadCliProgress(): typeof CliProgress {
  cliProgress ??= createRequire(import.meta.url)("cli-progress") as typeof CliProgress;
  return cliProgress;
}

export function drawBar(fraction: number, width: number): string {
  const style = {
    barsize: width,
    barCompleteString: "█".repeat(width),
    barIncompleteString: "░".repeat(width),
    barGlue: "",
  };
  return loadCliProgress().Format.BarFormat(Math.min(1, Math.max(0, fraction)), style);
}

/** Each has a steady width, so that the line does not jump about. */
function figuresOf({ done, total, unit }: Bar, { secondsLeft, perSecond }: Pace): string[] {
  const timeLeft = `${secondsLeft === undefined ? "?" : formatDuration(secondsLeft)} left`.padEnd(TIME_LEFT_WIDTH);
  if (unit !== "bytes") {
    const all = formatNumber(total);
    return [`${formatNumber(done).padStart(all.length)}/${all}`, timeLeft];
  }
  const size = (bytes: number): string => formatBytes(Math.round(bytes)).padStart(SIZE_WIDTH);
  return [`${size(done)} of ${formatBytes(total)}`, `${size(perSecond)}/s`, timeLeft];
}

/** A bar with its percent, amount, speed and time left. In a narrow terminal the bar gives way, then the figures. */
export function barLine(bar: Bar, pace: Pace, columns: number): string {
  const fraction = bar.total > 0 ? Math.min(1, bar.done / bar.total) : 0;
  const percent = `${(100 * fraction).toFixed(1)}%`.padStart(6);
  const figures = figuresOf(bar, pace);
  const joined = (): string => [percent, ...figures].join("  ");
  // The time left goes last, as it says the most.
  while (figures.length > 0 && joined().length >= columns) figures.splice(-2, 1);

  const width = Math.min(WIDEST_BAR, columns - joined().length - 2);
  if (width < NARROWEST_BAR) return joined();
  return `${stderrColor.cyan(drawBar(fraction, width))} ${joined()}`;
}
