import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { BatchResult } from "../../../../lib/tools/mailchimp/batch-result.ts";
import { downloadArchive } from "../../../../lib/tools/mailchimp/download.ts";
import { fetchBatchResults } from "../../../../lib/tools/mailchimp/mod.ts";
import { Summariser } from "../../../../lib/tools/mailchimp/summary.ts";
import { localServer } from "../../../helpers/network.ts";
import { collect, ROOT } from "../../../helpers/sandbox.ts";

test("each byte comes once from a server that ignores the range", async () => {
  let dropConnection;
  const { url } = await localServer(({ headers }, response) => {
    if (headers.range) return response.end("abcdef");
    response.writeHead(200, { "content-length": 6 }).write("abc");
    dropConnection = () => response.destroy();
  });
  const chunks = await collect(downloadArchive(url, { retryDelay: 0, onProgress: () => dropConnection() }));
  expect(Buffer.concat(chunks).toString()).toBe("abcdef");
});

test("fewer results than the status promised draw a warning", async () => {
  const archive = readFileSync(`${ROOT}/docs/samples/batch.tar.gz`);
  const storage = await localServer((_, response) => response.end(archive));
  const batch = { id: "b1", status: "finished", total_operations: 7, response_body_url: storage.url };
  const api = await localServer((_, response) => response.end(JSON.stringify(batch)));
  const warn = vi.fn();
  await collect(fetchBatchResults("b1", { key: "made-up", apiUrl: api.url, warn }));
  expect(warn.mock.calls).toEqual([["the status promised 7 results, but there are only 6"]]);
});

test("failures with one title are grouped by field, the largest group first", () => {
  function failureIn(field) {
    const response = JSON.stringify({ title: "Invalid", errors: [{ field }] });
    return new BatchResult(JSON.stringify({ status_code: 400, response }), 1);
  }
  const summariser = new Summariser();
  summariser.add(["name", "email", "email"].map(failureIn));
  expect(summariser.summary().failures).toMatchObject([
    { field: "email", count: 2 },
    { field: "name", count: 1 },
  ]);
});
