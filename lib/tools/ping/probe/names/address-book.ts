import { isIP } from "node:net";
import type { Answer, Family } from "./query.ts";
import { resolveHost } from "./resolve.ts";

interface AddressBookOptions {
  /** Seconds to wait for a lookup. */
  timeout: number;
  /** Only this family. Default: both. */
  family?: Family;
  /** The name is made up to test DNS, so it is asked for every time, and of DNS alone. */
  isTemplate?: boolean;
  /** From an earlier run. */
  lastAddress?: string;
}

/** IP addresses to try, in order. Later ones may be looked up only when they are asked for. */
export type Addresses = Iterable<string> | AsyncIterable<string>;

/** Addresses, or the code of a lookup that failed. */
type Lookup = { addresses: Addresses; code?: undefined } | { code: string };

/** An answer is reused for its TTL, but no longer than this, so that a dead resolver soon shows. */
const MAX_REUSE_SECONDS = 5;
const MAX_ADDRESSES_PER_FAMILY = 3;
/** The second family is only a fallback, and must not hold a probe up for long. */
const MAX_FALLBACK_LOOKUP_SECONDS = 1;

function otherFamily(family: Family): Family {
  return family === 4 ? 6 : 4;
}

/** Finds the addresses of one target. The one that answered last comes first, which keeps its times comparable. */
export class AddressBook {
  /** The address that answered last or, until one has, the one that was found first. */
  lastAddress: string | undefined;
  readonly #options: AddressBookOptions;
  readonly #cache = new Map<Family, { answer: Answer; expiresAt: number }>();

  constructor(options: AddressBookOptions) {
    const { lastAddress = "", family } = options;
    this.#options = options;
    const lastFamily = isIP(lastAddress);
    const isAllowed = family === undefined || family === lastFamily;
    if (lastFamily !== 0 && isAllowed) this.lastAddress = lastAddress;
  }

  async find(hostname: string): Promise<Lookup> {
    if (isIP(hostname)) return { addresses: [hostname] };
    const { timeout, family: onlyFamily } = this.#options;
    const family = onlyFamily ?? (isIP(this.lastAddress ?? "") === 6 ? 6 : 4);
    const fallbackFamily = onlyFamily === undefined ? otherFamily(family) : undefined;

    const startedAt = performance.now();
    const answer = await this.#resolve(hostname, family, timeout);
    if (answer.code === "ENODATA" && fallbackFamily !== undefined) {
      const secondsLeft = timeout - (performance.now() - startedAt) / 1000;
      const other = await this.#resolve(hostname, fallbackFamily, Math.max(0, secondsLeft));
      return other.code === undefined ? { addresses: this.#inOrder(other) } : { code: other.code };
    }
    if (answer.code !== undefined) return { code: answer.code };
    return { addresses: this.#withFallback(this.#inOrder(answer), hostname, fallbackFamily) };
  }

  /** The other family is asked for only when it is needed, or every name would take two queries. */
  async *#withFallback(addresses: string[], hostname: string, family: Family | undefined): AsyncGenerator<string> {
    yield* addresses;
    if (family === undefined) return;
    const timeout = Math.min(this.#options.timeout, MAX_FALLBACK_LOOKUP_SECONDS);
    const other = await this.#resolve(hostname, family, timeout);
    yield* other.addresses.slice(0, MAX_ADDRESSES_PER_FAMILY);
  }

  #inOrder({ addresses }: Answer): string[] {
    const last = addresses.filter((address) => address === this.lastAddress);
    const others = addresses.filter((address) => address !== this.lastAddress);
    const ordered = [...last, ...others].slice(0, MAX_ADDRESSES_PER_FAMILY);
    this.lastAddress = ordered[0];
    return ordered;
  }

  async #resolve(hostname: string, family: Family, timeout: number): Promise<Answer> {
    const cached = this.#cache.get(family);
    const askedAt = performance.now();
    if (cached && askedAt < cached.expiresAt) return cached.answer;
    const { isTemplate } = this.#options;
    const answer = await resolveHost(hostname, { family, timeout, dnsOnly: isTemplate });
    const reuseSeconds = isTemplate ? 0 : Math.min(answer.ttl, MAX_REUSE_SECONDS);
    this.#cache.set(family, { answer, expiresAt: askedAt + 1000 * reuseSeconds });
    return answer;
  }
}
