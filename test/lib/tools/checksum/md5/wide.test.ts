import { expect, test } from "vitest";
import { KERNEL_WIDTHS, md5Kernel } from "../../../../../lib/tools/checksum/md5/kernel.ts";
import { givesRightDigests, wideKernelsAreAllowed } from "../../../../../lib/tools/checksum/md5/wide.ts";

const compiled = (width) => new WebAssembly.Module(md5Kernel(width, { isWide: true }));

test.for(KERNEL_WIDTHS)("the wide form of the kernel for %i lanes passes its check", (width) => {
  expect(givesRightDigests(compiled(width), width)).toBe(true);
});

test("a kernel that is wrong in some lanes fails the check", () => {
  expect(givesRightDigests(compiled(16), 24)).toBe(false);
});

test("the library does not allow the flag", async () => {
  await import("../../../../../lib/mod.ts");
  expect(wideKernelsAreAllowed()).toBe(false);
});
