// `toolshed bundle`: a script, with all that it imports, as one file that needs only Node.
import { readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { BuildFailure, BuildOptions } from "esbuild";
import { refuseToOverwrite } from "../../fs/own-output.ts";
import { saveProgram } from "../../fs/replace-file.ts";
import { isSameFile, statIfPossible } from "../../fs/stat.ts";
import { fileUsageError, UsageError } from "../../text/errors.ts";
import { describeMessage } from "../loader/compile.ts";
import { OTHER_PACKAGES_HINT } from "../loader/imports.ts";
import { packageDirectory } from "../self.ts";
import { builtinModules, suppliedPackages, withInlinedFiles, asTypeScript } from "./plugins.ts";
import { checkPortable, LOOKUP_WARNINGS, MARKED_NAMES } from "./portable.ts";

const FIRST_LINES = "#!/usr/bin/env node\n// Made by toolshed bundle.";

/**
 * A package.json above the file decides whether Node takes it for CommonJS or an ES module. So it must be valid as
 * both: it is one async function, with no `import`, `require` or `import.meta`.
 */
const HEAD = `${FIRST_LINES}
(async () => {
"use strict";
if (!process.getBuiltinModule) {
  console.error(\`\${process.argv[1]}: this needs Node 20.19 or later, not \${process.version}\`);
  process.exit(2);
}
const bundleMeta = {
  main: true,
  get filename() { return process.getBuiltinModule("fs").realpathSync(process.argv[1]); },
  get dirname() { return process.getBuiltinModule("path").dirname(this.filename); },
  get url() { return process.getBuiltinModule("url").pathToFileURL(this.filename).href; },
};`;
const TAIL = "})();";

function readablePath(file: string): string {
  try {
    readFileSync(file);
    return realpathSync(file);
  } catch (cause) {
    throw fileUsageError("read", file, cause);
  }
}

function asRefusal(error: unknown): unknown {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (!first) return error;
  const isMissingPackage = /^Could not resolve "[^./]/.test(first.text);
  const hint = isMissingPackage ? OTHER_PACKAGES_HINT : (first.detail as UsageError | undefined)?.hint;
  return new UsageError(describeMessage(first), { hint, cause: error });
}

function buildOptions(script: string): BuildOptions & { write: false; metafile: true } {
  const dist = join(packageDirectory(), "dist");
  const entry = `import { runMainModule } from ${JSON.stringify(join(dist, "main-module.js"))};
    await runMainModule(() => import(${JSON.stringify(script)}));`;
  return {
    stdin: { contents: entry, resolveDir: dirname(script) },
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    platform: "node",
    // Old enough for Debian 12's Node to get as far as saying that it is too old.
    target: "node18",
    // `toolshed run` reads none either, and that of `toolshed init` leads to the types.
    tsconfigRaw: "{}",
    banner: { js: HEAD },
    footer: { js: TAIL },
    define: { "import.meta": "bundleMeta", ...MARKED_NAMES },
    logLevel: "silent",
    logOverride: LOOKUP_WARNINGS,
    plugins: [builtinModules, suppliedPackages(dist), withInlinedFiles(dist), asTypeScript(script)],
  };
}

/** The bundle's text. What could not work on another machine is refused with a `UsageError`. */
export async function bundleScript(file: string, warn: (problem: unknown) => void): Promise<string> {
  const options = buildOptions(readablePath(file));
  const { build } = await import("esbuild");
  const result = await build(options).catch((error: unknown) => {
    throw asRefusal(error);
  });
  const code = result.outputFiles[0]!.text;
  checkPortable(code, result, warn);
  return code;
}

export function saveBundle(
  code: string,
  { script, output, force }: { script: string; output: string; force: boolean },
): void {
  if (isSameFile(statIfPossible(script)!, statIfPossible(output))) {
    throw new UsageError("the bundle would replace the script itself", { hint: "Name another file with -o" });
  }
  refuseToOverwrite(output, { kind: "a bundle", start: { test: (head) => head.startsWith(FIRST_LINES) } }, force);
  saveProgram(output, code);
}
