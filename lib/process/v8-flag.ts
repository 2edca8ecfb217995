import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** It holds for the whole process, so only a command may ask for it. Code that is loaded afterwards loads more slowly. */
export function setV8Flag(flag: string): void {
  const { setFlagsFromString } = createRequire(import.meta.url)("node:v8") as typeof V8;
  setFlagsFromString(flag);
}
