// Loss outside outages, by the hour. An outage would dwarf the steady loss of a busy evening, and is shown elsewhere.
import { markup, type Content, type Markup } from "../../../../text/markup.ts";
import { secondsAheadOfUtc } from "../../../../text/time.ts";
import { formatCount, formatNumber, HOUR } from "../../../../text/units.ts";
import type { AnalysedTarget } from "../../report/analyse.ts";
import { SpanCursor } from "../../report/span.ts";
import { formatLoss } from "../format.ts";
import { aside, figure } from "./elements.ts";
import { HOURS } from "./local-time.ts";
import { axis, HEIGHT, lossAxisTop, plot, toTenths, WIDTH, yAt } from "./plot.ts";

const TITLE = "Loss by hour of day, outside outages";
const BAR_WIDTH = toTenths((0.8 * WIDTH) / HOURS.length);

interface HourCounts {
  hour: string;
  probes: number;
  lost: number;
}

function percentLost({ probes, lost }: HourCounts): number {
  return probes === 0 ? 0 : (100 * lost) / probes;
}

/** `hours` has one for each hour of the local day. */
function addProbes(hours: HourCounts[], { report: { outages }, history }: AnalysedTarget): void {
  const cursor = new SpanCursor(outages);
  let hourEnd = -Infinity;
  let counts: HourCounts;
  history.forEach((time, status) => {
    if (status === "error" || cursor.at(time)) return;
    if (time >= hourEnd) {
      hourEnd = time + HOUR - ((time + secondsAheadOfUtc(time)) % HOUR);
      counts = hours[new Date(1000 * time).getHours()]!;
    }
    counts.probes++;
    if (status !== "ok") counts.lost++;
  });
}

function bar(counts: HourCounts, topPercent: number): Markup {
  const { hour, probes, lost } = counts;
  const x = toTenths((WIDTH * (Number(hour) + 0.1)) / HOURS.length);
  const top = probes === 0 ? 0 : yAt(percentLost(counts) / topPercent);
  const className = probes === 0 ? "idle" : "bars";
  const title = `${hour}:00, ${formatNumber(lost)} of ${formatCount(probes, "probe")} lost`;
  return markup`<path class="${className}" d="M${x} ${top}h${BAR_WIDTH}V${HEIGHT}H${x}z"><title>${title}</title></path>`;
}

/** One chart for the probes of all these targets together. `note` goes under it. */
export function hourlyLossChart(targets: readonly AnalysedTarget[], note?: Content): Markup {
  const hours = HOURS.map((hour) => ({ hour, probes: 0, lost: 0 }));
  for (const target of targets) addProbes(hours, target);
  const worst = hours.reduce((one, other) => (percentLost(other) > percentLost(one) ? other : one));
  if (worst.lost === 0) return figure(TITLE, aside("No probe failed outside an outage."), note);

  const topPercent = lossAxisTop(percentLost(worst));
  const labels = [0, 0.5, 1].map((share) => ({ share, label: `${share * topPercent}%` }));
  const bars = hours.map((counts) => bar(counts, topPercent));
  const hourLabels = HOURS.filter((hour) => Number(hour) % 3 === 0).map((hour) => ({
    share: Number(hour) / HOURS.length,
    label: `${hour}:00`,
  }));
  let caption = `The worst hour starts at ${worst.hour}:00, with ${formatLoss(percentLost(worst))} of probes lost.`;
  if (hours.some(({ probes }) => probes === 0)) caption += " Grey hours have no probes to count.";
  const chart = plot(bars, { description: TITLE, size: "medium", labels });
  return figure(TITLE, chart, axis([...hourLabels, { share: 1, label: "24:00" }]), aside(caption), note);
}
