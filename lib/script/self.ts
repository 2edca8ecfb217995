import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runsTypeScript } from "../process/workers.ts";

export function packageVersion(): string {
  // By the package's own name, which resolves from the source and from dist/ alike.
  const { version } = createRequire(import.meta.url)("toolshed/package.json") as { version: string };
  return version;
}

/** Where this install is. */
export function packageDirectory(): string {
  return dirname(createRequire(import.meta.url).resolve("toolshed/package.json"));
}

/** The words that run the script at `url` again, from any directory and with nothing on the PATH. */
export function commandToRun(url: string): string[] {
  const script = fileURLToPath(url);
  if ("Deno" in globalThis) return [process.execPath, "run", "-A", script];
  if (!script.endsWith(".ts") || runsTypeScript()) return [process.execPath, script];
  const tsx = pathToFileURL(createRequire(url).resolve("tsx")).href;
  return [process.execPath, "--import", tsx, script];
}
