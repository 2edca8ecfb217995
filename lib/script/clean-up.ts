// What must be undone however a script ends: `defer` and `tempDir`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { osPath } from "../fs/names.ts";
import { fileError, ToolError } from "../text/errors.ts";
import { refuseUnknownOptions } from "../text/options.ts";
import { scriptName } from "./command-line/program-name.ts";
import { fail } from "./messages.ts";
import { timeToStopMs } from "./stopping.ts";
import { allFinished } from "./unfinished.ts";

/** The options of `tempDir`. */
export interface TempDirOptions {
  /** Where to make it. Choose the disk that its files are to be moved to. Default: the system's temporary directory. */
  parent?: string;
}

/** `signal` is aborted if the time for cleaning up runs out. */
type Step = (signal: AbortSignal) => unknown;

const steps: Step[] = [];

export function addCleanUp(step: Step): void {
  steps.push(step);
}

function removeTree(path: string): void {
  try {
    rmSync(osPath(path), { recursive: true, force: true });
  } catch (cause) {
    throw fileError("remove", path, cause);
  }
}

/** Makes a directory that only this user can enter, and returns its full path. It is removed when the script ends. */
export function tempDir(options: TempDirOptions = {}): string {
  refuseUnknownOptions("tempDir", options, { parent: true });
  const { parent = tmpdir() } = options;
  let path: string;
  try {
    // Hidden, so that a glob over the parent does not take it for a finished result.
    path = mkdtempSync(resolve(parent, `.${scriptName()}-`));
  } catch (cause) {
    throw fileError("make a temporary directory in", parent, cause);
  }
  addCleanUp(() => removeTree(path));
  return path;
}

/** Runs the steps, last one first. They may take as long as they need, unless the script has been `signalled`. */
export async function cleanUp(signalled: Promise<void>): Promise<void> {
  if (steps.length === 0) return;
  const limit = new AbortController();
  const gaveUp = new Promise((onAbort) => limit.signal.addEventListener("abort", onAbort));
  const giveUp = (): void => limit.abort(new ToolError("the clean-up did not finish"));
  limit.signal.addEventListener("abort", () => fail(limit.signal.reason));
  void signalled.then(() => setTimeout(giveUp, timeToStopMs()));
  process.once("beforeExit", giveUp);

  for (let step = steps.pop(); step; step = steps.pop()) {
    try {
      await Promise.race([step(limit.signal), gaveUp]);
    } catch (error) {
      fail(error);
    }
    await Promise.race([allFinished(), gaveUp]);
  }
}
