// Finds what would work here but fail in a bundle on another machine.
import type { LogLevel, Message, Metafile } from "esbuild";
import { ToolError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { describeMessage } from "../loader/compile.ts";
import { SUPPLIED_PACKAGES } from "../loader/imports.ts";
import { importHint } from "../missing-import.ts";

/** esbuild's warnings of a module that would be looked for only at run time. */
export const LOOKUP_WARNINGS: Record<string, LogLevel> = {
  "unsupported-dynamic-import": "warning",
  "unsupported-require-call": "warning",
  "require-resolve-not-external": "warning",
  "empty-glob": "warning",
};

/** Where the code uses these without declaring them, they are spelled so that they can be found in the output. */
export const MARKED_NAMES = {
  __dirname: "bundleMeta.packageDirname",
  __filename: "bundleMeta.packageFilename",
  $: "globalThis.$",
};

const IMPORT_BY_NAME = 'A bundle can hold only what is imported by a fixed name, as in import("./a.ts")';
const NEEDS_ITS_FILES = "It needs the files beside it. Use toolshed run, or do without it";

const REFUSED = [
  { name: "__dirname", pattern: /\bbundleMeta\.packageDirname\b/, hint: NEEDS_ITS_FILES },
  { name: "__filename", pattern: /\bbundleMeta\.packageFilename\b/, hint: NEEDS_ITS_FILES },
  { name: "createRequire", pattern: /\.createRequire\b/, hint: IMPORT_BY_NAME },
  { name: "import.meta.resolve", pattern: /\bbundleMeta\.resolve\b/, hint: IMPORT_BY_NAME },
];

/** The files that are there for Toolshed's or zx's sake. They are known to work. */
function suppliedFiles({ inputs }: Metafile): Set<string> {
  const imports = Object.values(inputs).flatMap((input) => input.imports);
  const files = new Set(imports.filter(isSupplied).map(({ path }) => path));
  // The loop also visits what it adds.
  for (const file of files) {
    for (const { path } of inputs[file]?.imports ?? []) files.add(path);
  }
  return files;
}

function isSupplied({ original = "" }: { original?: string }): boolean {
  return SUPPLIED_PACKAGES.test(original) || original.endsWith("main-module.js");
}

/** esbuild starts each file's code with a comment that names it. */
function* codeByFile(code: string, { inputs }: Metafile): Generator<[file: string, line: string]> {
  let file: string | undefined;
  for (const line of code.split("\n")) {
    const comment = line.slice("// ".length);
    if (line.startsWith("// ") && Object.hasOwn(inputs, comment)) file = comment;
    else if (file !== undefined) yield [file, line];
  }
}

export function checkPortable(
  code: string,
  { metafile, warnings }: { metafile: Metafile; warnings: Message[] },
  warn: (problem: unknown) => void,
): void {
  const supplied = suppliedFiles(metafile);
  const lookup = warnings.find(({ id, location }) => id in LOOKUP_WARNINGS && !supplied.has(location?.file ?? ""));
  if (lookup) throw new UsageError(describeMessage(lookup), { hint: IMPORT_BY_NAME });

  const hasZxGlobals = [...supplied].some((file) => /zx.build.globals/.test(file));
  const usingOwnPath = new Set<string>();
  for (const [file, line] of codeByFile(code, metafile)) {
    if (supplied.has(file)) continue;
    const refused = REFUSED.find(({ pattern }) => pattern.test(line));
    if (refused) throw new UsageError(`cannot bundle ${quote(file)}: it uses ${refused.name}`, { hint: refused.hint });
    const usesUndefinedShell = !hasZxGlobals && /\bglobalThis\.\$\)?[`(]/.test(line);
    if (usesUndefinedShell) throw new UsageError(`$ is not defined in ${quote(file)}`, { hint: importHint("$") });
    if (/\bbundleMeta\.(url|dirname|filename)\b/.test(line)) usingOwnPath.add(file);
  }
  for (const file of usingOwnPath) {
    const hint = "Copy any file that it reads from there along with the bundle";
    warn(new ToolError(`in the bundle, the import.meta of ${quote(file)} is the bundle's own path`, { hint }));
  }
}
