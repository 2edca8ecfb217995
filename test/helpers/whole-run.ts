import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";

export default function setup() {
  // Most tests run the built tools, which start ten times faster than they do under tsx.
  execFileSync(process.execPath, ["--import", "tsx", ".build/build.ts", "--no-types"], { stdio: "inherit" });
  // For what is slow to make, and the same for every test file.
  const shared = mkdtempSync(`${tmpdir()}/toolshed-run-`);
  process.env.TOOLSHED_RUN_DIR = shared;
  return () => rmSync(shared, { recursive: true, force: true });
}
