import { STATUSES, type Family } from "../probe/probe.ts";
import { familyOf } from "../probe/target.ts";
import type { TargetHealth } from "../health/health.ts";

/** How `refuseToOverwrite` knows a metrics file. */
export const METRICS_FILE = { kind: "a ping-monitor metrics file", start: /^# HELP ping_monitor_/ };

interface Sample {
  value: number;
  /** A second label, after `target`. */
  status?: string;
}

interface Metric {
  name: string;
  type: "gauge" | "counter";
  help: string;
  /** None where the value is not known. */
  samples(health: TargetHealth): Sample[];
}

const METRICS: Metric[] = [
  {
    name: "ping_monitor_up",
    type: "gauge",
    help: "1 if the target is up, 0 if it is down. Absent while it cannot be probed.",
    samples({ state, cannotProbe }) {
      if (state === "unknown" || cannotProbe) return [];
      return [{ value: state === "up" ? 1 : 0 }];
    },
  },
  {
    name: "ping_monitor_degraded",
    type: "gauge",
    help: "1 during heavy loss or latency. Only with --max-loss or --max-latency.",
    samples({ quality, degraded, cannotProbe }) {
      if (quality === undefined || cannotProbe) return [];
      return [{ value: degraded ? 1 : 0 }];
    },
  },
  {
    name: "ping_monitor_probes_total",
    type: "counter",
    help: "Probes sent, by result.",
    samples: ({ totals }) => STATUSES.map((status) => ({ status, value: totals[status] ?? 0 })),
  },
  {
    name: "ping_monitor_round_trip_seconds",
    type: "gauge",
    help: "Round-trip time of the last probe, if it was answered.",
    samples({ lastMs }) {
      if (lastMs === undefined) return [];
      const seconds = lastMs / 1000;
      return [{ value: Number(seconds.toFixed(6)) }];
    },
  },
  {
    name: "ping_monitor_last_probe_timestamp_seconds",
    type: "gauge",
    help: "When the last probe was sent.",
    samples: ({ lastProbe }) => (lastProbe === 0 ? [] : [{ value: lastProbe }]),
  },
  {
    name: "ping_monitor_last_change_timestamp_seconds",
    type: "gauge",
    help: "When the target last went up or down.",
    samples: ({ since }) => (since === 0 ? [] : [{ value: since }]),
  },
];

function sampleLine(name: string, target: string, { status, value }: Sample, family?: Family): string {
  const escapedTarget = target.replace(/["\\]/g, "\\$&");
  const labels = [`target="${escapedTarget}"`];
  if (familyOf(target, family) !== undefined) labels.push(`family="${family}"`);
  if (status !== undefined) labels.push(`status="${status}"`);
  return `${name}{${labels.join(",")}} ${value}`;
}

/** The text for node_exporter's textfile collector. */
export function metricsText(healthByTarget: Map<string, TargetHealth>, family?: Family): string {
  const lines: string[] = [];
  for (const metric of METRICS) {
    const { name, help, type } = metric;
    lines.push(`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`);
    for (const [target, health] of healthByTarget) {
      for (const sample of metric.samples(health)) lines.push(sampleLine(name, target, sample, family));
    }
  }
  return `${lines.join("\n")}\n`;
}
