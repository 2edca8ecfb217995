// `toolshed run FILE`. This file loads little, since the script is about to load the kit for itself.
import { realpathSync } from "node:fs";
import { register } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { HookData } from "./hooks.ts";

const HOOKS = import.meta.url.endsWith(".ts") ? "./hooks.ts" : "./hooks.js";

/** Imports a TypeScript file from anywhere, with `toolshed` and `zx` taken from this install. */
export async function importScript(file: string): Promise<Record<string, unknown>> {
  const entryUrl = pathToFileURL(realpathSync(file)).href;
  register<HookData>(HOOKS, import.meta.url, { data: { entryUrl } });
  // So that an error names its line in the TypeScript.
  process.setSourceMapsEnabled(true);
  return (await import(entryUrl)) as Record<string, unknown>;
}

/** Runs a script as if it had been started with `words`. */
export async function runFile(file: string, words: string[]): Promise<void> {
  process.argv = [process.argv[0]!, resolve(file), ...words];
  try {
    await importScript(file);
  } catch (error) {
    const { reportLoadFailure } = await import("./load-failure.ts");
    reportLoadFailure(error, file);
  }
}
