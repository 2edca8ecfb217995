import { isIP } from "node:net";
import { Clock, roundAt, type SkipDetails } from "./clock.ts";
import type { Probe, ProbeOutcome } from "./probe.ts";
import { Prober, type ProberOptions, type TargetProber } from "./prober.ts";
import { COUNTER, endpointOf, type Endpoint } from "./target.ts";

/** `watchTargets` describes these. */
interface ProbeLoopOptions extends ProberOptions {
  count: number;
  rounds: number;
  firstCounter: number;
  startAt: number | undefined;
  newProber?: (target: string) => TargetProber;
  onProbe: (probe: Probe) => void;
  onSkippedRounds?: (count: number, details: SkipDetails) => void;
}

interface WatchedTarget {
  target: string;
  /** Undefined if `{n}` changes it from round to round. */
  endpoint: Endpoint | undefined;
  prober: TargetProber;
  /** Settles when every probe sent so far has been given to `onProbe`. */
  delivered: Promise<void>;
}

/** Targets take turns, so that the time to start one's ping is not measured as another's latency. */
const STAGGER_MS = 15;
/** However many targets there are, their turns fit in this share of an interval. */
const MAX_STAGGER_SHARE = 0.75;

function isPingedAddress({ endpoint }: WatchedTarget): boolean {
  return endpoint?.kind === "icmp" && isIP(endpoint.hostname) !== 0;
}

/** Sends a round of probes, one to each target, at every interval. */
export class ProbeLoop {
  readonly #options: ProbeLoopOptions;
  readonly #targets: WatchedTarget[];
  /** Addresses that go to fping, which spaces the packets itself. */
  readonly #sentTogether: WatchedTarget[];
  readonly #sentInTurn: WatchedTarget[];
  readonly #clock = new Clock();
  readonly #stopping = new AbortController();
  readonly #intervalMs: number;
  /** When round 0 is due, by the monotonic clock. */
  readonly #start: number;

  constructor(targets: readonly string[], options: ProbeLoopOptions) {
    const { interval, startAt, program } = options;
    this.#options = options;
    this.#targets = targets.map((target) => ({
      target,
      endpoint: target.includes(COUNTER) ? undefined : endpointOf(target, 0),
      prober: options.newProber?.(target) ?? new Prober(target, options),
      delivered: Promise.resolve(),
    }));
    this.#sentTogether = program?.fping ? this.#targets.filter(isPingedAddress) : [];
    this.#sentInTurn = program?.fping ? this.#targets.filter((each) => !isPingedAddress(each)) : this.#targets;
    this.#intervalMs = 1000 * interval;
    this.#start = startAt === undefined ? performance.now() : this.#clock.fromWall(startAt);
  }

  /** Resolves when the last probe has been delivered. */
  async run(): Promise<void> {
    const { rounds, count, firstCounter, program, onSkippedRounds } = this.#options;
    let knownJumps = this.#clock.countJumps();
    let round = 0;
    let roundsSent = 0;
    while (round < rounds && roundsSent < count) {
      await this.#clock.sleepUntil(this.#dueAt(round), this.#stopping.signal);
      const jumps = this.#clock.countJumps();
      if (jumps !== knownJumps) {
        for (const { prober } of this.#targets) prober.resynchronise();
        knownJumps = jumps;
      }

      const roundsLeapt = Math.round(this.#clock.takeLeap() / this.#intervalMs);
      if (roundsLeapt > 0) onSkippedRounds?.(roundsLeapt, { cause: "clock" });

      const dueRound = roundAt(performance.now() - this.#start, this.#intervalMs);
      if (dueRound > round) {
        // Rounds that were missed are skipped, and not sent in a rush.
        onSkippedRounds?.(Math.min(dueRound, rounds) - round, { cause: "behind", hint: program?.hint });
        round = dueRound;
        continue;
      }
      await this.#sendRound(round, firstCounter + roundsSent);
      round++;
      roundsSent++;
    }

    const finishing = this.#targets.map(({ prober, delivered }) => delivered.then(() => prober.stop()));
    await Promise.all(finishing);
  }

  stop(): void {
    this.#stopping.abort();
    this.#clock.stop();
    for (const { prober } of this.#targets) prober.stop();
  }

  #dueAt(round: number): number {
    return this.#start + round * this.#intervalMs;
  }

  async #sendRound(round: number, counter: number): Promise<void> {
    for (const watched of this.#sentTogether) this.#send(watched, round, counter);
    const staggerMs = Math.min(STAGGER_MS, (MAX_STAGGER_SHARE * this.#intervalMs) / this.#sentInTurn.length);
    for (const [index, watched] of this.#sentInTurn.entries()) {
      await this.#clock.sleepUntil(this.#dueAt(round) + index * staggerMs, this.#stopping.signal);
      this.#send(watched, round, counter);
    }
  }

  #send(watched: WatchedTarget, round: number, counter: number): void {
    const { target, prober } = watched;
    const endpoint = watched.endpoint ?? endpointOf(target, counter);
    const pending = this.#probe(prober, endpoint, round);
    const time = Math.floor(this.#clock.toWall(this.#dueAt(round)) / 1000);
    watched.delivered = watched.delivered.then(async () => {
      const outcome = await pending;
      this.#options.onProbe({ time, target, host: endpoint.host, ...outcome });
    });
  }

  /** A result that spans a jump of the clock cannot be trusted, unless it is a reply that `ping` timed itself. */
  async #probe(prober: TargetProber, endpoint: Endpoint, round: number): Promise<ProbeOutcome> {
    const jumpsBefore = this.#clock.countJumps();
    const outcome = await prober.probe(endpoint, round);
    const timedByPing = outcome.status === "ok" && endpoint.kind === "icmp";
    if (timedByPing || this.#clock.countJumps() === jumpsBefore) return outcome;
    return { status: "error", reason: "interrupted" };
  }
}
