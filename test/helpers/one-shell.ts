import { spawnSync } from "node:child_process";
import { bytesToText } from "../../lib/text/bytes.ts";
import { shellQuote } from "../../lib/text/quote.ts";

/** What each command prints. They all run in one process of `shell`, which saves starting hundreds. */
export function outputsOf(commands, box, shell = "sh") {
  box.write("all.sh", commands.map((command) => `eval ${shellQuote(command)}; printf '\\0'\n`).join(""));
  const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8" };
  const { stdout } = spawnSync(shell, ["all.sh"], { cwd: box.dir, env, stdio: ["ignore", "pipe", "ignore"] });
  return bytesToText(stdout).split("\0").slice(0, -1);
}
