import { execSync } from "node:child_process";
import { chromium } from "playwright-core";
import { needs } from "./needs.ts";
import { onTestFinished } from "./running-test.ts";

/** A page in the system's Chromium, which can look up no name and so reaches only addresses on this machine. */
export async function browserPage(context, options = {}) {
  needs(context, "chromium");
  const browser = await chromium.launch({
    executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  onTestFinished(() => browser.close());
  return browser.newPage(options);
}
