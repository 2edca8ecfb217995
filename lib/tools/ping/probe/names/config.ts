// The system's settings for names. They are read afresh each time, since they change when the network does.
import { Resolver } from "node:dns";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { withoutBrackets } from "../target.ts";

export interface NameServer {
  address: string;
  port: number;
}

interface DnsConfig {
  servers: NameServer[];
  searchDomains: string[];
}

const HOSTS_FILE = process.platform === "win32" ? `${process.env.SystemRoot}/System32/drivers/etc/hosts` : "/etc/hosts";
const SEARCH_LINE = /^(?:search|domain)[ \t]+([^#;\n]*)/gm;
const SERVER_LINE = /^nameserver[ \t]+([^\s#;]+)/gm;
const DNS_PORT = 53;

/** Empty if the file cannot be read. */
function readConfig(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Node gives `192.0.2.1`, or with another port, `192.0.2.1:5353` or `[::1]:5353`. */
function parseServer(text: string): NameServer {
  if (isIP(text)) return { address: text, port: DNS_PORT };
  const colon = text.lastIndexOf(":");
  return { address: withoutBrackets(text.slice(0, colon)), port: Number(text.slice(colon + 1)) };
}

export function readDnsConfig(): DnsConfig {
  const text = readConfig("/etc/resolv.conf");
  const domains = [...text.matchAll(SEARCH_LINE)].at(-1)?.[1] ?? "";
  // The file comes first, because Node drops the interface from `fe80::1%eth0`. Windows has no such file.
  const listed = [...text.matchAll(SERVER_LINE)].map((match) => match[1] ?? "").filter((address) => isIP(address));
  const servers = listed.length > 0 ? listed : new Resolver().getServers();
  return { servers: servers.map(parseServer), searchDomains: domains.match(/\w\S*/g) ?? [] };
}

/** The addresses that the hosts file has for a name, which must be in lower case. */
export function fromHostsFile(hostname: string): string[] {
  const text = readConfig(HOSTS_FILE).toLowerCase();
  if (!text.includes(hostname)) return [];
  const addresses: string[] = [];
  for (const line of text.split("\n")) {
    const entry = line.replace(/#.*/, "").trim();
    const [address = "", ...names] = entry.split(/\s+/);
    if (names.includes(hostname) && isIP(address)) addresses.push(address);
  }
  return addresses;
}
