// `toolshed run FILE`. This file loads little, since the script is about to load the kit for itself.
import { readFileSync, realpathSync } from "node:fs";
import nodeModule from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fileUsageError } from "../../text/errors.ts";
import * as hooks from "./hooks.ts";
import { compiledCopy } from "./lone-file.ts";
import type * as MainModule from "./main-module.ts";

/** Node 25 deprecates `register`. Earlier versions may have `registerHooks`, but there it clashes with tsx's hooks. */
const HAS_SYNC_HOOKS = parseInt(process.versions.node) >= 25;

/** One of the loader's files that are built as ES modules. */
function sibling(name: string): string {
  const extension = import.meta.url.endsWith(".ts") ? "ts" : "js";
  return new URL(`${name}.${extension}`, import.meta.url).href;
}

function useHooks(data: hooks.HookData): void {
  if (!HAS_SYNC_HOOKS) return nodeModule.register(sibling("hooks"), { data });
  hooks.initialize(data);
  const { registerHooks } = nodeModule as unknown as { registerHooks: (hooks: object) => void };
  registerHooks({ resolve: hooks.resolve, load: hooks.load });
}

/** Imports a TypeScript file from anywhere, with `toolshed` and `zx` taken from this install. */
export async function importScript(file: string): Promise<Record<string, unknown>> {
  const path = realpathSync(file);
  const entryUrl = pathToFileURL(path).href;
  // So that an error names its line in the TypeScript.
  process.setSourceMapsEnabled(true);
  const copyUrl = await compiledCopy(path);
  if (copyUrl === undefined) useHooks({ entryUrl });
  return (await import(copyUrl ?? entryUrl)) as Record<string, unknown>;
}

function refuseUnreadable(file: string): void {
  try {
    readFileSync(file);
  } catch (cause) {
    // There is no script to speak in the name of.
    process.argv[1] = "toolshed";
    throw fileUsageError("read", file, cause);
  }
}

/** Runs a script as if it had been started with `words`. */
export async function runFile(file: string, words: string[]): Promise<void> {
  process.argv = [process.argv[0]!, resolve(file), ...words];
  const { runMainModule } = (await import(sibling("main-module"))) as typeof MainModule;
  await runMainModule(() => {
    refuseUnreadable(file);
    return importScript(file);
  });
}
