// The frame of a chart. The drawing stretches to any width, and the labels are HTML, so they keep their size.
import { markup, type Content, type Markup } from "../../../../text/markup.ts";
import { secondsIn, type TimeSpan } from "../../report/span.ts";
import { timeTicks } from "./time-ticks.ts";

export const WIDTH = 1000;
export const HEIGHT = 100;

interface AxisLabel {
  /** How far along the axis it is, from 0 to 1. */
  share: number;
  label: string;
}

interface PlotOptions {
  /** For a screen reader. */
  description: string;
  size: "short" | "medium" | "tall";
  /** Each has a grid line. */
  labels: AxisLabel[];
}

/** The percentages that a loss axis may end at, short of 100. */
const ROUND_LOSS_PERCENTS = [1, 2, 5, 10, 20, 30, 50];

/** More spans than these, each drawn wide enough to see, would make a good line look dead. */
const MAX_SHADED_SPANS = 50;

export function isCrowded(spans: readonly TimeSpan[]): boolean {
  return spans.length > MAX_SHADED_SPANS;
}

export function toTenths(position: number): number {
  return Number(position.toFixed(1));
}

export function xAt(time: number, period: TimeSpan): number {
  return toTenths((WIDTH * (time - period.start)) / secondsIn(period));
}

/** The position of a share of the height. More than all of it is cut off. */
export function yAt(share: number): number {
  return toTenths(HEIGHT * (1 - Math.min(1, share)));
}

export function lossAxisTop(worstPercent: number): number {
  return ROUND_LOSS_PERCENTS.find((percent) => percent >= worstPercent) ?? 100;
}

/** Fills the whole height during each of the ordered spans. Those too close to tell apart are drawn as one. */
export function shading(className: string, spans: readonly TimeSpan[], period: TimeSpan): Content {
  const boxes: { left: number; right: number }[] = [];
  for (const { start, end } of spans) {
    const left = Math.min(xAt(start, period), WIDTH - 0.5);
    const right = Math.max(xAt(end, period), toTenths(left + 0.5));
    const last = boxes.at(-1);
    if (last && left <= last.right) last.right = Math.max(last.right, right);
    else boxes.push({ left, right });
  }
  const path = boxes.map(({ left, right }) => `M${left} 0H${right}V${HEIGHT}H${left}z`);
  return boxes.length > 0 && markup`<path class="${className}" d="${path.join("")}"/>`;
}

export function drawing(description: string, shapes: Content): Markup {
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="${description}">${shapes}</svg>`;
}

/** A drawing with a vertical axis. */
export function plot(shapes: Content, { description, size, labels }: PlotOptions): Markup {
  const lines = labels.map(({ share }) => `M0 ${yAt(share)}H${WIDTH}`);
  const grid = markup`<path class="grid" d="${lines.join("")}"/>`;
  const texts = labels.map(({ share, label }) => markup`<span style="bottom:${100 * share}%">${label}</span>`);
  return markup`<div class="plot ${size}">${drawing(description, [grid, shapes])}${texts}</div>\n`;
}

/** The labels under a plot. A phone shows every second one. */
export function axis(labels: AxisLabel[]): Markup {
  const texts = labels.map(({ share, label }) => markup`<span style="left:${toTenths(100 * share)}%">${label}</span>`);
  return markup`<div class="axis">${texts}</div>\n`;
}

export function timeAxis(period: TimeSpan): Markup {
  return axis(timeTicks(period).map(({ time, label }) => ({ share: xAt(time, period) / WIDTH, label })));
}
