/** @module-tag system */
import { expect, test } from "vitest";
import { copyDatabase, ToolError } from "../../../../../lib/mod.ts";
import { sharedMariadb } from "../../../../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb(`CREATE DATABASE shop; USE shop;
  CREATE TABLE a AS SELECT 1 n; CREATE TABLE b AS SELECT 1 n; CREATE TABLE c AS SELECT 1 n;
  CREATE TABLE rounded (n FLOAT); INSERT INTO rounded VALUES (1234567);
  CREATE DATABASE used; CREATE TABLE used.precious AS SELECT 1 n`);
const optionFile = "/dev/null";

test("an unknown option is refused, and neither it nor a dry run changes anything", async (context) => {
  const { url, sql } = await mariadb(context);
  const replace = (options) => copyDatabase(url("shop"), url("used"), { optionFile, replace: true, ...options });
  await expect(replace({ dryrun: true })).rejects.toMatchObject({ name: "UsageError", hint: "Did you mean dryRun?" });
  await expect(replace({ only: ["a"] })).rejects.toThrow('copyDatabase has no option "only"');
  expect(await replace({ dryRun: true })).toMatchObject({ ok: true, dropped: [{ kind: "table", name: "precious" }] });
  expect(sql("SHOW TABLES FROM used")).toBe("precious\n");
});

test("onError gets each object that differs once, and the report still lists it", async (context) => {
  const { url, sql } = await mariadb(context);
  const errors = [];
  const report = await copyDatabase(url("shop"), url("copy"), {
    optionFile,
    verify: "content",
    onError: (error) => errors.push(error),
    onProgress({ step, done }) {
      if (step === "Verifying" && done === 0) sql("DELETE FROM copy.b");
    },
  });
  expect(errors).toEqual([expect.any(ToolError), expect.any(ToolError)]);
  expect(errors.map(({ message }) => message)).toEqual([
    'the table "b" has 1 row in the source, and 0 in the copy',
    'the table "rounded" has other content in the copy',
  ]);
  expect(report.ok).toBe(false);
  expect(report.objects.map(({ status }) => status)).toEqual(["ok", "rows differ", "ok", "content differs"]);
});
