// `toolshed init`: a first script, and what an editor needs to know its types.
import { lstatSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { osPath } from "../fs/names.ts";
import { readFileHead } from "../fs/own-output.ts";
import { replaceFile, saveProgram } from "../fs/replace-file.ts";
import { UsageError } from "../text/errors.ts";
import { quote, shellQuote } from "../text/quote.ts";
import { programName } from "./command-line/program-name.ts";
import { packageDirectory } from "./self.ts";

const STARTER = `#!/usr/bin/env -S toolshed run
import { flag, script } from "toolshed/script";

script({
  summary: "Show how much room a directory takes.",
  operands: ["dir?"],
  flags: { dryRun: flag.dryRun },
  async run({ dir = ".", dryRun }, { $, print }) {
    for await (const line of $({ dryRun })\`du -sh -- \${dir}\`) print(line);
  },
});
`;

function directoryOf(name: string): string {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}

function tsconfig(): string {
  const types = join(packageDirectory(), "dist/types");
  const compilerOptions = {
    target: "es2023",
    lib: ["es2023"],
    module: "preserve",
    moduleDetection: "force",
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    types: ["node"],
    typeRoots: [dirname(directoryOf("@types/node"))],
    // With no extension, tsc finds the types, while tsx finds nothing and goes on to node_modules.
    paths: {
      toolshed: [`${types}/mod`],
      "toolshed/script": [`${types}/script/mod`],
      "toolshed/serve": [`${types}/serve`],
      "toolshed/client": [`${types}/tools/serve/client`],
      zx: [join(directoryOf("zx"), "build/index")],
    },
  };
  return `${JSON.stringify({ compilerOptions }, undefined, 2)}\n`;
}

/** A dangling symlink counts too. */
function exists(path: string): boolean {
  return lstatSync(osPath(path), { throwIfNoEntry: false }) !== undefined;
}

/** Writes the script, and a tsconfig.json beside it if there is none. Returns the lines that say so. */
export function writeStarter(file: string): string[] {
  if (exists(file)) throw new UsageError(`${quote(file)} exists, so it was left alone`, { hint: "Choose a new name" });
  saveProgram(file, STARTER);
  const tryIt = `Try: ${programName()} run ${shellQuote(file)} --help`;
  const config = join(dirname(file), "tsconfig.json");
  if (exists(config)) {
    const forTypes = 'For the types, it needs the "paths" and "typeRoots" that init writes in an empty folder';
    const knowsToolshed = readFileHead(config).includes('"toolshed/script"');
    return [`Wrote ${quote(file)}, and kept ${quote(config)}`, ...(knowsToolshed ? [] : [forTypes]), tryIt];
  }
  replaceFile(config, tsconfig());
  return [`Wrote ${quote(file)} and ${quote(config)}`, tryIt];
}
