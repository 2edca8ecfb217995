// What the running script is called, and what a person must type to run it again.
import { basename, isAbsolute } from "node:path";
import { isSameFile, realPathIfPossible, statIfPossible } from "../../fs/stat.ts";
import { programPath } from "../../process/program-path.ts";
import { escapeRegExp, shellQuote } from "../../text/quote.ts";

export const SCRIPT_EXTENSION = /\.[cm]?[jt]s$/;
const TSX_OPTION = /(^|\/)tsx(\/|$)/;

/** The word that starts the script's messages: `md5list`. */
export function scriptName(): string {
  return basename(process.argv[1] ?? "toolshed").replace(SCRIPT_EXTENSION, "");
}

/** Relative, if the file is under the working directory. */
export function shortPath(path: string): string {
  const inside = `${realPathIfPossible(".")}/`;
  return path.startsWith(inside) ? path.slice(inside.length).replace(/^-/, "./-") : path;
}

function leadsTo(path: string | undefined, file: string): boolean {
  const stats = statIfPossible(path ?? "");
  return stats !== undefined && isSameFile(stats, statIfPossible(file));
}

function isOnPath(file: string): boolean {
  return leadsTo(programPath(basename(file)), file);
}

/** bash and zsh put the program that they start into `_`. */
function wasStartedByShell(file: string): boolean {
  return leadsTo(process.env._, file);
}

function executableWords(file: string): string[] {
  const name = basename(file);
  if (isOnPath(file)) {
    // npx has put the file on the PATH for this one run.
    const isUnderNpx = process.env.npm_lifecycle_event === "npx" && file.endsWith(`/node_modules/.bin/${name}`);
    return isUnderNpx ? ["npx", name] : [name];
  }
  const path = shortPath(file);
  return [path.includes("/") ? path : `./${path}`];
}

/** For the file that Node or Deno was given. */
function entryWords(file: string): string[] {
  // pnpm and Windows start the built file from a wrapper of this name.
  if (basename(file) === "toolshed.cjs") return ["toolshed"];
  if (!SCRIPT_EXTENSION.test(file) || wasStartedByShell(file)) return executableWords(file);
  if ("Deno" in globalThis) return ["deno", "run", "-A", shortPath(file)];
  const isUnderTsx = process.execArgv.some((option) => TSX_OPTION.test(option));
  return isUnderTsx ? ["npx", "tsx", shortPath(file)] : ["node", shortPath(file)];
}

function programWords(): string[] {
  const script = process.argv[1] ?? "toolshed";
  // The `toolshed` command leaves its own path here, and puts a tool's name or a script's path in its place.
  const dispatcher = Reflect.get(globalThis, Symbol.for("toolshed.dispatcher")) as string | undefined;
  if (dispatcher === undefined) return entryWords(script);
  const toolshed = entryWords(dispatcher);
  if (script === "toolshed" || script === basename(dispatcher)) return toolshed;
  if (!isAbsolute(script)) return [...toolshed, script];
  return wasStartedByShell(script) ? executableWords(script) : [...toolshed, "run", shortPath(script)];
}

/** The program as it was started: `toolshed md5list`, `npx tsx scripts/md5list.ts` or `./backup.ts`. */
export function programName(): string {
  return programWords().map(shellQuote).join(" ");
}

/** A topic cannot know how it was started, so its hints say `toolshed md5list`. This makes them fit to be pasted. */
export function withProgramName(hint: string): string {
  const installedName = new RegExp(`(?<=[:|] )toolshed ${escapeRegExp(scriptName())}(?= |$)`, "g");
  return hint.replace(installedName, programName);
}
