// What `$` returns: zx's promise, with our own methods in place of those that are not safe when something fails.
import { Command, type CommandHooks } from "./command.ts";
import { eachLine } from "./each-line.ts";
import { timeoutInMs, type Settings } from "./options.ts";
import { pipe, sourceOf } from "./pipe.ts";
import type { CommandResult, RunningCommand } from "./types.ts";
import { NOT_ZXS_TIMEOUT, zxMethods } from "./zx.ts";

/** Starts the command of ``.pipe`...` ``. */
type RunNext = (pieces: TemplateStringsArray, values: unknown[]) => RunningCommand;

const commands = new WeakMap<object, Command>();

function ownMethods(command: Command, runNext: RunNext): object {
  const { settings, promise } = command;

  function findCommand(target: unknown, values: unknown[]): Command | undefined {
    const isTemplate = Array.isArray(target);
    return commands.get(isTemplate ? runNext(target as unknown as TemplateStringsArray, values) : (target as object));
  }

  return {
    run() {
      command.start();
      return promise;
    },
    kill: (signal?: NodeJS.Signals) => command.kill(signal ?? settings.killSignal ?? "SIGTERM"),
    timeout(limit: Settings["timeout"], signal?: NodeJS.Signals) {
      // zx itself calls this as the process starts.
      if (limit === NOT_ZXS_TIMEOUT) return promise;
      // Here zx has always read a number in quotes as milliseconds.
      command.limitTime(Number(limit) || timeoutInMs(limit), signal);
      return promise;
    },
    line: () => promise.then((result) => (result as unknown as CommandResult).line()),
    [Symbol.asyncIterator]: () => eachLine(command),
    // What zx's `pipe`, `pipe.stdout` and `pipe.stderr` call.
    _pipe(kind: "stdout" | "stderr" | "stdall", ...args: unknown[]) {
      const isZxCommand = args[0] instanceof Promise && !commands.has(args[0]);
      if (kind === "stdall" || isZxCommand) return zxMethods()._pipe.call(promise, kind, ...args);
      return pipe(sourceOf(command, kind), args, { findCommand, dryRun: settings.dryRun });
    },
  };
}

export function runCommand(
  text: string | Promise<string>,
  settings: Settings,
  { runNext, ...hooks }: CommandHooks & { runNext: RunNext },
): RunningCommand {
  const command = new Command(text, settings, hooks);
  const { promise } = command;
  commands.set(promise, command);
  void Object.assign(promise, ownMethods(command, runNext));
  const inputCommand = commands.get(settings.input as object);
  if (inputCommand) command.feed(sourceOf(inputCommand, "stdout"));
  if (!settings.halt) command.start();
  return promise as unknown as RunningCommand;
}
