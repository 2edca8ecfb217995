// What a script can use without `script()`. The first use hands the process's errors and signals to the kit.
import { superviseTopLevel } from "./exit.ts";
import { announcements } from "./shell/announce.ts";
import { createShell, type ShellHooks } from "./shell/shell.ts";
import type { Shell } from "./shell/types.ts";
import { print as printLine } from "./stdout.ts";
import { interruption } from "./stopping.ts";

/** `script()` corrects this once it has read the command line. */
export const announcing = { debug: process.argv.includes("--debug") };
const announce = announcements(announcing);

const hooks: ShellHooks = {
  ...announce,
  onStart(text, settings) {
    superviseTopLevel();
    announce.onStart?.(text, settings);
  },
};

/**
 * Runs a command, with each value quoted. It throws if the command fails. It is the same `$` that `run` gets.
 *
 * @example
 * const day = await $`date +%A`.line();
 */
export const $: Shell = createShell({ signal: interruption.signal }, hooks);

/** Prints a line of results on stdout. An object or a list is printed as JSON, and a command's result as its output. */
export function print(...values: unknown[]): Promise<void> {
  superviseTopLevel();
  return printLine(...values);
}
