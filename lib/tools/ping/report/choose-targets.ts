import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { suggest } from "../../../text/suggest.ts";
import { plainTarget } from "../probe/target.ts";
import type { AnalysedTarget } from "./analyse.ts";

const MAX_NAMES_IN_HINT = 5;

function isNamed({ report }: AnalysedTarget, name: string): boolean {
  return report.target === name || plainTarget(report.target) === name || report.label === name;
}

function unknownTarget(name: string, targets: AnalysedTarget[]): UsageError {
  const names = targets.map(({ report }) => report.target);
  const listed = names.slice(0, MAX_NAMES_IN_HINT).map((each) => quote(each));
  if (names.length > listed.length) listed.push(`and ${names.length - listed.length} more`);
  const meant = suggest(name, names);
  const hint = meant === undefined ? `The targets are ${listed.join(", ")}` : `Did you mean ${quote(meant)}?`;
  return new UsageError(`the logs have no probes of ${quote(name)} to report on`, { hint });
}

/** Those that have one of the `names` as their target or label, or all if there are no names. */
export function chooseTargets(targets: AnalysedTarget[], names: readonly string[]): AnalysedTarget[] {
  if (names.length === 0 || targets.length === 0) return targets;
  for (const name of names) {
    if (!targets.some((target) => isNamed(target, name))) throw unknownTarget(name, targets);
  }
  return targets.filter((target) => names.some((name) => isNamed(target, name)));
}
