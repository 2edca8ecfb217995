import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";
import { cached } from "./cache.ts";

/** `FILE:LINE:COLUMN: TEXT` */
export function describeMessage({ location, text }: Esbuild.Message): string {
  return location ? `${location.file}:${location.line}:${location.column + 1}: ${text}` : text;
}

function transform(source: string, options: Esbuild.TransformOptions): string {
  const { transformSync } = createRequire(import.meta.url)("esbuild") as typeof Esbuild;
  try {
    return transformSync(source, options).code;
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? [];
    throw first ? new SyntaxError(describeMessage(first)) : error;
  }
}

/** The decoder drops a BOM, which would otherwise stand before the #! line. */
export function readSource(path: string): string {
  return new TextDecoder().decode(readFileSync(path));
}

/** The JavaScript of a TypeScript file, with its source map. */
export function compileFile(path: string): string {
  const source = readSource(path);
  const options = {
    loader: "ts",
    target: `node${process.versions.node}`,
    sourcefile: path,
    sourcemap: "inline",
  } as const;
  return cached(path, JSON.stringify(options) + source, () => transform(source, options));
}
