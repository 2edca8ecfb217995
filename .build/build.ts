// Builds dist/. Start-up time decides its shape: each tool and worker is one CommonJS file, because Node's
// ES module loader and yargs's many small files would each cost more than a short job does.
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";
import { execFile, execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { promisify } from "node:util";
import { codeCachePath } from "./code-cache.ts";
import {
  codeCache,
  finishedTsDecoder,
  isTool,
  lazyStringWidth,
  leaveOutDynamicImports,
  leaveOutFiles,
  leaveOutLibrary,
  leaveOutPackages,
  packageEntries,
} from "./plugins.ts";

/** The build goes here first, so that one that fails leaves the last good one in place. */
const STAGING = "dist.new";
const DISPATCHER = "scripts/toolshed.ts";
const EVAL = "scripts/eval.ts";
const LOADER = "lib/script/loader";

/** The tests ask for this before every run. */
const isQuick = process.argv.includes("--no-types");

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8")) as { dependencies: Record<string, string> };
/** Any other package that the source imports is bundled. So is chalk, which is installed only for its types. */
const installed = Object.keys(dependencies).filter((name) => name !== "chalk");

const common = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  logLevel: "warning",
  outdir: STAGING,
  entryNames: "[name]",
  external: installed,
  metafile: true,
} satisfies BuildOptions;

const commonJs = {
  ...common,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "importMetaUrl" },
  banner: { js: '"use strict"; const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
} satisfies BuildOptions;

/** esbuild leaves such characters in a RegExp. With just one, V8 holds the file as UTF-16, and parses it more slowly. */
function escapeNonAscii(path: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(path, readFileSync(path, "utf8").replace(/[\x80-\uffff]/g, escape));
}

/** Returns the names that "toolshed" exports. */
async function buildLibrary(): Promise<string[]> {
  const options = { ...common, format: "esm", plugins: [lazyStringWidth, finishedTsDecoder] } satisfies BuildOptions;
  // Split, so that the entries share one copy of each class.
  const entryPoints = {
    mod: "lib/mod.ts",
    helpers: "lib/helpers.ts",
    script: "lib/script/mod.ts",
    serve: "lib/serve.ts",
    "main-module": `${LOADER}/main-module.ts`,
  };
  const { metafile } = await build({ ...options, entryPoints, splitting: true, chunkNames: "shared-[hash]" });
  escapeNonAscii(`${STAGING}/mod.js`);
  await build({ ...options, entryPoints: [`${LOADER}/hooks.ts`, "lib/tools/serve/client.ts"] });
  return metafile.outputs[`${STAGING}/mod.js`]!.exports;
}

/** Builds `entry` without the files that it imports on demand, and returns those, to be built apart. */
async function buildAlone(entry: string): Promise<string[]> {
  const imported: string[] = [];
  const plugins = [leaveOutDynamicImports(imported), codeCache];
  // An old Node must be able to run it, to say that it is too old.
  await build({ ...commonJs, entryPoints: [entry], plugins, target: "node12", banner: {} });
  return imported;
}

function workerFiles(): string[] {
  const files = readdirSync("lib", { recursive: true, encoding: "utf8" });
  return files.filter((file) => file.endsWith("-worker.ts")).map((file) => `lib/${file}`);
}

/** eval and the library are two files, since most one-liners would only wait for the library to be read. */
async function buildEval(libraryNames: string[], plugins: Plugin[]): Promise<Metafile> {
  // The two share the error classes, so that eval knows the library's errors.
  const apart = ["lib/text/errors.ts", "lib/tools/eval/new-function.ts"];
  const { metafile } = await build({
    ...commonJs,
    entryPoints: [EVAL, "lib/mod.ts", ...apart],
    define: { ...commonJs.define, LIBRARY_NAMES: JSON.stringify(libraryNames.join(",")) },
    plugins: [...plugins, leaveOutLibrary, leaveOutFiles(apart)],
  });
  return metafile;
}

async function buildPackages(names: Set<string>): Promise<Metafile> {
  const { metafile } = await build({
    ...commonJs,
    entryPoints: [...names].map((name) => ({ in: name, out: name })),
    entryNames: "packages/[dir]/[name]",
    // Less to read at each start. Names are kept, for stack traces.
    minifyWhitespace: true,
    plugins: [packageEntries, lazyStringWidth],
  });
  return metafile;
}

function bundledLicences(metafiles: Metafile[]): string {
  const files = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].map((folder) => {
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${folder} is bundled but has no licence file`);
    return `== ${basename(folder)}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
  });
  return [...new Set(notices)].join("\n");
}

/** Runs `toolshed WORDS`, and saves the bytecode of each file that it loads whose path starts with `prefix`. */
async function saveCodeCache(words: string[], prefix: string): Promise<void> {
  const env = { TOOLSHED_SAVE_CODE_CACHE: resolve(prefix) };
  await promisify(execFile)(process.execPath, [`${STAGING}/toolshed.cjs`, ...words], { env });
}

/** Takes the tool's bytecode from the last build, if its file is the same as it was then. */
function reuseCodeCache(tool: string): boolean {
  const old = `dist/${tool}.cjs`;
  const built = `${STAGING}/${tool}.cjs`;
  const isUnchanged = existsSync(codeCachePath(old)) && readFileSync(old).equals(readFileSync(built));
  if (isUnchanged) copyFileSync(codeCachePath(old), codeCachePath(built));
  return isUnchanged;
}

async function saveCodeCaches(tools: string[]): Promise<void> {
  // One after the other, since both add to the bytecode of yargs: a real run needs other parts of it than help does.
  await saveCodeCache(["eval", "--help"], STAGING);
  await saveCodeCache(["eval", "1"], STAGING);

  const others = tools.filter((tool) => tool !== "eval");
  const changed = isQuick ? others.filter((tool) => !reuseCodeCache(tool)) : others;
  // A tool's --help goes through most of what any run of it needs to start.
  await Promise.all(changed.map((tool) => saveCodeCache([tool, "--help"], `${STAGING}/${tool}.cjs`)));
}

/** Only what the dispatcher names is built, so a script of one's own in scripts/ cannot break the build. */
async function buildCommand(libraryNames: string[]): Promise<void> {
  const runFile = resolve(`${LOADER}/run-file.ts`);
  const dispatched = (await buildAlone(DISPATCHER)).filter((file) => file !== runFile);
  // The user's script is an ES module, so here `import()` must stay as it is.
  await build({ ...commonJs, entryPoints: [runFile], supported: {} });

  const packages = new Set<string>();
  const plugins = [leaveOutPackages(installed, packages), codeCache, finishedTsDecoder];
  const { metafile } = await build({
    ...commonJs,
    entryPoints: [...dispatched.filter((file) => file !== resolve(EVAL)), ...workerFiles()],
    // A tool that loads the user's file leaves that to the loader's own build, where `import()` still works.
    plugins: [...plugins, leaveOutFiles([runFile])],
  });
  const evalMetafile = await buildEval(libraryNames, plugins);
  const packagesMetafile = await buildPackages(packages);
  writeFileSync(`${STAGING}/BUNDLED-LICENCES.txt`, bundledLicences([metafile, evalMetafile, packagesMetafile]));
  await saveCodeCaches(dispatched.filter(isTool).map((file) => basename(file, ".ts")));
}

function buildTypes(): void {
  const words = ["--project", ".build/tsconfig.types.json", "--outDir", `${STAGING}/types`];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...words], { stdio: "inherit" });
}

function keepTypes(): void {
  if (existsSync("dist/types")) renameSync("dist/types", `${STAGING}/types`);
}

rmSync(STAGING, { recursive: true, force: true });
const libraryNames = await buildLibrary();
await buildCommand(libraryNames);
if (isQuick) keepTypes();
else buildTypes();
rmSync("dist", { recursive: true, force: true });
renameSync(STAGING, "dist");
