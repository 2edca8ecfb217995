// The pages whose examples need only the sample files.
import { test } from "vitest";
import { holdTranscripts, withSamples } from "../helpers/docs.ts";
import { needs } from "../helpers/needs.ts";

const TIME = /\d{4}-\d\d-\d\d \d\d:\d\d/g;

test.concurrent.for([
  { page: "commands" },
  { page: "mask" },
  { page: "md5list" },
  { page: "ping-report", setUp: "export TZ=UTC" },
  { page: "purge", varying: TIME },
  { page: "replace" },
  { page: "replace-var" },
  { page: "sync-mtimes" },
])("$page shows what is printed", async ({ page, ...options }) => {
  await holdTranscripts(`docs/${page}.md`, await withSamples(), options);
});

test.concurrent("filecount shows what is printed", async (context) => {
  needs(context, "script");
  // Disk use depends on the file system.
  const varying = /(?<=\d +)[\d.]+ [KM]iB .*[█░]/g;
  await holdTranscripts("docs/filecount.md", await withSamples(), { varying });
});
