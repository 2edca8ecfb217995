import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandsIn, holdTranscripts, withSamples } from "../helpers/docs.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { ROOT } from "../helpers/sandbox.ts";

const PAGE = readFileSync(`${ROOT}/docs/one-liners.md`, "utf8");

test("every recipe prints what the page shows", SYSTEM, async (context) => {
  needs(context, "jq", "ping");
  await holdTranscripts("docs/one-liners.md", await withSamples());
});

test("our commands total at most one and a half times the characters of the originals", () => {
  const pairs = [...PAGE.matchAll(/^```console\n([^]*?)^```/gm)].map(([, block]) => commandsIn(block));
  const length = (side) => pairs.reduce((sum, pair) => sum + pair[side].length, 0);
  expect(pairs.map((pair) => pair.length)).toEqual(pairs.map(() => 2));
  expect(length(1) / length(0)).toBeLessThanOrEqual(1.5);
});
