import { expect, test } from "vitest";
import { sandbox } from "../helpers/sandbox.ts";

const POINTER = "For field-specific details, see the 'errors' array.";

function read(status, responses, ...flags) {
  const results = responses.map((response, n) => ({
    status_code: status,
    operation_id: `op${n}`,
    response: JSON.stringify(response),
  }));
  return sandbox({ file: JSON.stringify(results) }).run(["mailchimp-batch", "--file", "file", ...flags]);
}

const FAILURES = [
  { detail: "a@example.org looks made up." },
  { detail: "b@example.org cannot join list 57afe96172." },
  { detail: "c@example.org cannot join list 0b1c2d3e4f." },
  {
    detail: POINTER,
    errors: [
      { field: "", message: "status is missing" },
      { field: "PHONE", message: "Must be a string" },
    ],
  },
  { detail: "Your merge fields were invalid.", errors: [{ field: "PHONE", message: "Too long" }] },
].map((failure) => ({ title: "Invalid Resource", ...failure }));

test("failures with one title are grouped by reason, whatever their addresses and ids", async () => {
  const { stdout } = await read(400, FAILURES, "--summary", "--json");
  expect(JSON.parse(stdout).failures).toMatchObject([
    { count: 2, field: "", detail: "b@example.org cannot join list 57afe96172." },
    { count: 1, field: "", detail: "a@example.org looks made up." },
    { count: 1, field: "", detail: "status is missing" },
    { count: 1, field: "PHONE", detail: "Must be a string" },
    { count: 1, field: "PHONE", detail: "Your merge fields were invalid. Too long" },
  ]);
});

test("CSV has the messages in place of the pointer to them", async () => {
  const { stdout } = await read(400, FAILURES, "--format", "csv");
  expect(stdout).toContain("op3,400,Invalid Resource,status is missing; PHONE: Must be a string,PHONE,");
});

test("refused members are grouped by reason too, with each field's message", async () => {
  const errors = [
    { email_address: "a@example.org", error: "a@example.org looks made up." },
    { email_address: "nobody", error: "nobody looks made up." },
    { email_address: "c@example.org", error: "Invalid.", field: "ADDRESS", field_message: "Give a whole address" },
  ].map((error) => ({ ...error, error_code: "ERROR_GENERIC" }));
  const { stdout } = await read(200, [{ errors }], "--summary", "--json");
  expect(JSON.parse(stdout).refusals).toMatchObject([
    { count: 2, detail: "a@example.org looks made up." },
    { count: 1, field: "ADDRESS", detail: "Invalid. Give a whole address" },
  ]);
});

test.for(["batch.tar.gz", "results"])("%s in place of an id is pointed to --file", async (name) => {
  const result = await sandbox({ results: "[]" }).run(["mailchimp-batch", name]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(`--file ${name}`) });
});
