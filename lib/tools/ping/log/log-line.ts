// A log line is `EPOCH HOST STATUS key=value...`. In the shell recipe's logs, ping's own line follows the host.
import { isIP } from "node:net";
import { readPingLine } from "../probe/ping-output.ts";
import { ROLES, STATUSES, type Probe, type Status } from "../probe/probe.ts";
import { isPrivateAddress, looksLocal } from "../probe/scope.ts";
import { COUNTER, hostnameOf, impliedTarget } from "../probe/target.ts";

/** For a failure, `ms` is how long it may have held up the next probe. */
export type LoggedProbe = Omit<Probe, "host" | "code" | "reason">;

const MAX_REASON_LENGTH = 100;
/** The recipe sets no limit on a lookup, and may send nothing else until it fails. */
const SLOWEST_LOOKUP_MS = 30_000;

// NULs come first where a file was truncated under a writer that did not append.
const LOG_LINE = /^[\0\ufeff \t]*(\d{9,10})(?:\.\d+)?[ \t]+(\S{1,2100})[ \t]+(.{1,4000})$/s;
const STATUS_AND_FIELDS = new RegExp(`^(${STATUSES.join("|")})(?:[ \\t]+\\w+=\\S*)*\\s*$`);
const FIELD = /[ \t](\w+)=(\S*)/g;
const TIME_FIELD = /\stime[=<](\d+(?:\.\d+)?)ms(?:\s|$)/;
/** Captures the epoch, the counter that the host may start with, the rest of the host, and the milliseconds. */
const PLAIN_SUCCESS = /^(\d{10}) (\d+(?=\.[a-z]))?([\w.-]{1,254}) ok time=(\d+(?:\.\d+)?)ms$/;

function decimalsFor(ms: number): number {
  if (ms < 1) return 3;
  if (ms < 10) return 2;
  if (ms < 100) return 1;
  return 0;
}

/** Three significant digits, as iputils gives, down to a microsecond. */
export function roundMs(ms: number): number {
  return Number(ms.toFixed(decimalsFor(ms)));
}

/** A field's value cannot hold a space, so `no ping program` becomes `no-ping-program`. */
function hyphenate(reason: string): string {
  const words = reason.match(/\w+/g) ?? [];
  return words.join("-").slice(0, MAX_REASON_LENGTH);
}

/** A field's value cannot hold a space, and a label must come back as it was. */
function encodeLabel(label: string): string {
  return label.replace(/[\s%]/g, encodeURIComponent);
}

function decodeLabel(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A report takes a name's answer as a sign that the line was up, so it must be told if the address is private. */
function isWorthLogging(address: string, { host, addressStatus }: Probe): boolean {
  if (addressStatus !== undefined) return true;
  return isPrivateAddress(address) && !looksLocal(hostnameOf(host));
}

/** The line for a probe, with its line end. */
export function formatLogLine(probe: Probe): string {
  const { time, target, host, status, ms, code, reason, address, addressStatus, lateMs, family, role, label } = probe;
  const fields = [time, host, status];
  if (impliedTarget(host) !== target) fields.push(`target=${target}`);
  if (ms !== undefined) fields.push(`time=${roundMs(ms)}ms`);
  if (code !== undefined) fields.push(`code=${code}`);
  if (reason) fields.push(`reason=${hyphenate(reason)}`);
  if (address !== undefined && isWorthLogging(address, probe)) fields.push(`address=${address}`);
  if (addressStatus !== undefined) fields.push(`address_status=${addressStatus}`);
  if (lateMs !== undefined) fields.push(`late=${Math.round(lateMs)}ms`);
  if (family !== undefined) fields.push(`family=${family}`);
  if (role !== undefined) fields.push(`role=${role}`);
  if (label !== undefined) fields.push(`label=${encodeLabel(label)}`);
  return `${fields.join(" ")}\n`;
}

function parseRecipeResult(time: number, host: string, result: string): LoggedProbe | undefined {
  const pingLine = readPingLine(result);
  if (!pingLine) return undefined;
  const { status } = pingLine;
  const ms = status === "dns-error" ? SLOWEST_LOOKUP_MS : pingLine.ms;
  return { time, target: impliedTarget(host), status, ms };
}

function readField(probe: LoggedProbe, key: string | undefined, value: string): void {
  if (key === "target") probe.target = value;
  else if (key === "address" && isIP(value)) probe.address = value;
  else if (key === "address_status") probe.addressStatus = STATUSES.find((status) => status === value);
  else if (key === "late") probe.lateMs = parseFloat(value);
  else if (key === "family") probe.family = value === "6" ? 6 : 4;
  else if (key === "role") probe.role = ROLES.find((role) => role === value);
  else if (key === "label") probe.label = decodeLabel(value);
}

function parseAnyLine(line: string): LoggedProbe | undefined {
  const match = LOG_LINE.exec(line);
  if (!match) return undefined;
  const [, epoch, host = "", result = ""] = match;
  const time = Number(epoch);
  const status = STATUS_AND_FIELDS.exec(result)?.[1] as Status | undefined;
  if (status === undefined) return parseRecipeResult(time, host, result);

  const probe: LoggedProbe = { time, target: impliedTarget(host), status, ms: undefined };
  for (const [, key, value] of result.matchAll(FIELD)) if (value) readField(probe, key, value);
  if (status !== "ok") return probe;

  const ms = TIME_FIELD.exec(result)?.[1];
  if (ms !== undefined) return { ...probe, ms: Number(ms) };
  // `ping` does not time a hop's "time exceeded". Any other success with no time was only partly written.
  return probe.role === "gateway" || probe.role === "next-hop" ? probe : undefined;
}

/** Many logs have one target. Giving the same string each time spares the reader a comparison of their text. */
let latest = { name: "", hasCounter: false, target: "" };

/** Undefined for a line that cannot be read. */
export function parseLogLine(line: string): LoggedProbe | undefined {
  // This runs millions of times for a report. Nearly every line is a plain success, which one match can read.
  const match = PLAIN_SUCCESS.exec(line);
  if (!match) return parseAnyLine(line);
  const hasCounter = match[2] !== undefined;
  const name = match[3] ?? "";
  if (name !== latest.name || hasCounter !== latest.hasCounter) {
    latest = { name, hasCounter, target: hasCounter ? COUNTER + name : impliedTarget(name) };
  }
  return { time: Number(match[1]), target: latest.target, status: "ok", ms: Number(match[4]) };
}
