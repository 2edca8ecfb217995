import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { PingProgram } from "../probe/ping-program.ts";
import { isPrivateAddress } from "../probe/scope.ts";
import { traceHops, type Path } from "./path.ts";
import { gatewayFor, onLinkMatcher, sourceAddressFor } from "./routes.ts";

interface PathFinderOptions {
  program: PingProgram;
  /** From the last run, which matters most when this one starts during an outage. */
  path: Path | undefined;
  /** The addresses of the targets, as far as they are known. It is read again for every search. */
  addresses: ReadonlyMap<string, string>;
}

const CHECK_ROUTE_EVERY_MS = 2000;
const TRACE_EVERY_MS = 30_000;
/** The pause between traces while a hop is silent, since it may have been replaced. */
const RETRACE_MS = 4000;

/** A public address is the best sign of the way out. */
function chooseDestination(addresses: string[], current: string | undefined): string | undefined {
  const isOnLink = onLinkMatcher();
  const routed = addresses.filter((address) => !isOnLink(address));
  const publicOnes = routed.filter((address) => !isPrivateAddress(address));
  const candidates = publicOnes.length > 0 ? publicOnes : routed;
  return candidates.find((address) => address === current) ?? candidates[0];
}

/** Keeps track of the gateway and the hop after it. A hop that falls silent is kept, until another takes its place. */
export class PathFinder {
  /** Undefined until the first search has ended. */
  path: Path | undefined;
  /** Called when the path has changed, with what it was. */
  onChange: ((path: Path, previous: Path | undefined) => void) | undefined;
  readonly #options: PathFinderOptions;
  readonly #offPath = new Map<string, boolean>();
  #lastTraceAt = -Infinity;
  #needsRetrace = false;

  constructor(options: PathFinderOptions) {
    this.#options = options;
    this.path = options.path;
  }

  /** Asks for a trace soon, because a hop has not answered as it should. */
  requestRetrace(): void {
    this.#needsRetrace = true;
  }

  async keepUpdating(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.update();
      await sleep(CHECK_ROUTE_EVERY_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  async update(): Promise<void> {
    const { program, addresses } = this.#options;
    const old = this.path ?? {};
    const destination = chooseDestination([...addresses.values()], old.destination);
    const source = destination === undefined ? undefined : await sourceAddressFor(destination);
    if (destination === undefined || source === undefined) {
      this.#setPath(old);
      return;
    }

    const via = await gatewayFor(program, destination);
    // Our IPv6 address changes by itself, for privacy, so it counts only where no gateway is named.
    const isSameRoute = via === old.via && (via !== undefined || source === old.source);
    const pauseMs = this.#needsRetrace ? RETRACE_MS : TRACE_EVERY_MS;
    if (isSameRoute && source === old.source && performance.now() - this.#lastTraceAt < pauseMs) return;

    this.#lastTraceAt = performance.now();
    const found = await traceHops(program, { destination, via });
    const kept = isSameRoute ? old : {};
    this.#needsRetrace = false;
    this.#setPath({
      destination,
      source,
      via,
      gateway: found.gateway ?? kept.gateway,
      nextHop: found.nextHop ?? kept.nextHop,
    });
  }

  /** Whether an address is reached some other way than through the hops, which then say nothing about it. */
  async isOffPath(address: string): Promise<boolean> {
    const { destination, source } = this.path ?? {};
    if (destination === undefined) return false;
    const known = this.#offPath.get(address);
    if (known !== undefined) return known;

    const isInternal = isPrivateAddress(address) && !isPrivateAddress(destination);
    let isOffPath = isInternal || isIP(address) !== isIP(destination) || onLinkMatcher()(address);
    if (!isOffPath) {
      const itsSource = await sourceAddressFor(address);
      // With no route at all, nothing is learnt.
      if (itsSource === undefined) return false;
      isOffPath = itsSource !== source;
    }
    this.#offPath.set(address, isOffPath);
    return isOffPath;
  }

  #setPath(found: Path): void {
    // As it would be saved, without the keys that are undefined.
    const path = JSON.parse(JSON.stringify(found)) as Path;
    const previous = this.path;
    if (isDeepStrictEqual(path, previous)) return;
    this.path = path;
    this.#offPath.clear();
    this.onChange?.(path, previous);
  }
}
