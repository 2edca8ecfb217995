// Says how the figures were measured, for a reader who did not set the monitor up.
import { formatCount, formatDuration } from "../../../../text/units.ts";
import type { TargetReport } from "../../report/analyse.ts";
import type { PingReport } from "../../report/report.ts";
import { mainTargets } from "../selection.ts";

const MAX_NAMES = 3;
const MAX_NAME_LENGTH = 64;

function probeKind({ target }: TargetReport): string {
  if (target.startsWith("tcp://")) return "a TCP connection";
  return target.includes("://") ? "an HTTP request" : "a ping (ICMP echo)";
}

/** A log does not state its interval. */
function intervalText({ monitoredSeconds, probes }: TargetReport): string {
  const seconds = monitoredSeconds / probes;
  if (seconds < 0.75) return `${Math.round(1 / seconds) || 1} times a second`;
  return Math.round(seconds) === 1 ? "every second" : `every ${formatDuration(Number(seconds.toPrecision(2)))}`;
}

function namesOf(targets: TargetReport[]): string {
  const names = targets.map(({ target }) => target);
  const fits = names.length <= MAX_NAMES && names.every((name) => name.length <= MAX_NAME_LENGTH);
  return fits ? names.join(", ") : formatCount(names.length, "target");
}

export function methodSentence(report: PingReport): string | undefined {
  const watched = mainTargets(report);
  const byMethod = new Map<string, TargetReport[]>();
  for (const target of watched.filter(({ probes }) => probes > 0)) {
    const method = `${probeKind(target)} ${intervalText(target)}`;
    byMethod.set(method, [...(byMethod.get(method) ?? []), target]);
  }
  if (byMethod.size === 0) return undefined;
  const methods = [...byMethod].map(([method, targets]) => `${method} to ${namesOf(targets)}`);
  const hops = " The first routers on the way were probed too, to show where each fault was.";
  return `Method: ${methods.join("; ")}.${watched.length < report.targets.length ? hops : ""}`;
}
