// A single ping with a low TTL. The router at that distance answers "time exceeded", which needs no root to see.
import { isIP } from "node:net";
import { programEnv } from "../../../process/program.ts";
import { pingCommand, type Dialect } from "../probe/ping-dialect.ts";
import { readPingLine } from "../probe/ping-output.ts";
import type { PingProgram } from "../probe/ping-program.ts";

/** What came back. `expired` is "time exceeded". `failed` is any other error, from a router or from this machine. */
type HopReply =
  | { kind: "echo" | "expired"; from: string }
  | { kind: "failed"; from: string | undefined; reason: string | undefined }
  | { kind: "none" };

interface HopPingOptions {
  /** Default: the system's own, which is enough to reach the address. */
  ttl?: number;
  /** Seconds. */
  timeout: number;
}

const SENDER = /from ([\da-f.:]*[\da-f](?:%[\w.-]+)?)/i;
const EXPIRED = /exceeded|expired/i;
const START_UP_MS = 500;

function ttlFlag(dialect: Dialect, address: string): string {
  if (dialect === "windows") return "-i";
  if (dialect === "inetutils") return "--ttl";
  if (dialect === "bsd") return isIP(address) === 6 ? "-h" : "-m";
  return "-t";
}

function readHopReply(output: string, address: string): HopReply {
  for (const line of output.split("\n")) {
    const result = readPingLine(line);
    if (!result || result.status === "timeout") continue;
    if (result.status === "ok") return { kind: "echo", from: address };
    const sender = SENDER.exec(line)?.[1] ?? "";
    const from = isIP(sender) ? sender : undefined;
    if (from !== undefined && EXPIRED.test(line)) return { kind: "expired", from };
    return { kind: "failed", from, reason: result.reason };
  }
  return { kind: "none" };
}

export async function pingHop(program: PingProgram, address: string, options: HopPingOptions): Promise<HopReply> {
  const { $, dialect } = program;
  const { ttl, timeout } = options;
  const command = pingCommand(dialect, { address, count: 1, interval: 1, timeout });
  if (ttl !== undefined) command.splice(1, 0, ttlFlag(dialect, address), String(ttl));
  const limitMs = Math.ceil(1000 * timeout) + START_UP_MS;
  const { stdall } = await $({ env: programEnv(), timeout: limitMs })`${command}`;
  return readHopReply(stdall, address);
}
