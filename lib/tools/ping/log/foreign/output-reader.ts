// Turns the lines of ping and fping, with their times, into probes.
import type { Status } from "../../probe/probe.ts";
import type { LoggedProbe } from "../log-line.ts";
import { CurrentTarget } from "./current-target.ts";
import { NumberedRun, type RunStart } from "./numbered-run.ts";
import type { OutputLine } from "./output-line.ts";
import { PaceCheck } from "./pace.ts";
import { LogRefusal } from "./refusal.ts";

type LineOf<Kind> = Extract<OutputLine, { kind: Kind }>;

/** Windows waits this long for a reply, and at least a second between packets. */
const WINDOWS_TIMEOUT_SECONDS = 4;
const MAX_FPING_TARGETS = 10_000;

export class OutputReader {
  /** How many lost packets were left out, since nothing tells their time. */
  untimedLosses = 0;
  readonly #onProbe: (probe: LoggedProbe) => void;
  readonly #target: CurrentTarget;
  #run: NumberedRun | undefined;
  readonly #fpingRuns = new Map<string, NumberedRun>();
  readonly #pace = new PaceCheck();
  #lastWindowsTime = -Infinity;

  constructor(onProbe: (probe: LoggedProbe) => void) {
    this.#onProbe = onProbe;
    this.#target = new CurrentTarget(onProbe);
  }

  /** Returns false for a result that is no use without a time. */
  add(line: OutputLine, time: number | undefined): boolean {
    switch (line.kind) {
      case "noise":
        return true;
      case "heading":
      case "windows-heading":
        this.#endRun();
        this.#target.set(line.target, line.address, { isFromHeading: true });
        if (line.kind === "heading") this.#run = this.#newRun({ firstSeq: line.firstSeq, time });
        return true;
      case "summary-heading":
        if (!this.#target.isKnown) this.#target.set(line.target, undefined, { isFromHeading: false });
        return true;
      case "summary":
        this.#endRun(line);
        return true;
      case "fping-summary":
        this.#endFpingRun(line);
        return true;
      case "error":
        this.#run ??= this.#newRun();
        this.#run.addError(line.status, time);
        return true;
    }
    if (time === undefined) {
      // Its summary would otherwise be taken for that of a run whose replies are missing.
      if (this.#run?.isEmpty) this.#run = undefined;
      return false;
    }
    if (line.kind === "packet") this.#addPacket(line, time);
    else if (line.kind === "fping-packet") this.#addFpingPacket(line, time);
    else this.#addWindowsLine(line, time);
    return true;
  }

  end(): void {
    this.#pace.end();
    this.#endRun();
    for (const run of this.#fpingRuns.values()) run.end();
    this.#target.end();
  }

  #newRun(start?: RunStart): NumberedRun {
    return new NumberedRun((time, status, ms) => this.#target.report(time, status, ms), start);
  }

  #endRun(summary?: LineOf<"summary">): void {
    this.untimedLosses += this.#run?.end(summary) ?? 0;
    this.#run = undefined;
  }

  #addPacket({ packet, name, address }: LineOf<"packet">, time: number): void {
    const startsRun = packet.seq <= 1 && !this.#run?.isEmpty;
    if (address !== undefined && this.#target.isChangedBy(address, { startsRun })) {
      if (this.#target.isKnown) this.#endRun();
      this.#target.set(name ?? address, address, { isFromHeading: false });
    }
    this.#run ??= this.#newRun();
    this.#run.add(packet, time);
  }

  #addFpingPacket({ target, packet, isFirstReply }: LineOf<"fping-packet">, printed: number): void {
    let run = this.#fpingRuns.get(target);
    if (!run) {
      if (this.#fpingRuns.size === MAX_FPING_TARGETS) {
        throw new LogRefusal(`it has more than the limit of ${MAX_FPING_TARGETS} targets`);
      }
      const start = { firstSeq: isFirstReply ? 0 : undefined };
      run = new NumberedRun((time, status, ms) => this.#onProbe({ time: Math.floor(time), target, status, ms }), start);
      this.#fpingRuns.set(target, run);
    }
    run.add(packet, printed);
  }

  #endFpingRun({ target, sent, received }: LineOf<"fping-summary">): void {
    const run = this.#fpingRuns.get(target);
    this.untimedLosses += run ? run.end({ sent, received, firstSeq: 0 }) : sent;
    this.#fpingRuns.delete(target);
  }

  #addWindowsLine(line: LineOf<"windows-reply" | "windows-failure" | "sentence">, time: number): void {
    this.#pace.add(line.kind, time);
    if (line.kind === "windows-reply") this.#addWindowsReply(line, time);
    else this.#addWindowsFailure(line.status, time);
  }

  #addWindowsReply({ address, ms }: LineOf<"windows-reply">, time: number): void {
    if (this.#target.isChangedBy(address, { startsRun: false })) {
      this.#target.set(address, address, { isFromHeading: false });
    }
    this.#target.report(time, "ok", ms);
    this.#lastWindowsTime = time;
  }

  /** The line comes when the wait is over, and the wait holds up the next packet. */
  #addWindowsFailure(status: Status, printed: number): void {
    const isFirstLine = this.#lastWindowsTime === -Infinity;
    const earliest = Math.max(this.#lastWindowsTime + 1, printed - WINDOWS_TIMEOUT_SECONDS);
    const sent = isFirstLine ? printed : Math.min(printed, earliest);
    this.#target.report(sent, status, 1000 * (printed - sent));
    this.#lastWindowsTime = printed;
  }
}
