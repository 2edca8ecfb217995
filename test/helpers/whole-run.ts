import { execFileSync } from "node:child_process";

/** Most tests run the built tools, which start ten times faster than they do under tsx. */
export default function setup() {
  execFileSync(process.execPath, ["--import", "tsx", ".build/build.ts", "--no-types"], { stdio: "inherit" });
}
