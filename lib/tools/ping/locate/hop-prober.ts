import { Pinger } from "../probe/pinger.ts";
import type { PingProgram } from "../probe/ping-program.ts";
import type { ProbeOutcome, Timing } from "../probe/probe.ts";
import { pingHop } from "./hop-ping.ts";
import type { PathFinder } from "./path-finder.ts";
import { GATEWAY_TTL, NEXT_HOP_TTL, type Hop, type Path } from "./path.ts";
import { sourceAddressFor } from "./routes.ts";

export type HopRole = "gateway" | "next-hop";

interface HopProberOptions extends Timing {
  program: PingProgram;
  finder: PathFinder;
  /** A hop that is among these is probed already. */
  targets: ReadonlySet<string>;
}

/** Routers send "time exceeded" about once a second at most. */
const MIN_EXPIRY_INTERVAL = 1;
/** An outcome with no address is not logged. */
const NOT_PROBED: ProbeOutcome = { status: "error" };

export function hopOf(path: Path | undefined, role: HopRole): Hop | undefined {
  return role === "gateway" ? path?.gateway : path?.nextHop;
}

/** Probes whichever router has a role at the moment. The outcome's `address` says which that was. */
export class HopProber {
  readonly #role: HopRole;
  readonly #options: HopProberOptions;
  readonly #pinger: Pinger;

  constructor(role: HopRole, options: HopProberOptions) {
    const { program, interval, timeout } = options;
    this.#role = role;
    this.#options = options;
    this.#pinger = new Pinger(program, { interval, timeout });
  }

  async probe(_endpoint: unknown, round: number): Promise<ProbeOutcome> {
    const { finder, targets, interval } = this.#options;
    const hop = hopOf(finder.path, this.#role);
    const destination = finder.path?.destination;
    if (!hop || destination === undefined || targets.has(hop.address)) return NOT_PROBED;
    const isPinged = hop.answers === "echo";
    if (!isPinged && round % Math.ceil(MIN_EXPIRY_INTERVAL / interval) !== 0) return NOT_PROBED;

    const { address } = hop;
    const hasRoute = this.#role === "gateway" || (await sourceAddressFor(destination)) !== undefined;
    // Its silence would be blamed on the line.
    if (!hasRoute) return { status: "error", reason: "this machine has no route", address };
    const outcome = isPinged ? await this.#pinger.ping(address, round) : await this.#probeByExpiry(hop, destination);
    if (outcome.status !== "ok") finder.requestRetrace();
    return { ...outcome, address };
  }

  resynchronise(): void {
    this.#pinger.retire();
  }

  stop(): void {
    this.#pinger.stop();
  }

  async #probeByExpiry(hop: Hop, destination: string): Promise<ProbeOutcome> {
    const { program, timeout } = this.#options;
    const ttl = this.#role === "gateway" ? GATEWAY_TTL : NEXT_HOP_TTL;
    const reply = await pingHop(program, destination, { ttl, timeout });
    if (reply.kind === "none") return { status: "timeout" };
    // Even "unreachable" shows that the hop is there, if it is the one that says so.
    if (reply.kind !== "failed" || reply.from === hop.address) return { status: "ok" };
    return { status: "unreachable", reason: reply.reason };
  }
}
