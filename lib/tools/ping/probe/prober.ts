import { isIP } from "node:net";
import { IcmpProber } from "./icmp.ts";
import { AddressBook, type Addresses } from "./names/address-book.ts";
import type { PingProgram } from "./ping-program.ts";
import {
  LATE_MS,
  OUT_OF_RESOURCES,
  type AddressOptions,
  type ProbeOutcome,
  type Status,
  type Timing,
} from "./probe.ts";
import { COUNTER, endpointOf, type Endpoint } from "./target.ts";
import { probeHttp, probeTcp } from "./tcp-http.ts";

export interface ProberOptions extends Timing, AddressOptions {
  program: PingProgram | undefined;
}

/** What a lookup found, and the probe of the last address that was sent meanwhile, if it was slow. */
interface LookupResult {
  addresses: Addresses;
  dueAt: number;
  address: string | undefined;
  early: Promise<ProbeOutcome> | undefined;
}

const SLOW_LOOKUP_MS = 250;

/** Where every address fails, the outcome of the one that got furthest is reported. */
const BY_PROGRESS: Status[] = ["ok", "http-error", "refused", "timeout", "unreachable", "error"];

function furthest(outcomes: ProbeOutcome[]): ProbeOutcome {
  const [best] = outcomes.toSorted((one, other) => BY_PROGRESS.indexOf(one.status) - BY_PROGRESS.indexOf(other.status));
  return best ?? { status: "error", reason: "no address" };
}

export type TargetProber = Pick<Prober, "probe" | "resynchronise" | "stop">;

/** Probes one target: looks its name up, then pings, connects or fetches. */
export class Prober {
  readonly #options: ProberOptions;
  /** Undefined for a target that is an address. */
  readonly #addresses: AddressBook | undefined;
  readonly #icmp: IcmpProber;
  #isStopped = false;

  constructor(target: string, options: ProberOptions) {
    const { interval, timeout, family, program, lastAddresses } = options;
    this.#options = options;
    this.#icmp = new IcmpProber(program, { interval, timeout });
    if (isIP(endpointOf(target, 0).hostname)) return;
    const isTemplate = target.includes(COUNTER);
    this.#addresses = new AddressBook({ timeout, family, isTemplate, lastAddress: lastAddresses?.get(target) });
  }

  probe(endpoint: Endpoint, round: number): Promise<ProbeOutcome> {
    if (this.#addresses) return this.#probeName(endpoint, round, this.#addresses);
    if (endpoint.kind === "icmp") return this.#icmp.ping(endpoint.hostname, round);
    return this.#probeAddress(endpoint, round);
  }

  /** Forgets the running ping, whose packets no longer line up with the rounds. */
  resynchronise(): void {
    this.#icmp.retire();
  }

  stop(): void {
    this.#isStopped = true;
    this.#icmp.stop();
  }

  async #probeAddress(endpoint: Endpoint, round: number): Promise<ProbeOutcome> {
    const outcome = await this.#probeAny(endpoint, round, [endpoint.hostname]);
    delete outcome.address;
    return outcome;
  }

  async #probeName(endpoint: Endpoint, round: number, book: AddressBook): Promise<ProbeOutcome> {
    const dueAt = performance.now();
    const address = book.lastAddress;
    const probeLast = (last: string): Promise<ProbeOutcome> => this.#probeAny(endpoint, round, [last]);

    // A probe that waited for a slow lookup would describe a later second than the one that it is logged under.
    let early: Promise<ProbeOutcome> | undefined;
    const timer = setTimeout(() => {
      if (address !== undefined) early = probeLast(address);
    }, SLOW_LOOKUP_MS);
    const lookup = await book.find(endpoint.hostname);
    clearTimeout(timer);

    if (lookup.code === undefined) {
      const outcome = await this.#probeFound(endpoint, round, { addresses: lookup.addresses, dueAt, address, early });
      if (outcome.status === "ok") book.lastAddress = outcome.address;
      return outcome;
    }

    const reason = lookup.code;
    if (OUT_OF_RESOURCES.includes(reason)) return { status: "error", reason };
    if (address === undefined) return { status: "dns-error", reason };
    // A lookup also fails when the line is cut. Whether the last address answers tells the two apart.
    const { status, ms = 0 } = await (early ?? probeLast(address));
    const isInTime = status !== "ok" || ms < LATE_MS;
    return { status: "dns-error", reason, address, addressStatus: isInTime ? status : "timeout" };
  }

  async #probeFound(endpoint: Endpoint, round: number, found: LookupResult): Promise<ProbeOutcome> {
    const { addresses, dueAt, address: earlyAddress, early } = found;
    const outcomes: ProbeOutcome[] = [];
    const delays = new Map<string | undefined, number>();

    async function* untried(): AsyncGenerator<string> {
      for await (const address of addresses) {
        if (early && address === earlyAddress) {
          const outcome = await early;
          outcomes.push(outcome);
          if (outcome.status === "ok") return;
          continue;
        }
        delays.set(address, performance.now() - dueAt);
        yield address;
      }
    }

    const isLate = performance.now() - dueAt > SLOW_LOOKUP_MS;
    const others = await this.#probeAny(endpoint, round, untried(), { isLate });
    const outcome = furthest([...outcomes, others]);
    const lateMs = delays.get(outcome.address) ?? 0;
    return outcome.status === "ok" && lateMs >= LATE_MS ? { ...outcome, lateMs } : outcome;
  }

  async #probeAny(
    endpoint: Endpoint,
    round: number,
    addresses: Addresses,
    { isLate = false } = {},
  ): Promise<ProbeOutcome> {
    if (this.#isStopped) return { status: "error", reason: "stopped" };
    const { timeout, ca } = this.#options;
    if (endpoint.kind === "tcp") return furthest(await probeTcp(endpoint.port, { addresses, timeout }));
    if (endpoint.kind === "http") return furthest(await probeHttp(endpoint.host, { addresses, timeout, ca }));
    return furthest(await this.#icmp.pingAny(addresses, round, { isLate }));
  }
}
