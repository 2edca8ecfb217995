// Says what a line of ping's or fping's output is, once its time stamp is off.
import { isIP } from "node:net";
import { readPingLine } from "../../probe/ping-output.ts";
import type { Status } from "../../probe/probe.ts";

/** What one line says about a numbered packet. */
export interface Packet {
  seq: number;
  status: Status;
  ms?: number;
}

export type OutputLine =
  | { kind: "heading"; target: string; address?: string; firstSeq: number }
  | { kind: "packet"; packet: Packet; name?: string; address?: string }
  | { kind: "error"; status: Status }
  | { kind: "summary-heading"; target: string }
  | { kind: "summary"; sent: number; received: number; firstSeq: number; seconds?: number }
  | { kind: "fping-packet"; target: string; packet: Packet; isFirstReply: boolean }
  | { kind: "fping-summary"; target: string; sent: number; received: number }
  | { kind: "windows-heading"; target: string; address: string }
  | { kind: "windows-reply"; address: string; ms?: number }
  | { kind: "windows-failure"; status: Status }
  /** Words that we do not know, in the shape of a failure on a translated Windows. */
  | { kind: "sentence"; status: Status }
  | { kind: "noise" };

/** What follows the epoch in `ping | ts %s`, and never in one of our logs or the recipe's, where a host does. */
const OUTPUT_STARTS = [
  /[-:|>] |--- |\[\d{10}|\d+ bytes from |From \S+ .*seq=|no answer yet |Request time|ping\d?: |connect: |PING[:6]/,
  /PING \S+ ?\(|Pinging .*:$|Destination \w+ unreachable|ICMP .* from |\S+ +: (?:\[\d|xmt|duplicate)/,
  /(?!ping\d?:)(?:\S+ )?(?!From|ping\d?:|connect:)[^\s:]+ [\da-f]*[.:][\da-f.:%]+ ?: /,
];
const EPOCH_THEN_OUTPUT = new RegExp(`^[\\d.]+\\s+(?:${OUTPUT_STARTS.map(({ source }) => source).join("|")})`);

const FPING_PACKET = /^(\S+) +: \[(\d{1,10})\], (?:timed out|\d+ bytes, (\d+(?:\.\d+)?) ms)(?: \(.* (\d+)% loss\))?/;
const FPING_SUMMARY = /^(\S+) +: xmt\/rcv\/%\w+ = (\d{1,8})\/(\d+)/;
const HEADING = /^PING ([^\s(]*) ?\((?:\S+ \()?([^\s()]+)\).* bytes/;
const BSD_IPV6_HEADING = /^PING6\(.* --> (\S+)$/;
const REPLY_SOURCE = /^\d+ bytes from (\S+?)(?: \((\S+)\))?[:,] /;
const SUMMARY_HEADING = /^(?:\^C)?--- (\S*) ping6? statistics/;
const SUMMARY = /^(\d{1,8}) packets transmitted, (\d+) (packets )?received(?:.* time (\d+)ms)?/;
const UNIX_ERROR = /^(?:ping\d?: |connect: |\d+ bytes from |From )/;
const NOISE = [
  /^$|^\^C$|^(?:Control|Ctrl|STRG)[-+]C$|^rtt min|^round-trip |^pipe \d|\(DUP!\)|^\d+\/\d+ packets, |^(?:ping: )?Warning: |^PATTERN: /i,
  /^Vr HL TOS|^4 +5 +[\da-f]{2} |Redirect (?:Host|Network)|^ICMP .* for ICMP Echo|^\S+ +: duplicate for/,
];

const ADDRESS_LIKE = /\d+\.\d+\.\d+\.\d+|[\da-f]*:[\da-f:]*:[\da-f]+(?:%\d+)?/gi;
const WINDOWS_NAME = /([\w.-]+) \[/;
const WINDOWS_PACKET_SIZE = /\s\d+ \D+:$/;
/** The counts, the percentage or the times. */
const WINDOWS_SUMMARY = /^(?:[^=]+= ?\d+){3}[^=]*$|^\(.*\d ?%.*\)|^[^\d]+(?:milli|mili|ms|[^\0-\x7f])[^\d]*:$/i;
const SENTENCE = /^[^\d=]{6,100}(?:\.|[^\0-\x7f])$/;

/** Whether a line that looks like the shell recipe's is really ping's or fping's own output after an epoch. */
export function isStampedOutput(line: string): boolean {
  return EPOCH_THEN_OUTPUT.test(line);
}

function readFpingLoopLine(text: string): OutputLine | undefined {
  const summary = FPING_SUMMARY.exec(text);
  if (summary) {
    const [, target = "", sent, received] = summary;
    return { kind: "fping-summary", target, sent: Number(sent), received: Number(received) };
  }
  const match = FPING_PACKET.exec(text);
  if (!match) return undefined;
  const [, target = "", number, ms, lossPercent] = match;
  const seq = Number(number);
  if (ms === undefined) {
    return { kind: "fping-packet", target, packet: { seq, status: "timeout" }, isFirstReply: false };
  }
  const lossIfAllEarlierFailed = Math.floor((100 * seq) / (seq + 1));
  const isFirstReply = Number(lossPercent) === lossIfAllEarlierFailed;
  return { kind: "fping-packet", target, packet: { seq, status: "ok", ms: Number(ms) }, isFirstReply };
}

/** A heading or a summary. Only iputils counts from 1, and its wording differs from the others'. */
function readUnixFrame(text: string): OutputLine | undefined {
  const heading = HEADING.exec(text) ?? BSD_IPV6_HEADING.exec(text);
  if (heading) {
    const [, name = "", address = name] = heading;
    const countsFromZero = /^PING6|: \d+ data bytes/.test(text) && !/\) from \S+ \S*: /.test(text);
    return { kind: "heading", target: name || address, address, firstSeq: countsFromZero ? 0 : 1 };
  }
  const target = SUMMARY_HEADING.exec(text)?.[1];
  if (target !== undefined) return { kind: "summary-heading", target };
  const summary = SUMMARY.exec(text);
  if (!summary) return undefined;
  const [, sent, received, otherWording, ms] = summary;
  const seconds = ms === undefined ? undefined : Number(ms) / 1000;
  return { kind: "summary", sent: Number(sent), received: Number(received), firstSeq: otherWording ? 0 : 1, seconds };
}

function firstAddress(text: string): string | undefined {
  return text.match(ADDRESS_LIKE)?.find((candidate) => isIP(candidate));
}

function readWindowsLine(text: string): OutputLine | undefined {
  const address = firstAddress(text);
  if (address !== undefined && text.endsWith(":") && /ping|\s\d+ /i.test(text)) {
    if (!WINDOWS_PACKET_SIZE.test(text)) return { kind: "noise" };
    return { kind: "windows-heading", target: WINDOWS_NAME.exec(text)?.[1] ?? address, address };
  }
  if (address === undefined && WINDOWS_SUMMARY.test(text)) return { kind: "noise" };
  const result = readPingLine(text);
  if (result?.status === "ok" && address !== undefined) return { kind: "windows-reply", address, ms: result.ms };
  if (result && result.status !== "ok") return { kind: "windows-failure", status: result.status };
  if (address === undefined) return SENTENCE.test(text) ? { kind: "sentence", status: "timeout" } : undefined;
  const isRouterAnswer = text.includes(": ") && SENTENCE.test(text.replace(address, ""));
  return isRouterAnswer ? { kind: "sentence", status: "unreachable" } : undefined;
}

/** Undefined for a line that cannot be read. */
export function readOutputLine(text: string): OutputLine | undefined {
  if (NOISE.some((pattern) => pattern.test(text))) return { kind: "noise" };
  const known = readFpingLoopLine(text) ?? readUnixFrame(text);
  if (known) return known;
  if (!text.includes("seq") && !UNIX_ERROR.test(text)) return readWindowsLine(text);

  const result = readPingLine(text);
  if (!result) return undefined;
  const { seq, status, ms } = result;
  if (seq === undefined) return status === "ok" ? undefined : { kind: "error", status };
  if (status !== "ok") return { kind: "packet", packet: { seq, status } };
  const [, name, address = name] = REPLY_SOURCE.exec(text) ?? [];
  return { kind: "packet", packet: { seq, status, ms }, name, address };
}
