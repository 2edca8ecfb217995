import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    tags: [{ name: "system", description: "Needs MariaDB, a browser, root, other packages or the outside samples" }],
    globalSetup: "test/helpers/whole-run.ts",
    setupFiles: "test/helpers/each-file.ts",
    reporters: ["./test/helpers/reporter.ts"],
    // Loading the library afresh for each file would take longer than most of the tests do.
    isolate: false,
    // Many tests wait for real time to pass, so several files can run even on two cores.
    maxWorkers: 3,
    maxConcurrency: 3,
    // These only end a test that hangs, so they allow for a machine that is very busy.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
