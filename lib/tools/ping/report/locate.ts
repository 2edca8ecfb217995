// Says where each outage was. Each of its failed probes is judged by what else answered in that second, and a place
// must hold for most of them.
import type { Status } from "../probe/probe.ts";
import { looksLocal } from "../probe/scope.ts";
import { hostnameOf } from "../probe/target.ts";
import type { AnalysedTarget } from "./analyse.ts";
import type { Evidence } from "./evidence.ts";
import type { Outage, Place } from "./outages.ts";
import { indexFacts, type Fact, type FactLookup } from "./reachability.ts";
import { mergeSpans, SpanCursor, spansWithin, type TimeSpan } from "./span.ts";

interface FailedProbe {
  status: Status;
  evidence: Evidence;
  /** The target is a private address, or a name such as `nas`. */
  isLocal: boolean;
  /** The outage is part of a period of heavy loss. */
  isDuringLoss: boolean;
}

type Holds = (fact: Fact) => boolean;

/** For when nothing past the gateway answered. */
function placeOfCut(holds: Holds): Place {
  if (holds("gateway answered")) return holds("next-hop silent") ? "line" : "unknown";
  return holds("gateway silent") ? "lan" : "unknown";
}

function placeOf({ status, evidence, isLocal, isDuringLoss }: FailedProbe, holds: Holds): Place {
  if (evidence === "off-path") return "unknown";
  const isLineUp = holds("outside answered") || holds("next-hop answered");
  // An HTTP error shows that something was reached, so a silent hop does not explain it.
  if (!isLineUp) return status === "http-error" ? "unknown" : placeOfCut(holds);

  // TCP gets through a line that loses many packets, so only the next hop can clear it.
  if (isDuringLoss && !holds("next-hop answered")) return "unknown";
  // A hop that is silent while traffic passes through it is only ignoring us.
  if (evidence === "gateway" || evidence === "next-hop") return "unknown";
  if (status === "dns-error" && evidence !== "address-silent") return "dns";
  // Only --locate can tell that a private address lies past the router.
  const isLocated = holds("gateway answered") || holds("next-hop answered");
  const isPrivate = isLocal || evidence === "private-or-late";
  return isPrivate && !isLocated ? "unknown" : "beyond";
}

function majority(votes: Map<Place, number>): Place {
  let total = 0;
  for (const count of votes.values()) total += count;
  for (const [place, count] of votes) if (count > total / 2) return place;
  return "unknown";
}

/** Sets `where` on the target's outages, and returns the parts of them in which only its lookups failed. */
function locateTarget({ report, history }: AnalysedTarget, heldDuring: FactLookup): TimeSpan[] {
  const isLocal = looksLocal(hostnameOf(report.target));
  const outages = new SpanCursor(report.outages);
  const lossy = report.degraded.filter(({ cause }) => cause === "loss");
  const votesByOutage = new Map<Outage, Map<Place, number>>();
  const dnsSpans: TimeSpan[] = [];

  history.forEach((time, status, _latencyCode, evidence) => {
    if (status === "ok" || status === "error") return;
    const outage = outages.at(time);
    if (!outage) return;
    const second = { start: time, end: time + 1 };
    const isDuringLoss = spansWithin(lossy, { start: outage.start - 1, end: outage.end + 1 }).length > 0;
    const place = placeOf({ status, evidence, isLocal, isDuringLoss }, (fact) => heldDuring(fact, second));
    const votes = votesByOutage.get(outage) ?? new Map<Place, number>();
    votesByOutage.set(outage, votes);
    votes.set(place, (votes.get(place) ?? 0) + 1);

    // A span is taken to last to the end of its outage, until a failure of another kind cuts it short.
    const lastSpan = dnsSpans.at(-1);
    const isInLastSpan = lastSpan !== undefined && time < lastSpan.end;
    if (place === "dns" && !isInLastSpan) dnsSpans.push({ start: time, end: outage.end });
    if (place !== "dns" && isInLastSpan) lastSpan.end = time;
  });

  for (const [outage, votes] of votesByOutage) outage.where = majority(votes);
  return mergeSpans(dnsSpans);
}

/** For each target, when its lookups failed while the line was up. */
export type DnsSpans = Map<AnalysedTarget, TimeSpan[]>;

/** Sets `where` on every outage. */
export function locateOutages(targets: AnalysedTarget[]): DnsSpans {
  const withOutages = targets.filter(({ report }) => report.outages.length > 0);
  if (withOutages.length === 0) return new Map();
  const heldDuring = indexFacts(targets);
  return new Map(withOutages.map((target) => [target, locateTarget(target, heldDuring)]));
}
