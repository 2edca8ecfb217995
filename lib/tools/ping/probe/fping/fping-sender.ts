import type { IcmpSender, ProbeOutcome, Timing } from "../probe.ts";
import type { FpingPool } from "./fping-pool.ts";

/** More `ping` processes than this would cost what fping is there to save. */
const MAX_ASKING_PING = 20;

/**
 * Sends one target's probes through the shared fping processes. fping ignores ICMPv6 errors, so while an IPv6
 * address is silent the system's `ping` probes it too, to tell `unreachable` from `timeout`.
 */
export class FpingSender implements IcmpSender {
  readonly #pool: FpingPool;
  readonly #pinger: IcmpSender;
  readonly #timing: Timing;

  constructor(pool: FpingPool, pinger: IcmpSender, timing: Timing) {
    this.#pool = pool;
    this.#pinger = pinger;
    this.#timing = timing;
  }

  async ping(address: string, round: number): Promise<ProbeOutcome> {
    const { askingPing } = this.#pool;
    this.#pool.join(this);
    const fromPing = askingPing.has(this) ? this.#pinger.ping(address, round).catch(() => undefined) : undefined;
    const outcome = await this.#pool.ping(address, round, this.#timing);
    if (outcome.status !== "timeout" || !address.includes(":")) {
      if (askingPing.delete(this)) this.#pinger.retire();
      return outcome;
    }

    if (askingPing.size < MAX_ASKING_PING) askingPing.add(this);
    const secondOutcome = await fromPing;
    return secondOutcome?.status === "unreachable" ? secondOutcome : outcome;
  }

  retire(): void {
    this.#pinger.retire();
  }

  stop(): void {
    this.#pinger.stop();
    this.#pool.askingPing.delete(this);
    this.#pool.leave(this);
  }
}
