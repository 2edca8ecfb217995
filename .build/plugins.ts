// The esbuild plugins that decide which built file each piece of code goes into.
import type { OnResolveResult, Plugin } from "esbuild";
import { basename, resolve } from "node:path";
import { tsDecoder } from "../lib/tools/mask/ts-decoder.ts";

/** Every tool loads these as it starts, so they have bytecode too. */
const LOADED_BY_EVERY_TOOL = ["yargs", "chalk"];
/** Only eval uses these. Inside its file they share its bytecode, and lodash's functions share their helpers. */
const PART_OF_EVAL = /^(acorn|lodash)(\/|$)/;

function builtName(source: string): string {
  return `${basename(source, ".ts")}.cjs`;
}

/** Stands for the built file at `path`, run with its bytecode. It needs the `codeCache` plugin. */
function withCodeCache(path: string): OnResolveResult {
  return { path, namespace: "cached" };
}

export const codeCache: Plugin = {
  name: "code cache",
  setup(bundler) {
    bundler.onLoad({ filter: /./, namespace: "cached" }, ({ path }) => ({
      contents: `module.exports = require("./code-cache.ts").runWithCodeCache(__dirname + "/${path}")`,
      resolveDir: ".build",
    }));
  },
};

/** Leaves out the files that are imported on demand, and adds them to `found`, to be built apart. */
export function leaveOutDynamicImports(found: string[]): Plugin {
  return {
    name: "leave out dynamic imports",
    setup(bundler) {
      bundler.onResolve({ filter: /\.ts$/ }, ({ path, kind, resolveDir }) => {
        if (kind !== "dynamic-import") return undefined;
        const source = resolve(resolveDir, path);
        found.push(source);
        return isTool(source) ? withCodeCache(builtName(source)) : { path: `./${builtName(source)}`, external: true };
      });
    },
  };
}

export function isTool(source: string): boolean {
  return source.startsWith(resolve("scripts"));
}

/** Takes each of `sources` from a built file of its own. */
export function leaveOutFiles(sources: string[]): Plugin {
  const paths = sources.map((source) => resolve(source));
  const filter = new RegExp(sources.map((source) => `/${basename(source)}$`).join("|"));
  return {
    name: "leave out files",
    setup(bundler) {
      bundler.onResolve({ filter }, ({ path, kind, resolveDir }) => {
        if (kind === "entry-point" || !paths.includes(resolve(resolveDir, path))) return undefined;
        return { path: `./${builtName(path)}`, external: true };
      });
    },
  };
}

/** Takes lib/mod.ts from mod.cjs. Through `export *`, since `import()` of CommonJS would add a `default` to it. */
export const leaveOutLibrary: Plugin = {
  name: "leave out the library",
  setup(bundler) {
    bundler.onResolve({ filter: /\.\.\/lib\/mod\.ts$/ }, () => ({ path: "mod", namespace: "library" }));
    bundler.onLoad({ filter: /./, namespace: "library" }, () => ({ contents: 'export * from "./mod.cjs";' }));
    bundler.onResolve({ filter: /./, namespace: "library" }, ({ path }) => ({ path, external: true }));
  },
};

/** Takes each package that is not `installed` from packages/, and adds it to `found`, to be built there once. */
export function leaveOutPackages(installed: string[], found: Set<string>): Plugin {
  return {
    name: "leave out packages",
    setup(bundler) {
      bundler.onResolve({ filter: /^[\w@][^:]*$/ }, ({ path, kind }) => {
        if (kind === "entry-point" || /^toolshed(\/|$)/.test(path) || PART_OF_EVAL.test(path)) return undefined;
        const built = `packages/${path}.cjs`;
        if (LOADED_BY_EVERY_TOOL.includes(path)) {
          found.add(path);
          return withCodeCache(built);
        }
        if (installed.some((name) => path === name || path.startsWith(`${name}/`))) return undefined;
        found.add(path);
        return { path: `./${built}`, external: true };
      });
    },
  };
}

/** Each entry point is the name of a package. The built file exports what `require()` of that name gives. */
export const packageEntries: Plugin = {
  name: "package entries",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w@]/ }, ({ path, kind }) =>
      kind === "entry-point" ? { path, namespace: "package" } : undefined,
    );
    // An ES module, such as yargs, says what `require()` gives by an export called "module.exports".
    bundler.onLoad({ filter: /./, namespace: "package" }, ({ path }) => ({
      contents: `const all = require("${path}"); module.exports = all["module.exports"] ?? all;`,
      resolveDir: ".",
    }));
  },
};

/** yargs's three copies of string-width each load Unicode tables at start-up. Ours waits until it needs them. */
export const lazyStringWidth: Plugin = {
  name: "lazy string-width",
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, () => ({ path: resolve(".build/string-width.ts") }));
  },
};

/** `mask decoder --as ts` prints source files, which are not installed. So the bundle carries the finished text. */
export const finishedTsDecoder: Plugin = {
  name: "finished TypeScript decoder",
  setup(bundler) {
    bundler.onLoad({ filter: /mask[/\\]ts-decoder\.ts$/ }, () => ({
      contents: `export const tsDecoder = () => ${JSON.stringify(tsDecoder())};`,
    }));
  },
};
