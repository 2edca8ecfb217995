import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { NameColumn } from "../../../../../lib/tools/checksum/columns/name-column.ts";
import { JobFile } from "../../../../../lib/tools/checksum/hashing/job-file.ts";
import { createJob, OUTCOME } from "../../../../../lib/tools/checksum/hashing/job.ts";
import { sandbox } from "../../../../helpers/sandbox.ts";

/** Reads a file four bytes at a time. */
async function read(path, afterEachRead = () => {}) {
  const job = createJob(await NameColumn.from([path]), { algorithm: "md5", knownRegular: true }, { isLast: true });
  const file = JobFile.open(job, 0, path);
  const buffer = Buffer.alloc(4);
  let text = "";
  while (!file.ended) {
    text += buffer.toString("utf8", 0, file.read(buffer, 0, buffer.length));
    afterEachRead();
  }
  file.finish(new Uint8Array(16));
  return { text, outcome: job.outcomes[0] };
}

test.for(["", "abc", "abcd", "abcdefghi"])("%j is read once", async (text) => {
  expect(await read(sandbox({ file: text }).path("file"))).toEqual({ text, outcome: OUTCOME.hashed });
});

test("a file that changes after its first read is caught", async () => {
  const path = sandbox({ file: "abcdefghi" }).path("file");
  const { outcome } = await read(path, () => writeFileSync(path, "ABCDEFGHIJ"));
  expect(outcome).toBe(OUTCOME.changed);
});

test("a directory or a device that was taken for a regular file gets no digest", async () => {
  expect((await read(sandbox().dir)).outcome).toBe(OUTCOME.directory);
  expect((await read("/dev/zero")).outcome).toBe(OUTCOME.special);
});
