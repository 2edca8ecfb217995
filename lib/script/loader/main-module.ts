import { runAndExit, stuckError } from "../exit.ts";
import { asStartError } from "./load-failure.ts";

function endWith(error: unknown): void {
  runAndExit(() => {
    throw asStartError(error);
  });
}

/** Loads a script, and ends the process in the kit's way if its top-level code throws or gets stuck. */
export async function runMainModule(load: () => Promise<unknown>): Promise<void> {
  const onIdle = (): void => endWith(stuckError());
  process.once("beforeExit", onIdle);
  try {
    await load();
  } catch (error) {
    endWith(error);
  } finally {
    process.off("beforeExit", onIdle);
  }
}
