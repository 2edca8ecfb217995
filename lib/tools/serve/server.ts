import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { isIP, type AddressInfo } from "node:net";
import { finished } from "node:stream";
import { reasonFor, UsageError } from "../../text/errors.ts";
import type { Action } from "./action.ts";
import { Gate } from "./auth.ts";
import { dispatch, failureReply, type Exchange } from "./dispatch.ts";
import { describeActions, page } from "./page/page.ts";
import { HttpError, type Reply } from "./reply.ts";
import { Runner, type Call } from "./runner.ts";

export interface LogEvent {
  exchange: Exchange;
  status: number | "started";
  ms: number;
  isBackground?: true;
}

interface ServeOptions {
  host: string;
  port: number;
  token: string;
  /** The origins whose pages may call it. */
  cors: readonly string[];
  cookies: boolean;
  /** Take the caller's address from `X-Forwarded-For`. */
  behindProxy: boolean;
  newCall: () => Call;
  onListening: (address: AddressInfo) => void;
  /** Called once for each request, with its real status, and at the start and the end of a background call. */
  onEvent: (event: LogEvent) => void;
  /** Stops the server, once the running actions have finished. */
  signal: AbortSignal;
}

const TIME_LIMITS_MS = { headersTimeout: 10_000, requestTimeout: 30_000, connectionsCheckingInterval: 1000 };
const MAX_CONNECTIONS = 500;
const LAST_REPLIES_MS = 1000;
const SPEC_PATH = "/actions.json";
const NAMES_ACTION = /[?&]Action=/;

const HEADERS_BY_STATUS: Record<number, Record<string, string>> = {
  // A caller that is refused keeps no connection open.
  401: { "www-authenticate": "Bearer", connection: "close" },
  405: { allow: "POST" },
  413: { connection: "close" },
  429: { connection: "close" },
};
const ALLOWED_HEADERS = "authorization, content-type, x-requested-with";

function send(response: ServerResponse, status: number, text: string, type: string): void {
  const length = Buffer.byteLength(text);
  const headers = {
    "content-type": type,
    "content-length": length,
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
  };
  response.writeHead(status, headers);
  if (response.req.complete) {
    response.end(text);
    return;
  }
  // Closing on a client that is still sending resets the connection, and loses the reply. `requestTimeout` ends the wait.
  response.write(text);
  finished(response.req.resume(), () => response.end());
}

/** The proxy adds the last address. Any before it are only the caller's word. */
function addressOf({ headers, socket }: IncomingMessage, { behindProxy }: ServeOptions): string {
  const forwarded = behindProxy ? String(headers["x-forwarded-for"]).split(",").at(-1)!.trim() : "";
  return isIP(forwarded) ? forwarded : (socket.remoteAddress ?? "-");
}

function asJsonp(json: string, callback: string): string {
  // Old browsers take these two for line ends in a script.
  const escaped = json.replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
  return `${callback}(${escaped});`;
}

/** Throws, before anything is sent, if the body cannot be written as JSON. */
function sendReply(response: ServerResponse, { status, body }: Reply, { callback, isFromDwcf }: Exchange): void {
  const json = JSON.stringify(body);
  const type = callback === undefined ? "application/json; charset=utf-8" : "application/javascript; charset=utf-8";
  const text = callback === undefined ? json : asJsonp(json, callback);
  const sentStatus = isFromDwcf && status < 500 ? 200 : status;
  const moreHeaders = HEADERS_BY_STATUS[status];
  if (moreHeaders) response.setHeaders(new Headers(moreHeaders));
  send(response, sentStatus, text, type);
}

/** Serves the actions until `signal` is aborted. */
export async function serve(actions: Map<string, Action>, options: ServeOptions): Promise<void> {
  const { host, port, cors, cookies, newCall, onListening, onEvent, signal } = options;
  const runners = new Map([...actions].map(([name, action]) => [name, new Runner(action, newCall)]));
  const gate = new Gate(options.token, actions);
  const onBackground = (exchange: Exchange, status: LogEvent["status"], ms: number): void =>
    onEvent({ exchange, status, ms, isBackground: true });
  const { html, policy } = page();

  /** Resolves to the real status. */
  async function answer(request: IncomingMessage, response: ServerResponse, exchange: Exchange): Promise<number> {
    const { method, url = "", headers } = request;
    const path = url.split("?", 1)[0];
    const isTrustedOrigin = headers.origin !== undefined && cors.includes(headers.origin);
    if (isTrustedOrigin) response.setHeader("access-control-allow-origin", headers.origin!);
    // A browser sends no token with either of these.
    if (isTrustedOrigin && method === "OPTIONS") {
      send(response.setHeader("access-control-allow-headers", ALLOWED_HEADERS), 200, "", "text/plain");
      return 200;
    }
    if (path === "/" && (method === "GET" || method === "HEAD") && !NAMES_ACTION.test(url)) {
      send(response.setHeader("content-security-policy", policy), 200, html, "text/html; charset=utf-8");
      return 200;
    }

    let reply: Reply;
    try {
      if (path === SPEC_PATH && !NAMES_ACTION.test(url)) {
        if (gate.checkToken(exchange.address, headers) !== "all") throw new HttpError(401, "The token is wrong");
        reply = { status: 200, body: { Actions: describeActions(actions), Result: "Success" } };
      } else {
        reply = await dispatch(request, exchange, { runners, gate, cookies, onBackground });
      }
      sendReply(response, reply, exchange);
    } catch (error) {
      reply = failureReply(error, exchange);
      sendReply(response, reply, exchange);
    }
    return reply.status;
  }

  const server = createServer(TIME_LIMITS_MS, (request, response) => {
    const started = performance.now();
    const exchange: Exchange = { address: addressOf(request, options), method: request.method ?? "-" };
    void answer(request, response, exchange).then((status) =>
      onEvent({ exchange, status, ms: performance.now() - started }),
    );
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), "listening").catch((cause: unknown) => {
    throw new UsageError(`cannot listen on port ${port} of ${host}: ${reasonFor(cause)}`, { cause });
  });
  onListening(server.address() as AddressInfo);

  if (!signal.aborted) await once(signal, "abort");
  const closed = once(server.close(), "close");
  await Promise.all([...runners.values()].map((runner) => runner.finish()));
  // An idle or slow client must not keep the server from ending.
  setImmediate(() => server.closeIdleConnections());
  setTimeout(() => server.closeAllConnections(), LAST_REPLIES_MS).unref();
  await closed;
}
