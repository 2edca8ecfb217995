import type { IncomingMessage } from "node:http";
import { portOf, proxyFor, sendRequest, type RequestOptions } from "../../../net/http.ts";
import { ToolError } from "../../../text/errors.ts";
import { secureContextFor } from "./certificates.ts";
import { connectToAny } from "./connect.ts";
import { AddressBook } from "./names/address-book.ts";
import { withoutBrackets } from "./target.ts";

interface ReachOptions extends RequestOptions {
  /** Seconds for the lookup, and for the connection. */
  timeout: number;
  /** A file of certificates to trust. */
  ca?: string;
}

/** `sendRequest` for when the network may be down. It uses our own lookup, which cannot hang. */
export async function sendRequestToAny(
  url: string,
  { timeout, ca, ...request }: ReachOptions,
): Promise<IncomingMessage> {
  const parsed = new URL(url);
  const secureContext = parsed.protocol === "https:" ? await secureContextFor(ca) : undefined;
  // A proxy looks the name up itself.
  if (await proxyFor(parsed)) return sendRequest(url, { ...request, secureContext });

  const lookup = await new AddressBook({ timeout }).find(withoutBrackets(parsed.hostname));
  if (lookup.code !== undefined) throw new ToolError("the lookup failed", { code: lookup.code });
  const [connection] = await connectToAny(lookup.addresses, { port: portOf(parsed), timeout });
  if (!connection?.socket) throw connection?.error;
  const { socket } = connection;
  try {
    return await sendRequest(url, { ...request, socket, secureContext });
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
