// From a request to its reply: the token first, then the variables, the checks and the action.
import type { IncomingMessage } from "node:http";
import { setImmediate } from "node:timers/promises";
import type { Gate } from "./auth.ts";
import { HttpError, replyFor, type Reply } from "./reply.ts";
import {
  isJsonType,
  newInput,
  parseBody,
  parseCookies,
  parseQuery,
  readBody,
  tryParseJson,
  type Input,
} from "./request.ts";
import { unmetCondition } from "./vars/when.ts";
import type { Runner } from "./runner.ts";
import type { VarError, VarsError } from "./vars/check.ts";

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
  /** Why it was refused or ignored, in words that hold no value of the request's. */
  reason?: string;
  /** The variables that failed their checks. */
  refused?: VarError[];
  /** The text with which the action itself refused. */
  refusal?: string;
}

interface DispatchOptions {
  runners: Map<string, Runner>;
  gate: Gate;
  /** Take variables from cookies too. */
  cookies: boolean;
  /** Logs the start and the end of a call that has been answered already. */
  onBackground: (exchange: Exchange, status: number | "started", ms: number) => void;
}

interface Received {
  name: unknown;
  input: Input;
  /** Where DWCF's client would have put its own variables. Empty for other people's programs. */
  dwcf: Input;
  isWebhook: boolean;
}

const CALLBACK = /^\w{1,100}$/;
const MAX_SHOWN_NAME = 100;

function asPhpJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("/", "\\/");
}

/** GitHub's other format is a form whose `payload` is the JSON. */
function variablesIn(body: Input): Input {
  return body.payload === undefined ? body : Object.assign(newInput(), tryParseJson(body.payload), body);
}

async function receive(request: IncomingMessage, exchange: Exchange, options: DispatchOptions): Promise<Received> {
  const { runners, gate } = options;
  const { url = "", headers } = request;
  const contentType = headers["content-type"];
  const signature = headers["x-hub-signature-256"];
  const query = parseQuery(url);
  const named = runners.get(query.Action as string);
  if (named) exchange.name = query.Action as string;

  const secret = named?.action.hmacSecret;
  if (signature !== undefined && secret !== undefined) {
    const bytes = await readBody(request);
    gate.checkSignature(exchange.address, String(signature), { body: bytes, secret });
    // Only the body is signed, so nothing else may add a variable, and it may not name another action.
    const input = variablesIn(await parseBody(bytes, contentType, { takesAnyJson: true }));
    return { name: query.Action, input, dwcf: {}, isWebhook: true };
  }

  const opened = gate.checkToken(exchange.address, headers);
  const isWebhook = opened !== "all";
  const body = await parseBody(await readBody(request), contentType, { takesAnyJson: isWebhook });
  const input = Object.assign(newInput(), query, variablesIn(body));
  // DWCF's client never sends JSON, where `callback` would be the sender's own key.
  const dwcf = isJsonType(contentType) ? query : { ...query, ...body };
  if (!isWebhook) return { name: body.Action ?? query.Action, input, dwcf, isWebhook };

  const name = query.Action ?? body.Action;
  if (!opened.includes(name as string)) throw new HttpError(401, "The token is not this action's. Add ?Action=NAME");
  return { name, input, dwcf: {}, isWebhook };
}

function readDwcfVariables({ callback, AJAX_SendTime }: Input, exchange: Exchange): void {
  if (callback !== undefined && !(typeof callback === "string" && CALLBACK.test(callback))) {
    throw new HttpError(400, "callback must be 1 to 100 letters, digits or underscores");
  }
  exchange.callback = callback;
  exchange.isFromDwcf = callback !== undefined || AJAX_SendTime !== undefined;
}

function findRunner(name: unknown, exchange: Exchange, runners: Map<string, Runner>): Runner {
  if (name === undefined) throw new HttpError(404, "Invalid Action");
  const runner = runners.get(name as string);
  exchange.name = runner && (name as string);
  exchange.runner = runner;
  if (!runner) throw new HttpError(404, `Invalid Action: ${asPhpJson(name).slice(0, MAX_SHOWN_NAME)}`);
  const isAllowed = exchange.method === "POST" || (exchange.method === "GET" && runner.action.get);
  if (!isAllowed) throw new HttpError(405, "Call this action with POST");
  return runner;
}

function resultReply(returned: unknown, exchange: Exchange): Reply {
  const reply = replyFor(returned);
  if (reply.status !== 200) exchange.refusal = reply.body.Result;
  return reply;
}

/** `turn` is from the runner. The exchange is this call's own copy. */
async function runInBackground(turn: unknown, exchange: Exchange, { onBackground }: DispatchOptions): Promise<void> {
  let started = performance.now();
  let reply: Reply;
  try {
    await turn;
    // The 202 goes out first.
    await setImmediate();
    started = performance.now();
    onBackground(exchange, "started", 0);
    reply = resultReply(await exchange.runner!.run(exchange.vars!), exchange);
  } catch (error) {
    reply = failureReply(error, exchange);
  }
  onBackground(exchange, reply.status, performance.now() - started);
}

export async function dispatch(request: IncomingMessage, exchange: Exchange, options: DispatchOptions): Promise<Reply> {
  const { headers } = request;
  const { name, input, dwcf, isWebhook } = await receive(request, exchange, options);
  readDwcfVariables(dwcf, exchange);
  const runner = findRunner(name, exchange, options.runners);
  const { action } = runner;

  const all = options.cookies && !isWebhook ? Object.assign(newInput(), parseCookies(headers.cookie), input) : input;
  const unmet = unmetCondition(action.when, { input: all, headers });
  if (unmet !== undefined) {
    exchange.reason = `Ignored, since ${unmet} does not match`;
    return { status: 200, body: { Result: "Ignored" } };
  }

  exchange.vars = await action.check(all, headers);
  const turn = runner.takeTurn();
  if (action.background) {
    void runInBackground(turn, { ...exchange }, options);
    return { status: 202, body: { Queued: true, Result: "Success" } };
  }
  if (turn) await turn;
  return resultReply(await runner.run(exchange.vars), exchange);
}

/** The reply for anything that was thrown. It shows nothing of an error that was not meant for the caller. */
export function failureReply(error: unknown, exchange: Exchange): Reply {
  if (error instanceof HttpError) {
    exchange.reason = error.message;
    return { status: error.status, body: { Result: error.message } };
  }
  // By name, since the file of actions has its own copy of the class.
  if (error instanceof Error && error.name === "VarsError") {
    exchange.refused = (error as VarsError).errors;
    return { status: 400, body: { Result: error.message, Errors: exchange.refused } };
  }
  exchange.error = error ?? "it threw nothing";
  return { status: 500, body: { Result: "The action failed. The server's log says why" } };
}
