// A V8 flag joins pairs of 128-bit operations into AVX2 ones, which about doubles the kernel's speed. It is
// experimental and holds for the whole process, so only the command allows it, and its result is checked.
import { createHash, randomBytes } from "node:crypto";
import { setV8Flag } from "../../../process/v8-flag.ts";
import { md5Kernel } from "./kernel.ts";
import { Md5Lanes, narrowKernel, type Message } from "./lanes.ts";

/** The versions that .ci/runtime-check tests. */
const TESTED_NODE = /^(24|26)\./;
const SAMPLE_BYTES = 1000;

let isAllowed = false;

export function allowWideKernels(): void {
  isAllowed = TESTED_NODE.test(process.versions.node) && process.arch === "x64" && !("Deno" in globalThis);
}

export function wideKernelsAreAllowed(): boolean {
  return isAllowed;
}

/** Whether each lane of a kernel gives what Node's own MD5 does. */
export function givesRightDigests(kernel: WebAssembly.Module, width: number): boolean {
  const lanes = new Md5Lanes<Message>({ laneCount: width, kernelFor: () => kernel });
  let rightCount = 0;
  for (let lane = 0; lane < width; lane++) {
    const sample = randomBytes(SAMPLE_BYTES);
    const message = {
      ended: false,
      read(target: Uint8Array, offset: number): number {
        message.ended = true;
        return sample.copy(target, offset);
      },
      finish(digest: Uint8Array): void {
        if (createHash("md5").update(sample).digest().equals(digest)) rightCount++;
      },
    };
    lanes.add(message);
  }
  lanes.advance();
  return rightCount === width;
}

/** The flags are set only now, when the worker has loaded all its code. */
export function wideKernel(width: number): WebAssembly.Module {
  setV8Flag("--experimental-wasm-revectorize");
  // The kernel is then optimised before its first call, so the code that is checked is the only code there will be.
  setV8Flag("--wasm-tier-mask-for-testing=1");
  const kernel = new WebAssembly.Module(md5Kernel(width, { isWide: true }));
  if (givesRightDigests(kernel, width)) return kernel;
  setV8Flag("--no-experimental-wasm-revectorize");
  const narrow = narrowKernel(width);
  // Another thread may have set the flag again meanwhile.
  if (givesRightDigests(narrow, width)) return narrow;
  throw new Error("this Node computes a wrong MD5 in WebAssembly");
}
