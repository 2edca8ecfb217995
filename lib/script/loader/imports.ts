// What a script may import, whether it is run or bundled.
import { UsageError } from "../../text/errors.ts";
import { quote, shellQuote } from "../../text/quote.ts";

/** These come from this install, wherever the script is. */
export const SUPPLIED_PACKAGES = /^(toolshed|zx)(\/|$)/;

export const OTHER_PACKAGES_HINT =
  "Only toolshed, toolshed/script and zx are supplied. Install other packages beside the script";

const REGISTRY_IMPORT = /^(npm|jsr):\/?((?:@[^/]+\/)?[^/@]+)(@[^/]*)?(.*)$/;

/** Deno downloads what such an import names. Nothing is downloaded here. */
export function refuseRegistryImport(specifier: string): void {
  const match = REGISTRY_IMPORT.exec(specifier);
  if (!match) return;
  const [, registry, name, version = "", subpath] = match;
  const installer = registry === "npm" ? "npm install" : "npx jsr add";
  const plainImport = `import ${quote(`${name}${subpath}`)}`;
  const hint = SUPPLIED_PACKAGES.test(name!)
    ? `It is supplied: ${plainImport}`
    : `Run \`${installer} ${shellQuote(`${name}${version}`)}\` beside the script, and ${plainImport}`;
  throw new UsageError(`cannot import ${quote(specifier)}: packages are not downloaded`, { hint });
}
