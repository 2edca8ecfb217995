import { createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { fileLines } from "../../fs/input.ts";
import { UsageError } from "../../text/errors.ts";
import type { Action } from "./action.ts";
import { HttpError } from "./reply.ts";

const MAX_FAILURES = 10;
const FAILURE_WINDOW_MS = 60_000;

/** From a file, or else from `fallback`. Throws a `UsageError` if there is none. */
export async function readToken(file: string | undefined, fallback = ""): Promise<string> {
  const token = (file === undefined ? fallback : (await fileLines(file)).join("\n")).trim();
  const hint = "Make one with: openssl rand -hex 32. Put it in TOOLSHED_TOKEN, or in a file for --token-file";
  if (token === "") throw new UsageError("there is no token, so nothing is served", { hint });
  if (!/^[!-~]+$/.test(token)) throw new UsageError("a token must be one word of printable ASCII", { hint });
  return token;
}

/** It takes the same time whatever `given` has in common with the secret, its length included. */
function isSecret(given: string, secret: Buffer): boolean {
  const bytes = Buffer.from(given, "latin1");
  const hasSameLength = bytes.length === secret.length;
  return timingSafeEqual(hasSameLength ? bytes : secret, secret) && hasSameLength;
}

function bearerToken({ authorization = "" }: IncomingHttpHeaders): string {
  return /^Bearer +(.+)$/i.exec(authorization)?.[1] ?? "";
}

/** The places where senders put a secret, each with a character for each byte. */
function sendersTokens(headers: IncomingHttpHeaders): string[] {
  const basic = /^Basic +(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
  const password = /:(.*)/s.exec(Buffer.from(basic, "base64").toString("latin1"))?.[1] ?? "";
  return [bearerToken(headers), String(headers["x-gitlab-token"] ?? ""), password];
}

/** Checks tokens and signatures, and shuts out an address that keeps getting them wrong. */
export class Gate {
  readonly #token: Buffer;
  readonly #ownTokens: [name: string, token: Buffer][];
  /** By address. It is emptied every minute, which also bounds its size. */
  readonly #failures = new Map<string, number>();
  #emptyAt = 0;

  constructor(token: string, actions: Map<string, Action>) {
    this.#token = Buffer.from(token);
    this.#ownTokens = [...actions].flatMap(([name, action]) =>
      action.token ? [[name, Buffer.from(action.token)]] : [],
    );
  }

  /** Returns `all` for the server's token, and otherwise the names of the actions whose own token was sent. */
  checkToken(address: string, headers: IncomingHttpHeaders): "all" | string[] {
    // This is not counted as a guess. Any web page could send it, and so lock the admin out.
    if (headers.authorization === undefined && headers["x-gitlab-token"] === undefined) {
      throw new HttpError(401, "Send the token in an Authorization: Bearer header");
    }
    const opened = isSecret(bearerToken(headers), this.#token) ? "all" : this.#openedBy(sendersTokens(headers));
    this.#judge(address, opened.length > 0, "The token is wrong");
    return opened;
  }

  checkSignature(address: string, signature: string, { body, secret }: { body: Buffer; secret: string }): void {
    const expected = `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`;
    // Counted apart, so that someone's stale token does not shut a webhook out.
    this.#judge(`${address} signature`, isSecret(signature, Buffer.from(expected)), "The signature is wrong");
  }

  #openedBy(tokens: string[]): string[] {
    return this.#ownTokens.filter(([, own]) => tokens.some((token) => isSecret(token, own))).map(([name]) => name);
  }

  #judge(address: string, isRight: boolean, message: string): void {
    if (this.#failures.size > 0 && performance.now() >= this.#emptyAt) this.#failures.clear();
    const failures = this.#failures.get(address) ?? 0;
    // Even the right one is refused, or guessing could go on.
    if (failures >= MAX_FAILURES) throw new HttpError(429, "Too many failed log-ins. Try again in a minute");
    if (isRight) return;
    if (this.#failures.size === 0) this.#emptyAt = performance.now() + FAILURE_WINDOW_MS;
    this.#failures.set(address, failures + 1);
    throw new HttpError(401, message);
  }
}
