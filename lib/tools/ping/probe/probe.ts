/** Times are in seconds. */
export const DEFAULTS = { interval: 1, timeout: 3, downAfter: 3 };

export const STATUSES = ["ok", "timeout", "unreachable", "dns-error", "refused", "http-error", "error"] as const;

/** How a probe ended. `error` is a local problem, such as a missing `ping`, and says nothing about the network. */
export type Status = (typeof STATUSES)[number];

/** The codes of system errors that make a probe an `error`. */
export const OUT_OF_RESOURCES = ["EMFILE", "ENFILE", "ENOMEM", "ENOBUFS"];

/** An answer that comes this long after its probe was due does not show that the line was up when it was due. */
export const LATE_MS = 500;

/** The result of a probe. */
export interface ProbeOutcome {
  /** `ok`, or the kind of failure. */
  status: Status;
  /** The round-trip time in milliseconds, if the status is `ok`. */
  ms?: number;
  /** The HTTP status code, for a URL that answered. */
  code?: number;
  /** More about a failure, such as `ENOTFOUND`. */
  reason?: string;
  /** The IP address that was probed, where the target is a name. After a failed lookup, its last known address. */
  address?: string;
  /** For a success that was sent half a second or more after it was due, by how many milliseconds. */
  lateMs?: number;
  /** After a failed lookup, the status of a probe that was sent to the last known address. */
  addressStatus?: Status;
}

export const ROLES = ["gateway", "next-hop", "off-path"] as const;

/** What `--locate` knows of a target: it is the gateway, the first hop after it, or not reached through them. */
export type Role = (typeof ROLES)[number];

export type Family = 4 | 6;

/** One attempt to reach a target, and its result. */
export interface Probe extends ProbeOutcome {
  /** When it was due to be sent, in epoch seconds. */
  time: number;
  /** The target as it was given, such as `{n}.example.org`. */
  target: string;
  /** What this probe went to, such as `7.example.org`. */
  host: string;
  /** The target's label in a `--targets` file. */
  label?: string;
  /** Set by `--locate`, and for a public IPv6 address on the local network. */
  role?: Role;
  /** Set in a log where `-4` or `-6` chose among a name's addresses. */
  family?: Family;
}

/** What sends ICMP probes. `auto` is `fping` for many targets, if it is installed, and otherwise `ping`. */
export const ENGINES = ["auto", "ping", "fping"] as const;
export type Engine = (typeof ENGINES)[number];

/** How names are looked up and servers checked. */
export interface AddressOptions {
  /** Use only a name's IPv4 addresses, or only its IPv6 ones. Default: both. */
  family?: 4 | 6;
  /** A file of certificates in PEM or DER form, to trust for https targets beside the usual ones. */
  ca?: string;
  /** By target, the address to probe if the first lookups fail. */
  lastAddresses?: ReadonlyMap<string, string>;
}

export interface Timing {
  /** Seconds between one target's probes. */
  interval: number;
  /** Seconds to wait for an answer. */
  timeout: number;
}

/** Sends one series of ICMP probes, a round at a time. Rounds may be left out, and the address may change. */
export interface IcmpSender {
  ping(address: string, round: number): Promise<ProbeOutcome>;
  /** Says that the next round will not follow on from the last. Probes in flight still finish. */
  retire(): void;
  stop(): void;
}
