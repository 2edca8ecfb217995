// "toolshed/client". It imports nothing, and `callAction` uses nothing outside itself, so the page can inline it.

/**
 * The ways in which a call can end. The names are DWCF's.
 *
 * - `Success`: `Result` is `Success`.
 * - `ResultNotSuccessful`: `Result` is other text, which is the `message`.
 * - `ErrorReceiving`: there was no reply, or an error status with no `Result`.
 * - `InvalidResponse`: the reply is not JSON.
 * - `ErrorDecoding`: it is JSON with no text in `Result`.
 * - `RequestIgnored`: a call with the same `name` is still running, so this one was not sent.
 */
export type Outcome =
  "Success" | "ErrorReceiving" | "InvalidResponse" | "ErrorDecoding" | "ResultNotSuccessful" | "RequestIgnored";

/** The options of `callAction`. */
export interface CallOptions {
  /** The server. In a browser the default is the page's own directory. */
  url?: string;
  /** The bearer token. */
  token?: string;
  /** While a call with this name is running, another with the same name is dropped. */
  name?: string;
  /** Gives up waiting, with `ErrorReceiving`. The action may still run. */
  signal?: AbortSignal;
}

/** How a call ended. */
export interface CallResult {
  /** `InvalidResponse`: the reply is not JSON. `ErrorDecoding`: it is JSON with no text in `Result`. */
  outcome: Outcome;
  /** The reply's `Result`, or what went wrong. */
  message: string;
  /** The HTTP status, if there was a reply. */
  status?: number;
  /** The whole reply, if it has a `Result`. */
  data?: {
    Result: string;
    Errors?: { VariableName: string; ConstraintName: string; ErrorString: string }[];
    [key: string]: unknown;
  };
}

/**
 * Calls an action of `toolshed serve`. It never rejects: the `outcome` says how it went.
 *
 * @example
 * const { outcome, message } = await callAction("Restart", { unit: "nginx" }, { url: "http://127.0.0.1:8080", token });
 */
export async function callAction(action: string, vars: object = {}, options: CallOptions = {}): Promise<CallResult> {
  const { url = ".", token, name, signal } = options;
  const self = callAction as { running?: Set<string> };
  self.running ??= new Set();
  if (name !== undefined && self.running.has(name)) {
    return { outcome: "RequestIgnored", message: "The same request is still running" };
  }

  let response: Response;
  let text: string;
  if (name !== undefined) self.running.add(name);
  try {
    const headers = new Headers({ "content-type": "application/json" });
    if (token !== undefined) headers.set("authorization", `Bearer ${token}`);
    response = await fetch(url, { method: "POST", headers, body: JSON.stringify({ ...vars, Action: action }), signal });
    text = await response.text();
  } catch {
    // The error is not passed on, since it may quote the token.
    return { outcome: "ErrorReceiving", message: `No reply was received from ${url}` };
  } finally {
    if (name !== undefined) self.running.delete(name);
  }

  const { ok, status } = response;
  const unreadable = (outcome: Outcome, message: string): CallResult => {
    return ok ? { outcome, message, status } : { outcome: "ErrorReceiving", message: `HTTP ${status}`, status };
  };
  let data: CallResult["data"] | null;
  try {
    data = JSON.parse(text) as CallResult["data"] | null;
  } catch {
    return unreadable("InvalidResponse", "The reply is not JSON");
  }
  if (typeof data?.Result !== "string") return unreadable("ErrorDecoding", "The reply has no Result");
  const outcome = ok && data.Result === "Success" ? "Success" : "ResultNotSuccessful";
  return { outcome, message: data.Result, status, data };
}
