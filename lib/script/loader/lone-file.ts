// Before Node 25 the module hooks need a thread, which takes as long to start as Node does. Most scripts are one file
// that imports only Toolshed and Node's own modules, and can do without the hooks.
import { createRequire, isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import { cachedModule, hasCache } from "./cache.ts";
import { compileFile } from "./compile.ts";

/** The import statements that esbuild's output starts with. Nothing comes before them, so they are in no string. */
const LEADING_IMPORTS = /^(#!.*\n)?((?:import [^";]*"[^";]+";\n)*)/;
/** `import()`, `import.meta`, a later import or `export ... from`. A match in a string only costs time. */
const MAY_NEED_ITS_PATH = /\bimport\b|\bfrom "/;
const TOOLSHED_ENTRY = /^toolshed(\/(script|serve|client))?$/;

function specifierOf(statement: string): string {
  return statement.split('"')[1]!;
}

/** The tools are two thirds of the library, so they are left out where the statement names only its helpers. */
async function narrowed(libraryUrl: string, statement: string): Promise<string> {
  const list = /^import \{([^}]*)\}/.exec(statement)?.[1];
  if (list === undefined) return libraryUrl;
  const helpersUrl = libraryUrl.replace(/mod(\.[jt]s)$/, "helpers$1");
  const helpers = (await import(helpersUrl)) as object;
  const names = list.split(",").map((item) => item.trim().split(" ")[0]!);
  return names.every((name) => name in helpers) ? helpersUrl : libraryUrl;
}

async function withAbsoluteUrl(statement: string): Promise<string> {
  const specifier = specifierOf(statement);
  if (isBuiltin(specifier)) return statement;
  const entryUrl = pathToFileURL(createRequire(import.meta.url).resolve(specifier)).href;
  const url = specifier === "toolshed" ? await narrowed(entryUrl, statement) : entryUrl;
  return statement.replace(`"${specifier}"`, () => JSON.stringify(url));
}

/** The URL of a compiled copy that Node can import unaided. Undefined if the script could tell the difference. */
export async function compiledCopy(path: string): Promise<string | undefined> {
  if (!hasCache()) return undefined;
  const code = compileFile(path);
  const [start, hashbang = "", imports] = LEADING_IMPORTS.exec(code)!;
  const body = code.slice(start.length);
  const statements = imports!.match(/[^;]+;\n/g) ?? [];
  const isAlone = statements.map(specifierOf).every((name) => isBuiltin(name) || TOOLSHED_ENTRY.test(name));
  if (!isAlone || MAY_NEED_ITS_PATH.test(body)) return undefined;

  const absolute = await Promise.all(statements.map(withAbsoluteUrl));
  const copy = cachedModule(path, `${hashbang}${absolute.join("")}${body}`);
  return copy && pathToFileURL(copy).href;
}
