import type { Shell } from "zx/core";
import { programEnv, programRunner } from "../../../process/program.ts";
import { chooseEngine, type EngineChoice, type EngineOptions } from "./fping/choose-engine.ts";
import { VERSION_TIMEOUT_MS, type Dialect } from "./ping-dialect.ts";
import { endpointOf } from "./target.ts";

/** How to run the system's `ping`, and whether fping takes its place. */
export interface PingProgram extends EngineChoice {
  $: Shell;
  dialect: Dialect;
}

async function detectDialect($: Shell): Promise<Dialect> {
  const { platform } = process;
  if (platform === "win32") return "windows";
  if (platform !== "linux" && platform !== "android") return "bsd";
  const { stdall } = await $({ env: programEnv(), timeout: VERSION_TIMEOUT_MS })`ping -V`;
  if (/busybox/i.test(stdall)) return "busybox";
  if (stdall.includes("inetutils")) return "inetutils";
  return "iputils";
}

/** The system's own `ping`, with no fping in its place. */
export async function systemPing(): Promise<PingProgram> {
  const $ = await programRunner();
  return { $, dialect: await detectDialect($) };
}

/** Undefined if no target needs `ping`. Throws a `UsageError` if any target is not valid, or the engine cannot be used. */
export async function findPingProgram(
  targets: readonly string[],
  options: EngineOptions = {},
): Promise<PingProgram | undefined> {
  const icmpTargets = targets.filter((target) => endpointOf(target, 0).kind === "icmp");
  if (icmpTargets.length === 0) return undefined;
  const $ = await programRunner();
  const [dialect, choice] = await Promise.all([detectDialect($), chooseEngine($, icmpTargets.length, options)]);
  return { $, dialect, ...choice };
}
