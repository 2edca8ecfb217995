// One DNS question, over UDP. Node's resolver is not used, since it drops an answer that takes over five seconds, or
// that comes after it has asked again.
import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { isIPv6 } from "node:net";
import type { DecodedPacket } from "dns-packet";
import { errorCode } from "../../../../text/errors.ts";
import { fallBack } from "../fall-back.ts";
import type { NameServer } from "./config.ts";

export type Family = 4 | 6;

/** A name's addresses, or the code of a failure, such as `ENOTFOUND`. */
export interface Answer {
  addresses: string[];
  /** For how many seconds they may be reused. */
  ttl: number;
  /** Set if there are no addresses. */
  code?: string;
}

interface QueryOptions {
  family: Family;
  servers: NameServer[];
  /** Seconds. It only sets the pace of asking again: the query goes on until `signal` ends it. */
  timeout: number;
  signal: AbortSignal;
}

interface Question {
  id: number;
  name: string;
  type: "A" | "AAAA";
}

const MAX_ID = 0x10000;
const RESPONSE_CODE_MASK = 0xf;
/** By response code, under the names that Node has for them. */
const FAILURE_CODES = ["ENODATA", "EFORMERR", "ESERVFAIL", "ENOTFOUND", "ENOTIMP", "EREFUSED"];
/** These say something about the name, so another server would say the same. */
const FINAL_CODES = ["ENODATA", "ENOTFOUND", "ETRUNCATED"];
const MIN_TRIES = 3;
const MAX_HEAD_START_MS = 2000;

export function noAnswer(code: string): Answer {
  return { addresses: [], ttl: 0, code };
}

function answerIn(packet: DecodedPacket, type: Question["type"]): Answer {
  const addresses: string[] = [];
  let ttl = Infinity;
  for (const record of packet.answers ?? []) {
    if (record.type !== "CNAME" && record.type !== type) continue;
    ttl = Math.min(ttl, record.ttl ?? 0);
    if (record.type === "A" || record.type === "AAAA") addresses.push(record.data);
  }
  if (addresses.length > 0) return { addresses, ttl };
  if (packet.flag_tc) return noAnswer("ETRUNCATED");
  const responseCode = (packet.flags ?? 0) & RESPONSE_CODE_MASK;
  return noAnswer(FAILURE_CODES[responseCode] ?? "EBADRESP");
}

async function ask({ address, port }: NameServer, { id, name, type }: Question, signal: AbortSignal): Promise<Answer> {
  const { decode, encode, RECURSION_DESIRED } = (await import("dns-packet")).default;
  if (signal.aborted) return noAnswer("ETIMEOUT");
  const request = encode({ type: "query", id, flags: RECURSION_DESIRED, questions: [{ name, type }] });
  const socket = createSocket({ type: isIPv6(address) ? "udp6" : "udp4", signal });

  return new Promise((resolve) => {
    function onError(error: unknown): void {
      if (error) resolve(noAnswer(errorCode(error) ?? "ECONNREFUSED"));
    }
    socket.on("error", onError);
    socket.on("close", () => resolve(noAnswer("ETIMEOUT")));
    socket.on("message", (message) => {
      try {
        const packet = decode(message);
        if (packet.id === id && packet.type === "response") resolve(answerIn(packet, type));
      } catch {
        resolve(noAnswer("EBADRESP"));
      }
    });
    // Only a connected socket hears that nothing listens on the port.
    socket.on("connect", () => socket.send(request, onError));
    socket.connect(port, address);
  });
}

function isFinal({ code }: Answer): boolean {
  return code === undefined || FINAL_CODES.includes(code);
}

/** Asks each server in turn while there is no answer. An answer to any of the tries counts, however late. */
export async function queryDns(name: string, { family, servers, timeout, signal }: QueryOptions): Promise<Answer> {
  const question: Question = { id: randomInt(MAX_ID), name, type: family === 4 ? "A" : "AAAA" };
  const tries = Math.max(MIN_TRIES, servers.length);
  const failed = new Set<NameServer>();

  function* serversToAsk(): Generator<NameServer> {
    for (let index = 0; index < tries; index++) {
      const server = servers[index % servers.length];
      if (server && !failed.has(server)) yield server;
    }
  }

  async function attempt(server: NameServer): Promise<Answer> {
    const answer = await ask(server, question, signal);
    if (!isFinal(answer)) failed.add(server);
    return answer;
  }

  const headStartMs = Math.min(MAX_HEAD_START_MS, (1000 * timeout) / tries);
  const [answer] = await fallBack(serversToAsk(), attempt, { isFinal, headStartMs });
  return answer ?? noAnswer("ENOSERVER");
}
