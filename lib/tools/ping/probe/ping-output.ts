// Reads the lines of iputils, BusyBox, inetutils, macOS/BSD and Windows `ping`. Summaries and exit codes are not
// trusted: Windows counts "unreachable" as received.
import type { ProbeOutcome, Status } from "./probe.ts";

interface PingLine extends ProbeOutcome {
  /** The packet's sequence number, where the line gives it. */
  seq?: number;
}

const UNIX_REPLY = /\d+ bytes from .*seq=(\d+) .*=(\d+(?:[.,]\d+)?) ms/;

// Windows is translated, and in the console's code page. What stays the same is an address, and one time before the
// TTL: `=35ms TTL=54`, `<1m TTL=128`, `=37мс TTL=54`. An IPv6 reply has no TTL, and ends with the time.
const ADDRESS = /\d\.\d+\.\d+\.\d|[\da-f]*:[\da-f]*:[\da-f]/i;
const WINDOWS_TIME = /(?:=|< ?)(\d+) ?(?:[^\s\d=]{1,12} TTL=\d+|ms|(?<=<1)m|[^\0-\x7f]{1,6})\s*$/;

const HEADING = /^(?:PING6?[ (](?!transmit)|Pinging |Ping statistics|\^?C?---)/;
const SEQUENCE = /icmp_seq[= ](\d+)/;
const BEFORE_REASON = /^.*(?:icmp_seq=\d+ |: )/;

/** The first that matches counts. */
const FAILURES: { status: Status; pattern: RegExp; reason?: string }[] = [
  {
    status: "dns-error",
    pattern:
      /could not find host|bad address|unknown host|cannot resolve|not known|name resolution|no address associated/i,
  },
  { status: "timeout", pattern: /timed out|request timeout|no answer yet/i },
  {
    status: "unreachable",
    pattern: /unreachable|no route|is down|filtered|prohibited|exceeded|expired|general failure|transmit failed/i,
  },
  // Once the socket is open, a send that is refused is a firewall or a lost address.
  { status: "unreachable", pattern: /(?:sendmsg|sendto|sending packet|connect): / },
  // iputils guesses at this when a route forbids the address.
  { status: "unreachable", pattern: /want to ping broadcast/, reason: "Permission denied" },
  { status: "error", pattern: /permission denied|not permitted|privilege/i },
];

/** A heading, a result and a summary. With fewer, Windows `ping` did not send anything. */
const MIN_WINDOWS_LINES = 3;

function readFailure(line: string): PingLine | undefined {
  // A heading quotes the host's name, which could look like a failure.
  if (HEADING.test(line)) return undefined;
  const known = FAILURES.find(({ pattern }) => pattern.test(line));
  if (!known) return undefined;
  const { status, reason } = known;

  const failure: PingLine = { status };
  const seq = SEQUENCE.exec(line)?.[1];
  if (seq !== undefined) failure.seq = Number(seq);
  if (status !== "timeout") failure.reason = reason ?? line.replace(BEFORE_REASON, "").trim();
  return failure;
}

/** What a line says about one packet. Undefined for headings, summaries, duplicates and noise. */
export function readPingLine(line: string): PingLine | undefined {
  const unixReply = UNIX_REPLY.exec(line);
  if (unixReply) {
    if (line.includes("(DUP!)")) return undefined;
    const [, seq, time = ""] = unixReply;
    return { status: "ok", seq: Number(seq), ms: Number(time.replace(",", ".")) };
  }
  const windowsTime = WINDOWS_TIME.exec(line);
  if (windowsTime && ADDRESS.test(line)) return { status: "ok", ms: Number(windowsTime[1]) };
  return readFailure(line);
}

/** The result of one Windows `ping -n 1`, whose failures cannot be told by their words. */
export function readWindowsPing(output: string): ProbeOutcome {
  const trimmed = output.split("\n").map((line) => line.trim());
  const lines = trimmed.filter((line) => line !== "");
  for (const line of lines) {
    const outcome = readPingLine(line);
    if (outcome) return outcome;
  }

  const [firstLine = "ping printed nothing", secondLine = ""] = lines;
  if (lines.length < MIN_WINDOWS_LINES) return { status: "error", reason: firstLine };
  // After the heading comes either an answer from some router, or the translation of "Request timed out".
  return { status: ADDRESS.test(secondLine) ? "unreachable" : "timeout" };
}
