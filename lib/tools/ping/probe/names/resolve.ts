// Names are looked up by DNS queries of our own. `dns.lookup` cannot be cancelled, and a dead resolver would soon
// fill the few threads that it shares with file I/O.
import { lookup } from "node:dns/promises";
import { setMaxListeners } from "node:events";
import { isIP } from "node:net";
import { errorCode } from "../../../../text/errors.ts";
import { fromHostsFile, readDnsConfig } from "./config.ts";
import { noAnswer, queryDns, type Answer, type Family } from "./query.ts";

interface ResolveOptions {
  family: Family;
  /** Seconds. */
  timeout: number;
  /** Do not fall back on the system's resolver, as for a name that is made up to test DNS. */
  dnsOnly?: boolean;
}

/** After one of these, the next search domain or the system may still know the name. */
const TRY_ELSEWHERE = ["ENOTFOUND", "ENODATA", "ESERVFAIL", "EREFUSED", "ETRUNCATED"];

function answerOfFamily(all: string[], family: Family, ttl: number): Answer {
  const addresses = all.filter((address) => isIP(address) === family);
  return addresses.length > 0 ? { addresses, ttl } : noAnswer("ENODATA");
}

/** The lookups in progress. Each name has only one at a time, so that they cannot pile up. */
const systemLookups = new Map<string, Promise<string[]>>();

/** Some names, such as mDNS ones, are known only to the system. */
async function fromSystem(hostname: string, family: Family): Promise<Answer> {
  let inProgress = systemLookups.get(hostname);
  if (!inProgress) {
    inProgress = lookup(hostname, { all: true })
      .then((answers) => answers.map(({ address }) => address))
      .finally(() => systemLookups.delete(hostname));
    systemLookups.set(hostname, inProgress);
  }
  try {
    return answerOfFamily(await inProgress, family, 0);
  } catch (error) {
    return noAnswer(errorCode(error) ?? "ENOTFOUND");
  }
}

async function findAddresses(hostname: string, options: ResolveOptions, signal: AbortSignal): Promise<Answer> {
  const { family, timeout, dnsOnly } = options;
  const listed = fromHostsFile(hostname);
  if (listed.length > 0) return answerOfFamily(listed, family, Infinity);
  const { servers, searchDomains } = readDnsConfig();
  const query = { family, servers, timeout, signal };
  if (dnsOnly) return queryDns(hostname, query);
  if (hostname.endsWith(".local")) return fromSystem(hostname, family);

  const fullNames = hostname.includes(".") ? [hostname] : searchDomains.map((domain) => `${hostname}.${domain}`);
  const failures: Answer[] = [];
  for (const name of fullNames) {
    const answer = await queryDns(name, query);
    if (answer.code === undefined || !TRY_ELSEWHERE.includes(answer.code)) return answer;
    failures.push(answer);
  }
  const hasOtherFamily = failures.find(({ code }) => code === "ENODATA");
  const serverFailure = failures.find(({ code }) => code === "ESERVFAIL" || code === "EREFUSED");
  return hasOtherFamily ?? serverFailure ?? fromSystem(hostname, family);
}

/** A name's addresses of one family. It never throws: a failure has a code such as `ENOTFOUND` or `ETIMEOUT`. */
export async function resolveHost(hostname: string, options: ResolveOptions): Promise<Answer> {
  const finished = new AbortController();
  // Every query of a long search list listens to it.
  setMaxListeners(0, finished.signal);
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise<Answer>((resolve) => {
    timer = setTimeout(() => resolve(noAnswer("ETIMEOUT")), 1000 * options.timeout);
  });
  try {
    return await Promise.race([findAddresses(hostname, options, finished.signal), timedOut]);
  } finally {
    clearTimeout(timer);
    finished.abort();
  }
}
