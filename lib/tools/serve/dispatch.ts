// From a request to its reply: the token first, then the variables, the checks and the action.
import type { IncomingMessage } from "node:http";
import type { Gate } from "./auth.ts";
import { HttpError, replyFor, type Reply } from "./reply.ts";
import { newInput, parseBody, parseCookies, parseForm, readBody, type Input } from "./request.ts";
import type { Runner } from "./runner.ts";
import type { VarsError } from "./vars/check.ts";

/** What is known of a request so far, for its reply and its line in the log. */
export interface Exchange {
  address: string;
  method: string;
  /** Set only if there is an action of that name. */
  name?: string;
  runner?: Runner;
  vars?: Record<string, unknown>;
  callback?: string;
  /** It comes from DWCF's own client, which cannot read a reply whose status is an error. */
  isFromDwcf?: boolean;
  /** What the action threw. */
  error?: unknown;
}

interface DispatchOptions {
  runners: Map<string, Runner>;
  gate: Gate;
  /** Take variables from cookies too. */
  cookies: boolean;
}

const CALLBACK = /^\w{1,100}$/;
const MAX_SHOWN_NAME = 100;

function asPhpJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("/", "\\/");
}

async function readInput(request: IncomingMessage, address: string, options: DispatchOptions): Promise<Input> {
  const { runners, gate } = options;
  const { url = "", headers } = request;
  const queryText = url.includes("?") ? url.slice(url.indexOf("?") + 1) : "";
  const signature = headers["x-hub-signature-256"];

  const signedName = typeof signature === "string" ? parseForm(queryText).Action : undefined;
  const secret = runners.get(signedName as string)?.action.hmacSecret;
  if (secret !== undefined) {
    const body = await readBody(request);
    gate.checkSignature(address, String(signature), { body, secret });
    // Only the body is signed, so nothing else may add a variable, and it may not name another action.
    return Object.assign(await parseBody(body, headers["content-type"]), { Action: signedName });
  }

  gate.checkToken(address, headers.authorization);
  const query = parseForm(queryText);
  return await parseBody(await readBody(request), headers["content-type"], query);
}

export async function dispatch(request: IncomingMessage, exchange: Exchange, options: DispatchOptions): Promise<Reply> {
  const input = await readInput(request, exchange.address, options);
  const { Action: name, callback } = input;
  if (callback !== undefined && !(typeof callback === "string" && CALLBACK.test(callback))) {
    throw new HttpError(400, "callback must be 1 to 100 letters, digits or underscores");
  }
  exchange.callback = callback;
  exchange.isFromDwcf = callback !== undefined || input.AJAX_SendTime !== undefined;

  if (name === undefined) throw new HttpError(404, "Invalid Action");
  const runner = options.runners.get(name as string);
  if (!runner) throw new HttpError(404, `Invalid Action: ${asPhpJson(name).slice(0, MAX_SHOWN_NAME)}`);
  exchange.name = name as string;
  exchange.runner = runner;
  const isAllowed = exchange.method === "POST" || (exchange.method === "GET" && runner.action.get);
  if (!isAllowed) throw new HttpError(405, "Call this action with POST");

  const hasCookies = options.cookies && request.headers["x-hub-signature-256"] === undefined;
  const all = hasCookies ? Object.assign(newInput(), parseCookies(request.headers.cookie), input) : input;
  exchange.vars = await runner.action.check(all);
  return replyFor(await runner.run(exchange.vars));
}

/** The reply for anything that was thrown. It shows nothing of an error that was not meant for the caller. */
export function failureReply(error: unknown, exchange: Exchange): Reply {
  if (error instanceof HttpError) return { status: error.status, body: { Result: error.message } };
  // By name, since the file of actions has its own copy of the class.
  if (error instanceof Error && error.name === "VarsError") {
    return { status: 400, body: { Result: error.message, Errors: (error as VarsError).errors } };
  }
  exchange.error = error ?? "it threw nothing";
  return { status: 500, body: { Result: "The action failed. The server's log says why" } };
}
