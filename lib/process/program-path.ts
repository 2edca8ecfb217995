import { statIfPossible } from "../fs/stat.ts";

const EXECUTE_BITS = 0o111;

function isExecutable(path: string): boolean {
  return ((statIfPossible(path)?.mode ?? 0) & EXECUTE_BITS) !== 0;
}

/** The file that a shell would run for `name`. */
export function programPath(name: string): string | undefined {
  const directories = [...(process.env.PATH ?? "").split(":"), "/bin"];
  return directories
    .map((directory) => `${directory}/${name}`)
    .find((path) => path.startsWith("/") && isExecutable(path));
}
