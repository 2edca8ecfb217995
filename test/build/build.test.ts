import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "../helpers/sandbox.ts";

test("a build without types keeps the old types, and makes new bytecode for a tool that changed", async () => {
  const box = sandbox();
  for (const name of [".build", "dist", "lib", "scripts", "package.json", "tsconfig.json"]) {
    cpSync(`${ROOT}/${name}`, box.path(name), { recursive: true });
  }
  symlinkSync(`${ROOT}/node_modules`, box.path("node_modules"));
  box.write("dist/types/kept.d.ts", "kept");
  // V8 checks only the length of the source, so it would take the old bytecode for this.
  const source = readFileSync(box.path("scripts/extras/rsa.ts"), "utf8");
  box.write("scripts/extras/rsa.ts", source.replace("textbook", "TEXTBOOK"));

  const { stdout } = await box.shell(
    "node --import tsx .build/build.ts --no-types && node dist/toolshed.cjs rsa --help",
  );
  expect(stdout).toContain("TEXTBOOK");
  expect(readFileSync(box.path("dist/types/kept.d.ts"), "utf8")).toBe("kept");
});
