// --locate: watches the gateway and the hop after it beside the targets, and gives each probe its role.
import { isIP } from "node:net";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { AddressBook } from "../probe/names/address-book.ts";
import { systemPing, type PingProgram } from "../probe/ping-program.ts";
import { DEFAULTS, type Probe, type Role } from "../probe/probe.ts";
import { endpointOf, hostnameOf } from "../probe/target.ts";
import { watchTargets, type WatchOptions, type WatchSchedule } from "../probe/watch.ts";
import { hopOf, HopProber, type HopRole } from "./hop-prober.ts";
import { PathFinder } from "./path-finder.ts";
import type { Path } from "./path.ts";

const HOP_ROLES: HopRole[] = ["gateway", "next-hop"];
/** Before the first probe, only this many names are looked up in search of a way out. */
const MAX_FIRST_LOOKUPS = 5;
const FIRST_SEARCH_MS = 1000;

async function firstAddress(
  target: string,
  { timeout = DEFAULTS.timeout, family }: WatchOptions,
): Promise<string | undefined> {
  const book = new AddressBook({ timeout, family });
  await book.find(endpointOf(target, 0).hostname);
  return book.lastAddress;
}

export class Locator {
  readonly finder: PathFinder;
  readonly #targets: readonly string[];
  readonly #program: PingProgram;
  /** By target. */
  readonly #addresses = new Map<string, string>();
  #firstSearch = Promise.resolve();

  /** With no `path` from an earlier run, it first looks for one. A slow search goes on beside the probes. */
  static async create(targets: readonly string[], options: WatchOptions & { path?: Path }): Promise<Locator> {
    const locator = new Locator(targets, await systemPing(), options);
    if (options.path) return locator;
    locator.#firstSearch = locator.#search(options);
    await Promise.race([locator.#firstSearch, sleep(FIRST_SEARCH_MS, undefined, { ref: false })]);
    return locator;
  }

  private constructor(targets: readonly string[], program: PingProgram, options: WatchOptions & { path?: Path }) {
    this.#targets = targets;
    this.#program = program;
    for (const target of targets) {
      const hostname = hostnameOf(target);
      const address = isIP(hostname) ? hostname : options.lastAddresses?.get(target);
      if (address !== undefined) this.#addresses.set(target, address);
    }
    this.finder = new PathFinder({ program, path: options.path, addresses: this.#addresses });
  }

  /** `watchTargets`, with the hops' probes among the targets' own. */
  async *watch(options: WatchOptions & WatchSchedule): AsyncGenerator<Probe> {
    const ending = new AbortController();
    const signal = options.signal ? AbortSignal.any([ending.signal, options.signal]) : ending.signal;
    const queue = new PassThrough({ objectMode: true, signal: options.signal });
    const sources = [this.#targetProbes({ ...options, signal }), this.#hopProbes({ ...options, signal })];
    const forwarding = sources.map(async (probes) => {
      for await (const probe of probes) {
        if (!queue.destroyed) queue.write(probe);
      }
    });
    const fail = (error: Error): unknown => queue.destroy(error);
    Promise.all(forwarding).then(() => queue.end(), fail);
    this.#firstSearch.then(() => this.finder.keepUpdating(signal)).catch(fail);
    try {
      yield* queue as AsyncIterable<Probe>;
    } finally {
      ending.abort();
    }
  }

  async #search(options: WatchOptions): Promise<void> {
    const names = this.#targets.filter((target) => !this.#addresses.has(target)).slice(0, MAX_FIRST_LOOKUPS);
    const lookups = names.map(async (name) => {
      const address = await firstAddress(name, options);
      if (address !== undefined) this.#addresses.set(name, address);
    });
    await Promise.all(lookups);
    await this.finder.update();
  }

  async *#targetProbes(options: WatchOptions & WatchSchedule): AsyncGenerator<Probe> {
    for await (const probe of watchTargets(this.#targets, options)) {
      if (probe.address !== undefined) this.#addresses.set(probe.target, probe.address);
      const role = await this.#roleOf(probe.target);
      yield role === undefined ? probe : { ...probe, role };
    }
  }

  async #roleOf(target: string): Promise<Role | undefined> {
    for (const role of HOP_ROLES) {
      const hop = hopOf(this.finder.path, role);
      if (hop?.address === target && hop.answers === "echo") return role;
    }
    const address = this.#addresses.get(target);
    return address !== undefined && (await this.finder.isOffPath(address)) ? "off-path" : undefined;
  }

  async *#hopProbes(options: WatchOptions & WatchSchedule): AsyncGenerator<Probe> {
    const { interval = DEFAULTS.interval, timeout = DEFAULTS.timeout } = options;
    const program = this.#program;
    const settings = { interval, timeout, program, finder: this.finder, targets: new Set(this.#targets) };
    // Each role is watched as a target, whose prober follows the router that has the role.
    const newProber = (role: string): HopProber => new HopProber(role as HopRole, settings);
    const probes = watchTargets(HOP_ROLES, { ...options, program, newProber, onSkippedRounds: undefined });
    for await (const { address, target: role, ...probe } of probes) {
      if (address !== undefined) yield { ...probe, target: address, host: address, role: role as HopRole };
    }
  }
}
