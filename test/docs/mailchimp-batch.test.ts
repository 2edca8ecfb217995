import { readFileSync } from "node:fs";
import { test } from "vitest";
import { holdTranscripts, withSamples } from "../helpers/docs.ts";
import { localServer } from "../helpers/network.ts";
import { ROOT } from "../helpers/sandbox.ts";

test("the page shows what mailchimp-batch prints", async () => {
  const storage = await localServer((_, response) => response.end(readFileSync(`${ROOT}/docs/samples/batch.tar.gz`)));
  const batch = {
    id: "8b2428d747",
    status: "finished",
    total_operations: 6,
    finished_operations: 6,
    errored_operations: 3,
    submitted_at: "2025-12-01T09:00:00+00:00",
    completed_at: "2025-12-01T09:02:10+00:00",
    response_body_url: storage.url,
  };
  const api = await localServer(({ url }, response) =>
    response.end(JSON.stringify(url.includes("?") ? { batches: [batch], total_items: 1 } : batch)),
  );
  const setUp = `export MAILCHIMP_API_KEY=made-up-us11; toolshed() { command toolshed "$@" --api-url ${api.url}; }`;
  await holdTranscripts("docs/mailchimp-batch.md", await withSamples(), { setUp });
});
