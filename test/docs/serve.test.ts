/** @module-tag system */
import { chmodSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { needs } from "../helpers/needs.ts";
import { ROOT, sandbox } from "../helpers/sandbox.ts";
import { serveActions, TOKEN } from "../helpers/serve.ts";

const source = readFileSync(`${ROOT}/docs/samples/actions.ts`, "utf8");

test("the page shows the example as it is, and what the server answers", async (context) => {
  needs(context, "curl");
  expect(readFileSync(`${ROOT}/docs/serve.md`, "utf8")).toContain(source);
  const box = sandbox({ token: TOKEN });
  for (const program of ["systemctl", "logger"]) {
    box.write(`../bin/${program}`, `#!/bin/sh\necho ${program} "$@" >> calls\n`);
    chmodSync(box.path(`../bin/${program}`), 0o755);
  }
  const { url } = await serveActions(source, { box });
  // The page's port stands for the server's.
  const setUp = `here() { command "\${@//127.0.0.1:8080/${new URL(url).host}}"; }
    curl() { here curl -s --noproxy '*' -w '\\n' "$@"; }
    toolshed() { here toolshed "$@"; }`;
  await holdTranscripts("docs/serve.md", box, { setUp });
  expect(box.read("calls")).toMatch(/^systemctl restart -- nginx\nlogger --tag ping-monitor -- .*test alert/);
});
