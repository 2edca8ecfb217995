// The esbuild plugins that find a bundle's parts, and put in it what Toolshed would load later.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import type { Plugin, PluginBuild } from "esbuild";
import { escapeRegExp } from "../../text/quote.ts";
import { readSource } from "../loader/compile.ts";
import { refuseRegistryImport, SUPPLIED_PACKAGES } from "../loader/imports.ts";

/** How the built files load a package on demand. esbuild has numbered the name, and renamed the URL for CommonJS. */
const LAZY_REQUIRE = /\bcreateRequire\d*\(import\.meta\.url\)\(|\(0, \w+\.createRequire\)\(importMetaUrl\)\(/g;
/** The library has a slower way to do without it. */
const NATIVE_ADDON = /\bcreateRequire\d*\(import\.meta\.url\)\("@napi-rs\/xattr"\)/g;
const WORKER_URL = /new URL\("([\w-]+-worker)\.ts", import\.meta\.url\)/g;
/** Stands for the URL of Toolshed's own files, which the bundle does not have. */
const NO_FILE_URL = JSON.stringify("file:///toolshed/bundled.js");

export const builtinModules: Plugin = {
  name: "builtin modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      isBuiltin(path) || path.startsWith("node:") ? { path, namespace: "builtin", sideEffects: false } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
    }));
  },
};

export function suppliedPackages(dist: string): Plugin {
  return {
    name: "supplied packages",
    setup(bundler) {
      bundler.onResolve({ filter: /^(npm|jsr):/ }, ({ path }) => void refuseRegistryImport(path));
      bundler.onResolve({ filter: SUPPLIED_PACKAGES }, ({ path, kind, resolveDir }) =>
        resolveDir === dist ? undefined : bundler.resolve(path, { kind, resolveDir: dist }),
      );
    },
  };
}

async function workerCode({ esbuild, initialOptions }: PluginBuild, path: string, plugin: Plugin): Promise<string> {
  const { platform, target, tsconfigRaw, logLevel } = initialOptions;
  const options = { platform, target, tsconfigRaw, logLevel, entryPoints: [path], plugins: [plugin] };
  const { outputFiles } = await esbuild.build({ ...options, bundle: true, write: false });
  return outputFiles[0]!.text;
}

/** Makes the packages and workers that the files in `dist` load on demand into parts of the bundle. */
export function withInlinedFiles(dist: string): Plugin {
  const plugin: Plugin = {
    name: "inlined files",
    setup(bundler) {
      bundler.onLoad({ filter: new RegExp(`^${escapeRegExp(dist)}[/\\\\].*\\.c?js$`) }, async ({ path }) => {
        const source = readFileSync(path, "utf8");
        const workers = new Map<string, string>();
        for (const [, name] of source.matchAll(WORKER_URL)) {
          workers.set(name!, await workerCode(bundler, join(dist, `${name}.cjs`), plugin));
        }
        const contents = source
          .replace(NATIVE_ADDON, "null")
          .replace(LAZY_REQUIRE, "require(")
          .replace(WORKER_URL, (_, name: string) => JSON.stringify(workers.get(name)))
          .replaceAll("import.meta.url", NO_FILE_URL);
        return { contents };
      });
    },
  };
  return plugin;
}

/** The script is TypeScript whatever its name, as for `toolshed run`. */
export function asTypeScript(script: string): Plugin {
  return {
    name: "script",
    setup(bundler) {
      bundler.onLoad({ filter: /./, namespace: "file" }, ({ path }) =>
        path === script ? { contents: readSource(path), loader: "ts" } : undefined,
      );
    },
  };
}
