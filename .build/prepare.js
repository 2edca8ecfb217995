// npm runs this in a checkout and when it installs from a git URL. In a global install it leaves out the
// build tools, because the inner `npm install` inherits `--global`, so they are fetched here.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import process from "node:process";

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (parseInt(process.versions.node) < 20) {
  process.stderr.write(`toolshed: this needs Node 20.19+ or 22.12+, not ${process.version}\n`);
  process.exit(2);
}
if (!existsSync("node_modules/esbuild") || !existsSync("node_modules/typescript")) {
  run("npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts --dry-run=false");
}
run("npm run --silent build");
