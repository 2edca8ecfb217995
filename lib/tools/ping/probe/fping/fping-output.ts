// Reads what `fping -e -r 0` prints. Its counting and looping modes would not say that a packet could not be sent.
import type { ProbeOutcome } from "../probe.ts";

interface FpingLine {
  /** As it was given to fping. */
  address: string;
  /** A `timeout` only says that there was no reply. Another line may give the cause. */
  outcome: ProbeOutcome;
}

/** Marks a reply from another address. It has no line end, so it turns up in front of the next error. */
const OTHER_SOURCE = / ?\[<- \S+?\]/g;
const REPLY = /^(\S+) is alive \((\d+(?:\.\d+)?) ms\)/;
const NO_REPLY = /^(\S+) is unreachable$/;
const SEND_ERROR = /^(\S+): error while sending ping: (.+)$/;
const ICMP_MESSAGE = /^ICMP (.+) from \S+ for ICMP Echo sent to (\S+)/;
/** The only address that fping cannot look up is one whose zone names no interface. */
const UNKNOWN_ZONE = /^(\S+%\S+): (.+)$/;

/** A full queue in our own kernel says nothing about the network. */
const OUT_OF_ROOM = /buffer space|temporarily unavailable|allocate memory/i;
/** Others, such as a redirect, do not mean that the packet was dropped. */
const ICMP_FAILURE = /Unreachable|Time Exceeded/;

/** fping's words for an ICMP error, and those of iputils, so that a log reads the same with either. */
const PING_WORDS = new Map([
  ["Network Unreachable", "Destination Net Unreachable"],
  ["Host Unreachable", "Destination Host Unreachable"],
  ["Protocol Unreachable", "Destination Protocol Unreachable"],
  ["Port Unreachable", "Destination Port Unreachable"],
  ["Unreachable (Communication with Network Prohibited)", "Destination Net Prohibited"],
  ["Unreachable (Communication with Host Prohibited)", "Destination Host Prohibited"],
  ["Unreachable (Communication Administratively Prohibited)", "Packet filtered"],
  ["Time Exceeded", "Time to live exceeded"],
]);

function readFailure(line: string): FpingLine | undefined {
  const sendError = SEND_ERROR.exec(line);
  if (sendError) {
    const [, address = "", reason = ""] = sendError;
    return { address, outcome: { status: OUT_OF_ROOM.test(reason) ? "error" : "unreachable", reason } };
  }
  const icmpMessage = ICMP_MESSAGE.exec(line);
  if (icmpMessage) {
    const [, words = "", address = ""] = icmpMessage;
    if (!ICMP_FAILURE.test(words)) return undefined;
    return { address, outcome: { status: "unreachable", reason: PING_WORDS.get(words) ?? words } };
  }
  const unknownZone = UNKNOWN_ZONE.exec(line);
  if (unknownZone) {
    const [, address = "", reason] = unknownZone;
    return { address, outcome: { status: "dns-error", reason } };
  }
  return undefined;
}

/** What a line says about one address. Undefined for duplicates, redirects and noise. */
export function readFpingLine(text: string): FpingLine | undefined {
  const line = text.replace(OTHER_SOURCE, "");
  const reply = REPLY.exec(line);
  if (reply) {
    const [, address = "", ms] = reply;
    return { address, outcome: { status: "ok", ms: Number(ms) } };
  }
  const silentAddress = NO_REPLY.exec(line)?.[1];
  if (silentAddress !== undefined) return { address: silentAddress, outcome: { status: "timeout" } };
  return readFailure(line);
}
