// zx's command object, and the parts of it that are not public but that we replace. So zx's version is pinned.
import { createRequire } from "node:module";
import type * as Zx from "zx/core";
import type { Options, ProcessOutput, ProcessPromise } from "zx/core";
import type { Settings } from "./options.ts";

interface ZxInternals {
  run: (this: ProcessPromise) => void;
  /** Settles the promise. */
  finalize: (this: ProcessPromise, result: ProcessOutput) => void;
  _pipe: (this: ProcessPromise, kind: string, ...args: unknown[]) => unknown;
}

/** What zx is given as the time limit, which is ours to keep. */
export const NOT_ZXS_TIMEOUT = -1;

let zx: typeof Zx | undefined;

/** Loaded by the first command, since many scripts run none. */
function loadZx(): typeof Zx {
  zx ??= createRequire(import.meta.url)("zx/core") as typeof Zx;
  return zx;
}

/** zx's own methods, for calling those that have been replaced on a command. */
export function zxMethods(): ZxInternals {
  return loadZx().ProcessPromise.prototype as unknown as ZxInternals;
}

/** A command that has not been started. Every setting that a `ZX_*` variable could change is given. */
export function haltedCommand(
  text: string | Promise<string>,
  settings: Settings,
  hooks: Pick<Partial<Options>, "spawn" | "store" | "input">,
): ProcessPromise {
  const { $, log } = loadZx();
  const options: Partial<Options> = {
    ...hooks,
    cwd: settings.cwd ?? ".",
    env: settings.env ?? process.env,
    stdio: settings.stdio ?? "pipe",
    ac: settings.ac,
    nothrow: settings.nothrow ?? false,
    detached: settings.detached ?? false,
    preferLocal: settings.preferLocal ?? false,
    quiet: settings.quiet ?? false,
    verbose: settings.verbose ?? false,
    halt: true,
    timeout: NOT_ZXS_TIMEOUT,
    shell: true,
    prefix: "",
    postfix: "",
    quote: (finished) => finished,
    // For `verbose`. Stderr has a way of its own.
    log: (entry) => entry.kind !== "stderr" && log(entry),
  };
  return $<Partial<Options>, Zx.Shell>(options)`${text}`;
}
