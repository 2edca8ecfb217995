import { test } from "vitest";
import { holdTranscripts, withSamples } from "../helpers/docs.ts";

test("the page shows what the extras print", async () => {
  // The page's /home/me stands for the sandbox.
  const setUp = 'toolshed() { command toolshed "$@" 2>&1 | sed "s|$PWD|/home/me|"; }';
  await holdTranscripts("docs/extras.md", await withSamples(), { setUp, varying: /127\.0\.0\.1:\d+/g });
});
