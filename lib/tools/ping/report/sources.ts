// One name may have been watched twice, as with -4 and with -6. Merged, a dead path and a good one would be "50% loss".
import { ToolError } from "../../../text/errors.ts";
import type { LoggedProbe } from "../log/log-line.ts";
import { History } from "./history.ts";
import type { TimeSpan } from "./span.ts";

const MAX_TARGETS = 10_000;
/** Rotated logs may share a few seconds, where slow probes were written late. */
const MAX_OVERLAP_SECONDS = 60;
/** What logrotate adds to a name. */
const ROTATION_SUFFIX = /([.-]\d+)*(\.gz)?$/;

type TimeRange = Pick<History, "first" | "last">;

/** The time that both have probes for, unless it is only that of a rotation. */
export function sharedTime(one: TimeRange, other: TimeRange): TimeSpan | undefined {
  const start = Math.max(one.first, other.first);
  const end = Math.min(one.last, other.last);
  return end - start > MAX_OVERLAP_SECONDS ? { start, end } : undefined;
}

function fingerprint(history: History, span: TimeSpan): number {
  let sum = 0;
  history.forEachIn(span, (_time, status, latencyCode) => (sum += status === "ok" ? latencyCode + 1 : -1));
  return sum;
}

/** A copy of a log covers the same time too, but with the same results. */
function areDifferentWatches(one: History, other: History): boolean {
  const span = sharedTime(one, other);
  return span !== undefined && fingerprint(one, span) !== fingerprint(other, span);
}

/** Each target's probes by their source: their address family if they name one, and otherwise their log. */
export class Sources {
  readonly #byTarget = new Map<string, Map<string, History>>();

  historyFor({ target, family }: LoggedProbe, file: string): History {
    const sources = this.#byTarget.get(target) ?? new Map<string, History>();
    this.#byTarget.set(target, sources);
    if (this.#byTarget.size > MAX_TARGETS) throw new ToolError(`it has more than the limit of ${MAX_TARGETS} targets`);
    const source = family === undefined ? file.replace(ROTATION_SUFFIX, "") : `IPv${family}`;
    const history = sources.get(source) ?? new History();
    sources.set(source, history);
    return history;
  }

  /** The histories by target. A target that was watched twice becomes one for each source, and is in `divided`. */
  combine(): { histories: Map<string, History>; divided: Set<string> } {
    const histories = new Map<string, History>();
    const divided = new Set<string>();
    for (const [target, sources] of this.#byTarget) {
      const all = [...sources.values()];
      const hasBothFamilies = sources.has("IPv4") && sources.has("IPv6");
      const wasWatchedTwice = all.some((one, index) =>
        all.slice(index + 1).some((other) => areDifferentWatches(one, other)),
      );
      if (hasBothFamilies || wasWatchedTwice) {
        divided.add(target);
        for (const [source, history] of sources) histories.set(`${target} (${source})`, history);
      } else {
        histories.set(
          target,
          all.reduce((whole, part) => whole.absorb(part)),
        );
      }
    }
    return { histories, divided };
  }
}
