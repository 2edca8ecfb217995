// Chooses between a socket and TCP, as the `mariadb` client does with the same option file.
import { statIfPossible } from "../../fs/stat.ts";
import { UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import type { OptionFileSettings } from "./option-file.ts";

/** Where a server listens. */
export interface DbAddress {
  /** The name or address to reach over TCP. */
  host: string;
  /** The TCP port. */
  port: number;
  /** The path of a Unix socket, which is used in place of `host` and `port`. */
  socket: string | undefined;
}

const DEFAULT_PORT = 3306;
const HIGHEST_PORT = 65535;
const USUAL_SOCKETS = ["/run/mysqld/mysqld.sock", "/var/lib/mysql/mysql.sock", "/tmp/mysql.sock"];

function parsePort(text = "0"): number {
  if (!/^\d+$/.test(text) || Number(text) > HIGHEST_PORT) {
    throw new UsageError(`in the option file, port cannot be ${quote(text)}`);
  }
  // To the client programs, 0 means the default.
  return Number(text) || DEFAULT_PORT;
}

/** Undefined if the file asks for TCP, names another host, or leaves the choice open when there is no socket. */
function socketInFile(file: OptionFileSettings, host: string): string | undefined {
  const protocol = file.get("protocol")?.toLowerCase();
  if (protocol === "tcp") return undefined;
  if (protocol && protocol !== "socket") {
    throw new UsageError(`in the option file, protocol is either tcp or socket, not ${quote(protocol)}`);
  }
  if (host !== "localhost") return undefined;
  const socket = file.get("socket") || USUAL_SOCKETS.find((path) => statIfPossible(path));
  if (protocol && !socket) throw new UsageError("the option file has protocol=socket, but names no socket");
  return socket;
}

/** What the URL says comes first. A host in it means TCP, even if it is `localhost`. */
export function resolveAddress(
  url: { host?: string; port?: string; socket?: string },
  file: OptionFileSettings,
): DbAddress {
  if (url.socket === "") throw new UsageError("in the URL, socket needs a path");
  const namedHost = url.host ?? (file.get("host") || "localhost");
  // An IPv6 address is in brackets in a URL.
  const host = namedHost.replace(/^\[|\]$/g, "");
  return {
    host,
    port: parsePort(url.port ?? file.get("port")),
    socket: url.socket ?? (url.host ? undefined : socketInFile(file, host)),
  };
}
