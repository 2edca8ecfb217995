import { isIP } from "node:net";
import { domainToASCII } from "node:url";
import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import type { Family } from "./probe.ts";

/** In a target, this stands for the number of the probe. */
export const COUNTER = "{n}";

/** Where one probe goes. `host` is what the log shows and `hostname` what is looked up. */
export type Endpoint =
  | { kind: "icmp" | "http"; host: string; hostname: string }
  | { kind: "tcp"; host: string; hostname: string; port: number };

type Invalid = { kind: "invalid"; reason: string };

const MAX_TARGET_LENGTH = 2000;
const MAX_HOSTNAME_LENGTH = 254;

const SPACE_OR_CONTROL = /[\s\p{C}]/u;
const HOST_AND_PORT = /^[^:]+:\d+$|\]:\d+$/;
const UNICODE_HOSTNAME = /^[\p{L}\p{M}\p{N}_.-]+$/u;
const ASCII_HOSTNAME = /^(\w[\w-]{0,62}(\.|$))+$/;
const URL_WITH_USER = /^\w+:\/\/[^/]*@/;
/** A first label of digits, in a name that is not an address. */
const NUMBERED_LABEL = /^\d+(?=\.[^:]*[^\d.:])/;

function invalid(reason: string): Invalid {
  return { kind: "invalid", reason };
}

/** `[::1]` becomes `::1`. */
export function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, "$1");
}

function parseHostname(host: string): Endpoint | Invalid {
  if (HOST_AND_PORT.test(host)) return invalid(`for a TCP port, write tcp://${host}`);
  const hostname = UNICODE_HOSTNAME.test(host) ? domainToASCII(host) : "";
  const isValid = ASCII_HOSTNAME.test(hostname) && hostname.length <= MAX_HOSTNAME_LENGTH && !isIP(hostname);
  return isValid ? { kind: "icmp", host, hostname } : invalid("it is no host name, address or URL");
}

function parseUrl(host: string): Endpoint | Invalid {
  if (!URL.canParse(host)) return invalid("it is not a valid URL");
  const url = new URL(host);
  const hostname = withoutBrackets(domainToASCII(url.hostname));
  if (hostname === "") return invalid("it has no host");
  if (url.protocol === "http:" || url.protocol === "https:") return { kind: "http", host, hostname };
  if (url.protocol !== "tcp:") return invalid("a URL must start with tcp://, http:// or https://");
  const port = Number(url.port);
  if (port === 0) return invalid("it needs a port, as in tcp://host:443");
  return { kind: "tcp", host, hostname, port };
}

function parseEndpoint(host: string): Endpoint | Invalid {
  if (host.length > MAX_TARGET_LENGTH || SPACE_OR_CONTROL.test(host)) {
    return invalid("it has spaces or control characters, or is too long");
  }
  const address = withoutBrackets(host);
  if (isIP(address)) return { kind: "icmp", host, hostname: address };
  return host.includes("://") ? parseUrl(host) : parseHostname(host);
}

/** Where a target's probe goes when `{n}` is `counter`. Throws a `UsageError` if the target is not valid. */
export function endpointOf(target: string, counter: number): Endpoint {
  if (URL_WITH_USER.test(target)) {
    throw new UsageError("a target may not hold a user name or password, as it is logged");
  }
  const endpoint = parseEndpoint(target.replaceAll(COUNTER, String(counter)));
  if (endpoint.kind === "invalid") throw new UsageError(`${quote(target)} is not a target: ${endpoint.reason}`);
  return endpoint;
}

/** The target that a logged host is taken to belong to: `7.example.org` to `{n}.example.org`, as in the recipe. */
export function impliedTarget(host: string): string {
  const counter = NUMBERED_LABEL.exec(host)?.[0];
  return counter === undefined ? host : COUNTER + host.slice(counter.length);
}

/** Without what a report adds to tell two of one name apart, as in `nas (IPv6)`. */
export function plainTarget(target: string): string {
  return target.split(" ", 1)[0]!;
}

/** The family that sets a target apart from the same one watched otherwise. An address has only one anyway. */
export function familyOf(target: string, family: Family | undefined): Family | undefined {
  return family === undefined || isIP(hostnameOf(target)) ? undefined : family;
}

/** The name or address in a target. Unlike `endpointOf`, it takes whatever a log may hold. */
export function hostnameOf(target: string): string {
  const host = plainTarget(target).replaceAll(COUNTER, "0");
  if (!host.includes("://") || !URL.canParse(host)) return withoutBrackets(host);
  return withoutBrackets(new URL(host).hostname);
}

/** TCP and HTTP probes show little of a link's packet loss, since the kernel sends a lost packet again. */
export function hidesLoss(target: string): boolean {
  return target.includes("://");
}
