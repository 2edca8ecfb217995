import { reasonFor } from "../../../text/errors.ts";
import { HEAD_START_MS } from "./connect.ts";
import { fallBack } from "./fall-back.ts";
import { FpingSender } from "./fping/fping-sender.ts";
import type { Addresses } from "./names/address-book.ts";
import type { PingProgram } from "./ping-program.ts";
import { Pinger } from "./pinger.ts";
import type { IcmpSender, ProbeOutcome, Timing } from "./probe.ts";

/** An address is given up on after this many packets in a row with no reply. Sooner would hide a line's loss. */
const MAX_SILENT_ROUNDS = 2;

function newSender(program: PingProgram, timing: Timing): IcmpSender {
  const pinger = new Pinger(program, timing);
  return program.fping ? new FpingSender(program.fping, pinger, timing) : pinger;
}

/** Pings one target, and falls back on its other addresses when the first does not answer. It never throws. */
export class IcmpProber {
  readonly #program: PingProgram | undefined;
  readonly #timing: Timing;
  /** One for each address that is tried in a round. */
  readonly #senders = new Map<number, IcmpSender>();
  #lastAnsweredRound = -Infinity;
  #isStopped = false;

  constructor(program: PingProgram | undefined, timing: Timing) {
    this.#program = program;
    this.#timing = timing;
  }

  /** Resolves to a success alone, or to the failure of each address that was tried. */
  async pingAny(addresses: Addresses, round: number, { isLate }: { isLate: boolean }): Promise<ProbeOutcome[]> {
    const isTrusted = round - this.#lastAnsweredRound <= MAX_SILENT_ROUNDS;
    const attempt = async (address: string, index: number): Promise<ProbeOutcome> => {
      const isInStep = index === 0 && !isLate;
      const senderIndex = isLate ? index + 1 : index;
      const pending = this.ping(address, round, senderIndex);
      // A ping that started late would send every later round's packet late too.
      if (!isInStep) this.#senders.get(senderIndex)?.retire();
      return { ...(await pending), address };
    };
    const outcomes = await fallBack(addresses, attempt, {
      isFinal: ({ status }) => status === "ok" || (isTrusted && status === "timeout"),
      headStartMs: isTrusted ? Infinity : HEAD_START_MS,
    });
    if (outcomes[0]?.status === "ok") this.#lastAnsweredRound = Math.max(this.#lastAnsweredRound, round);
    return outcomes;
  }

  async ping(address: string, round: number, senderIndex = 0): Promise<ProbeOutcome> {
    if (!this.#program) return { status: "error", reason: "no ping program" };
    if (this.#isStopped) return { status: "error", reason: "stopped" };
    const sender = this.#senders.get(senderIndex) ?? newSender(this.#program, this.#timing);
    this.#senders.set(senderIndex, sender);
    try {
      return await sender.ping(address, round);
    } catch (error) {
      return { status: "error", reason: reasonFor(error) };
    }
  }

  retire(): void {
    for (const sender of this.#senders.values()) sender.retire();
  }

  stop(): void {
    this.#isStopped = true;
    for (const sender of this.#senders.values()) sender.stop();
  }
}
