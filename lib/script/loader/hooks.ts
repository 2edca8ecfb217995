// Node's module hooks for `toolshed run`. They await nothing, so they work on Node's hooks thread and without it.
import { existsSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { compileFile } from "./compile.ts";
import { refuseRegistryImport, SUPPLIED_PACKAGES } from "./imports.ts";

export interface HookData {
  /** The script that was named. It is TypeScript whatever its name, since those in /etc/cron.daily may have no dot. */
  entryUrl: string;
}

let entryUrl: string | undefined;

export function initialize(data: HookData): void {
  entryUrl = data.entryUrl;
}

function isTypeScript(url: string): boolean {
  return url === entryUrl || /^file:.*\.m?ts$/.test(url);
}

/** TypeScript lets `./helper.js` and `./helper` stand for `./helper.ts`. */
function withTsExtension(specifier: string, parentUrl: string): string {
  if (existsSync(new URL(specifier, parentUrl))) return specifier;
  const twin = `${specifier.replace(/\.js$/, "")}.ts`;
  return existsSync(new URL(twin, parentUrl)) ? twin : specifier;
}

export const resolve: ResolveHook = (specifier, context, nextResolve) => {
  refuseRegistryImport(specifier);
  if (SUPPLIED_PACKAGES.test(specifier)) return nextResolve(specifier, { ...context, parentURL: import.meta.url });
  const { parentURL } = context;
  const isRelative = /^\.\.?\//.test(specifier);
  if (!isRelative || !parentURL || !isTypeScript(parentURL)) return nextResolve(specifier, context);
  return nextResolve(withTsExtension(specifier, parentURL), context);
};

export const load: LoadHook = (url, context, nextLoad) => {
  if (!isTypeScript(url)) return nextLoad(url, context);
  return { format: "module", source: compileFile(fileURLToPath(url)), shortCircuit: true };
};
