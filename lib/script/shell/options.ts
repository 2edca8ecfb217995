// The options of `$`: which there are, and which go together.
import { UsageError } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import { parseDuration } from "../../text/time.ts";
import { interruption, stopping } from "../stopping.ts";
import type { ShellOptions } from "./types.ts";

/** The rest of zx's options, which work too. */
interface ZxOptions {
  ac?: AbortController;
  delimiter?: string | RegExp;
  detached?: boolean;
  halt?: boolean;
  killSignal?: NodeJS.Signals;
  postfix?: string;
  preferLocal?: boolean | string | string[];
  prefix?: string;
  quote?: (word: string) => string;
  shell?: string | true;
  sync?: false;
  timeoutSignal?: NodeJS.Signals;
}

export type Settings = ShellOptions & ZxOptions;

const KEYS: OptionKeys<Settings> = {
  cwd: true,
  host: true,
  env: true,
  addEnv: true,
  input: true,
  nothrow: true,
  quiet: true,
  show: true,
  verbose: true,
  dryRun: true,
  timeout: true,
  stdio: true,
  signal: true,
  ac: true,
  delimiter: true,
  detached: true,
  halt: true,
  killSignal: true,
  postfix: true,
  preferLocal: true,
  prefix: true,
  quote: true,
  shell: true,
  sync: true,
  timeoutSignal: true,
};

/** ssh puts the name into the user's ProxyCommand, which a shell runs. */
const HOST = /^[\p{L}\p{N}_[:][\p{L}\p{N}_.+=%@:/[\]-]*$/u;

/** What to use in place of each option that cannot work on another machine. */
const LOCAL_ONLY: Partial<Record<keyof Settings, string>> = {
  env: "Use addEnv",
  stdio: "Use input, or show: true",
  preferLocal: "Give the program's path",
};

export function refuseSync(): never {
  throw new UsageError("$ cannot do sync, so nothing was run", { hint: "Await the command" });
}

function checkHost(host: unknown): void {
  if (typeof host === "string" && HOST.test(host)) return;
  const shown = typeof host === "string" ? quote(host) : String(host);
  // Run here in its place, the command would act on the wrong machine.
  const hint = "Give a name as ssh takes it, such as web1 or deploy@web1. To run a command here, leave host out";
  throw new UsageError(`${shown} is not a host, so nothing was run`, { hint });
}

export function checkOptions(options: unknown): asserts options is Settings {
  refuseUnknownOptions("$", options, KEYS);
  const { sync, host, addEnv = {} } = options as Settings;
  if (sync) refuseSync();
  if ("host" in (options as Settings)) checkHost(host);
  const badName = Object.keys(addEnv).find((name) => !/^[A-Za-z_]\w*$/.test(name));
  if (badName !== undefined) throw new UsageError(`addEnv cannot set ${quote(badName)}, so nothing was run`);
}

export function refuseLocalOnly(settings: Settings): void {
  for (const [key, hint] of Object.entries(LOCAL_ONLY)) {
    if (!settings[key as keyof Settings]) continue;
    throw new UsageError(`$ cannot do ${key} with host, so nothing was run`, { hint });
  }
}

/** The later options win, but their `addEnv` adds to the earlier one. */
export function mergeOptions(earlier: Settings, later: Settings): Settings {
  const merged = { ...earlier, ...later, addEnv: { ...earlier.addEnv, ...later.addEnv } };
  // A command that goes by the script's signal is stopped by the script's error too.
  return merged.signal === interruption.signal ? { ...merged, signal: stopping.signal } : merged;
}

/** 0 for none. */
export function timeoutInMs(timeout: Settings["timeout"]): number {
  if (Number.isNaN(timeout)) throw new UsageError("the timeout is NaN, so nothing was run");
  return typeof timeout === "string" ? 1000 * parseDuration(timeout) : (timeout ?? 0);
}
