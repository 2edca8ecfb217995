// The kit's `$`: a function that runs a template, makes another `$` with more options, and holds settings.
import { UsageError } from "../../text/errors.ts";
import type { CommandHooks } from "./command.ts";
import { defaultShell, strictPrefix } from "./launch.ts";
import { checkOptions, mergeOptions, refuseLocalOnly, refuseSync, type Settings } from "./options.ts";
import { runCommand } from "./running.ts";
import { commandText } from "./template.ts";
import type { RunningCommand, Shell } from "./types.ts";

export interface ShellHooks extends CommandHooks {
  /** Called for a command that is not run because its signal has been aborted. */
  onRefusal?: (text: string, settings: Settings) => void;
}

/** For changes such as `$.env.TZ = "UTC"` and `$.prefix += "set -x;"`. */
const DEFAULTS: Record<string, () => unknown> = {
  env: () => process.env,
  shell: defaultShell,
  prefix: () => strictPrefix(defaultShell()),
  postfix: () => "",
};

/** Templates that a signal has cut short. When a loop comes round to one again, its refusal is no news. */
const interrupted = new WeakSet<TemplateStringsArray>();
const settingsOf = new WeakMap<Shell, () => Settings>();

/** `inherited` is asked for each command, so that a setting which is assigned later reaches every `$` made from it. */
function shellWith(inherited: () => Settings, hooks: ShellHooks, root?: Shell): Shell {
  let assigned: Settings = {};
  const settings = (): Settings => mergeOptions(inherited(), assigned);

  function run(pieces: TemplateStringsArray, values: unknown[]): RunningCommand {
    const now = settings();
    const { signal, host, quote } = now;
    if (host !== undefined) refuseLocalOnly(now);
    if (signal?.aborted) {
      if (!interrupted.has(pieces)) hooks.onRefusal?.(pieces.join("..."), now);
      interrupted.add(pieces);
      throw signal.reason;
    }
    return runCommand(commandText(pieces, values, quote), now, {
      ...hooks,
      onAbort: () => interrupted.add(pieces),
      runNext: (next, nextValues) => (root ?? shell)({ signal, dryRun: now.dryRun })(next, ...nextValues),
    });
  }

  function $(first: unknown, ...values: unknown[]): unknown {
    if (typeof first === "string") throw new UsageError("$ takes a template: write $`ls -l`, without parentheses");
    if (Array.isArray(first)) return run(first as unknown as TemplateStringsArray, values);
    checkOptions(first);
    const given = { ...first };
    return shellWith(() => mergeOptions(settings(), given), hooks, root ?? shell);
  }

  const shell = new Proxy($, {
    get(_, key): unknown {
      if (key in $ || typeof key === "symbol") return Reflect.get($, key);
      if (key === "sync") refuseSync();
      const value = settings()[key as keyof Settings] ?? DEFAULTS[key]?.();
      // A merged copy would take a change in silence.
      return key === "addEnv" ? (assigned.addEnv ??= {}) : value;
    },
    set(_, key, value: unknown) {
      checkOptions({ [key]: value });
      assigned = { ...assigned, [key]: value };
      return true;
    },
  }) as Shell;
  settingsOf.set(shell, settings);
  return shell;
}

/** Once `options.signal` is aborted, it stops the commands that are running and starts no more. */
export function createShell(options: Settings, hooks: ShellHooks = {}): Shell {
  return shellWith(() => options, hooks);
}

/** The settings that `shell` has now. */
export function currentSettings(shell: Shell): Settings {
  return settingsOf.get(shell)!();
}
