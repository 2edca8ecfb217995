import { createRequire } from "node:module";
import type { Scope } from "./evaluate.ts";

const ZX_NAMES = ["glob", "sleep", "which", "retry"] as const;
const LIST_FUNCTION_NAMES = ["sum", "countBy", "groupBy", "sortBy", "maxBy", "minBy", "uniq"] as const;

/** What a one-liner has from Node and from other packages. A package is loaded only if one of `names` is from it. */
export async function borrowedScope(names: ReadonlySet<string>, warn: (message: string) => void): Promise<Scope> {
  const require = createRequire(`${process.cwd()}/`);
  const scope: Scope = { require, fs: require("node:fs"), path: require("node:path") };
  for (const name of ZX_NAMES) {
    if (names.has(name)) scope[name] = (await import("zx"))[name];
  }
  for (const name of LIST_FUNCTION_NAMES) {
    if (names.has(name)) scope[name] = (await import("./collections.ts")).listFunction(name, warn);
  }
  return scope;
}
