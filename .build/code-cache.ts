// Part of the built files. Compiling a tool takes longer than a short job does, so the build saves V8's bytecode
// beside each one. Any other Node finds none, and compiles as usual.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import { Script } from "node:vm";

type ModuleBody = (module: object, require: NodeJS.Require, filename: string, directory: string) => void;

/** V8 checks only its own version. It takes the bytecode of another Node that has the same V8, and then crashes. */
const THIS_NODE = [process.version, process.arch, statSync(process.execPath, { throwIfNoEntry: false })?.size].join(
  "-",
);

export function codeCachePath(filename: string): string {
  return `${filename}.${THIS_NODE}.cache`;
}

/** Runs a CommonJS file and returns its exports. The build has it save the bytecode too. */
export function runWithCodeCache(filename: string): unknown {
  const cachePath = codeCachePath(filename);
  const source = `(function (module, require, __filename, __dirname) {${readFileSync(filename, "utf8")}\n})`;
  const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
  // The name is saved with the bytecode, so a full path would be the build's and not the install's.
  const script = new Script(source, { filename: `toolshed/${basename(filename)}`, cachedData });
  const prefixToSave = process.env.TOOLSHED_SAVE_CODE_CACHE;
  if (prefixToSave && filename.startsWith(prefixToSave)) {
    // At exit, since V8 compiles a function only when it is first called.
    process.on("exit", () => writeFileSync(cachePath, script.createCachedData()));
  }
  const body = script.runInThisContext() as ModuleBody;
  const module = { exports: {} };
  body(module, createRequire(filename), filename, dirname(filename));
  return module.exports;
}
