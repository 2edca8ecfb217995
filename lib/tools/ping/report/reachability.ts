// What the probes of all targets together show about the way out.
import { looksLocal } from "../probe/scope.ts";
import { LATE_MS, type Status } from "../probe/probe.ts";
import { hostnameOf } from "../probe/target.ts";
import type { AnalysedTarget } from "./analyse.ts";
import type { Evidence } from "./evidence.ts";
import { decodeLatency, NO_LATENCY } from "./latency-code.ts";
import { mergeSpans, monitoredSpansOf, SpanCursor, spansWithin, withoutSpans, type TimeSpan } from "./span.ts";

/** `outside` is any public address. */
const FACTS = [
  "gateway answered",
  "gateway silent",
  "next-hop answered",
  "next-hop silent",
  "outside answered",
] as const;

export type Fact = (typeof FACTS)[number];

/** Whether a fact held at some time. */
export type FactLookup = (fact: Fact, span: TimeSpan) => boolean;

const STEADY_PROBES = 4;

/** A refusal is left out, since the user's own router or firewall may have sent it. */
function factOf(status: Status, evidence: Evidence, isLocal: boolean): Fact | undefined {
  if (status === "error") return undefined;
  if (evidence === "gateway" || evidence === "next-hop") {
    return status === "ok" ? `${evidence} answered` : `${evidence} silent`;
  }
  if (evidence === "public-address-answered") return "outside answered";
  return status === "ok" && evidence === "none" && !isLocal ? "outside answered" : undefined;
}

/** Probes in a row that show the same. Each stands for the time up to the next, unless that is after a gap. */
interface FactSpan extends TimeSpan {
  fact: Fact | undefined;
  probes: number;
  /** Whether other probes came right before it, and right after it. */
  hasBefore: boolean;
  hasAfter: boolean;
}

function factSpansOf({ report, history }: AnalysedTarget, isLocal: boolean): FactSpan[] {
  const monitored = new SpanCursor(monitoredSpansOf(report));
  const factSpans: FactSpan[] = [];
  history.forEach((time, status, latencyCode, evidence) => {
    const isLate = status === "ok" && latencyCode !== NO_LATENCY && decodeLatency(latencyCode) >= LATE_MS;
    const fact = isLate ? undefined : factOf(status, evidence, isLocal);
    const last = factSpans.at(-1);
    const followsLast = last !== undefined && time < last.end;
    if (followsLast && last.fact === fact) {
      last.probes++;
      return;
    }
    if (followsLast) {
      last.end = time;
      last.hasAfter = true;
    }
    const end = monitored.at(time)?.end ?? time + 1;
    factSpans.push({ fact, start: time, end, probes: 1, hasBefore: followsLast, hasAfter: false });
  });
  return factSpans;
}

function collectFacts(target: AnalysedTarget, spansByFact: Map<Fact, TimeSpan[]>): void {
  const { role, lost, probes, degraded } = target.report;
  const isLocal = looksLocal(hostnameOf(target.report.target));
  if (isLocal && role === undefined) return;
  // A hop that never answers is silent by its own choice.
  if (role !== undefined && lost === probes) return;

  const lossy = degraded.filter(({ cause }) => cause === "loss");
  for (const factSpan of factSpansOf(target, isLocal)) {
    if (factSpan.fact === undefined) continue;
    const spans = spansByFact.get(factSpan.fact);
    const isSilence = factSpan.fact === "gateway silent" || factSpan.fact === "next-hop silent";
    // A link that loses every other packet still lets a few through. Those do not show that it worked.
    const isSteady = factSpan.probes >= STEADY_PROBES || !factSpan.hasBefore || !factSpan.hasAfter;
    if (isSilence) spans?.push(factSpan);
    else if (isSteady) spans?.push(...withoutSpans(factSpan, lossy));
  }
}

export function indexFacts(targets: AnalysedTarget[]): FactLookup {
  const spansByFact = new Map<Fact, TimeSpan[]>(FACTS.map((fact) => [fact, []]));
  for (const target of targets) collectFacts(target, spansByFact);
  for (const [fact, spans] of spansByFact) spansByFact.set(fact, mergeSpans(spans));
  return (fact, span) => spansWithin(spansByFact.get(fact) ?? [], span).length > 0;
}
