import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BatchResult } from "../../../../lib/tools/mailchimp/batch-result.ts";
import { RetryFile } from "../../../../lib/tools/mailchimp/retry-file.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

const REJECTED = [400, 404, 429];
const IN_DOUBT = [408, 499, 500, 504];
const PARTLY = "partly";

const outcome = fc.constantFrom(200, 204, PARTLY, ...REJECTED, ...IN_DOUBT);
const id = fc.constantFrom(undefined, "", "a", "b", "1", 1);
const read = fc.record({ id, method: fc.constant("GET"), outcomes: fc.array(outcome, { minLength: 1, maxLength: 4 }) });
const write = fc.record({
  id,
  method: fc.constantFrom("POST", "PUT", "PATCH", "DELETE", undefined),
  // The result may be missing from the archive.
  outcomes: fc.array(outcome, { maxLength: 1 }),
});
const batches = fc.array(fc.oneof(read, write, write), { minLength: 1, maxLength: 8 });

function resultOf(id, outcome) {
  const response = outcome === PARTLY ? '{"error_count":1}' : "{}";
  const fields = { status_code: outcome === PARTLY ? 200 : outcome, operation_id: id ?? null, response };
  return new BatchResult(JSON.stringify(fields), 1);
}

/** Judged from what really happened to the operation, which the retry file cannot see. */
function isSafeToRepeat({ method, outcomes }) {
  const harmless = method === "GET" ? [...REJECTED, ...IN_DOUBT] : REJECTED;
  return outcomes.length > 0 && outcomes.every((each) => harmless.includes(each));
}

async function retried(box, batch, order) {
  const operations = batch.map(({ id, method }, index) => ({ method, path: `${index}`, operation_id: id }));
  const results = batch.flatMap(({ id, outcomes }) => outcomes.map((each) => resultOf(id, each)));
  fc.pre(results.length > 0);
  box.write("request", JSON.stringify({ operations }));
  // Replacing the last one would start a program, to copy its attributes.
  rmSync(box.path("retry"), { force: true });
  const file = new RetryFile(box.path("retry"), { request: box.path("request") });
  while (results.length > 0) file.add(results.splice(order.next().value % results.length, 2));
  await file.write();
  return JSON.parse(box.read("retry")).operations.map(({ path }) => batch[path]);
}

test("nothing that may have succeeded is repeated, whatever the ids and the order", async () => {
  const box = sandbox();
  await fc.assert(
    fc.asyncProperty(batches, fc.infiniteStream(fc.nat()), async (batch, order) => {
      for (const operation of await retried(box, batch, order)) expect(operation).toSatisfy(isSafeToRepeat);
    }),
    { numRuns: 500 },
  );
});

test("with an id for each operation, exactly the safe ones are repeated", async () => {
  const box = sandbox();
  await fc.assert(
    fc.asyncProperty(batches, fc.infiniteStream(fc.nat()), async (anyIds, order) => {
      const batch = anyIds.map((operation, index) => ({ ...operation, id: `op-${index}` }));
      expect(await retried(box, batch, order)).toEqual(batch.filter(isSafeToRepeat));
    }),
  );
});
