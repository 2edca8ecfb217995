/** @module-tag system */
import { expect, test } from "vitest";
import { connect } from "../../../../../lib/mod.ts";
import { sharedMariadb } from "../../../../helpers/shared-mariadb.ts";
import { copy, statuses } from "./helpers.ts";

const mariadb = sharedMariadb(String.raw`CREATE DATABASE busy; USE busy;
  CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, n INT); INSERT INTO t SELECT seq, 0 FROM seq_1_to_5000;
  CREATE DATABASE kinds; USE kinds;
  CREATE TABLE ${"`it's (V);`"} (${"`a'(V;`"} TEXT, hidden INT INVISIBLE, twice INT AS (2 * hidden));
  INSERT INTO ${"`it's (V);` (`a'(V;`"}, hidden) VALUES ('),(\\', 1), ('\';\n', 2), ('', NULL), (NULL, 3);
  CREATE TABLE typed (b BIT(8), g POINT, j JSON, d DOUBLE, e ENUM('(', ')'), x BLOB, i INET6, l CHAR(1) CHARSET latin1);
  INSERT INTO typed VALUES (39, POINT(1, 2), '{"a": "\')"}', 0.1e0 + 0.2e0, ')', 0x275C, '::1', 'é');
  CREATE TABLE versioned (n INT) WITH SYSTEM VERSIONING; INSERT INTO versioned VALUES (1); UPDATE versioned SET n = 2;
  CREATE TABLE periods (n INT, s TIMESTAMP(6) AS ROW START, e TIMESTAMP(6) AS ROW END, PERIOD FOR SYSTEM_TIME (s, e))
    WITH SYSTEM VERSIONING; INSERT INTO periods (n) VALUES (1);
  CREATE TABLE empty (n INT);
  CREATE SEQUENCE numbers; CREATE TABLE numbered (n INT DEFAULT NEXTVAL(numbers));
  CREATE TABLE part (n INT) ENGINE = MyISAM; INSERT INTO part VALUES (1);
  CREATE TABLE merged (n INT) ENGINE = MERGE UNION = (part);
  CREATE DATABASE floats; USE floats;
  CREATE TABLE exact (f FLOAT, g FLOAT(7, 2)); INSERT INTO exact VALUES (0.1, 12345.67), (123456, 0.1), (NULL, 0), (1e-30, 1);
  CREATE TABLE large (f FLOAT); INSERT INTO large VALUES (1), (1234567);
  CREATE TABLE third (f FLOAT); INSERT INTO third VALUES (1 / 3e0)`);

function damaging(server, sql) {
  return ({ step, done }) => {
    if (step === "Verifying" && done === 0) server.sql(sql);
  };
}

test.for(["counts", "content"])("by %s, a busy source's copy passes unless it is damaged", async (verify, context) => {
  const server = await mariadb(context);
  const writer = await connect(server.url("busy"), { optionFile: "/dev/null" });
  let isBusy = true;
  let rounds = 0;
  async function write() {
    while (isBusy) {
      await writer.query("INSERT INTO t (n) VALUES (0), (0)");
      await writer.query("UPDATE t SET n = n + 1 ORDER BY id DESC LIMIT 10");
      await writer.query("DELETE FROM t ORDER BY id LIMIT 1");
      rounds++;
    }
  }
  const writing = write();
  const refresh = (options) => copy(server.url("busy"), server.url(verify), { replace: true, verify, ...options });
  try {
    for (let run = 0; run < 4; run++) expect((await refresh()).ok).toBe(true);
    const damage = verify === "counts" ? "DELETE FROM counts.t LIMIT 1" : "UPDATE content.t SET n = -1 LIMIT 1";
    expect((await refresh({ onProgress: damaging(server, damage) })).ok).toBe(false);
  } finally {
    isBusy = false;
    await writing;
    writer.close();
  }
  expect(rounds).toBeGreaterThan(5);
});

test("every kind of table and value is tallied as the server counts it", async (context) => {
  const server = await mariadb(context);
  const report = await copy(server.url("kinds"), server.url("kinds2"), { verify: "content" });
  expect(report.objects.filter(({ status }) => status !== "ok")).toEqual([
    { kind: "table", name: "merged", status: "unchecked" },
    // The target gives its rows new start times.
    { kind: "table", name: "periods", status: "content differs", sourceRows: 1, targetRows: 1 },
  ]);
  expect(report.objects.find(({ name }) => name === "it's (V);").sourceRows).toBe(4);
  expect((await copy(server.url("kinds"), server.url("kinds3"))).ok).toBe(true);
});

test.for(["counts", "content"])("by %s, a table is ok only if its FLOATs arrived exactly", async (verify, context) => {
  const server = await mariadb(context);
  const report = await copy(server.url("floats"), server.url(`floats_${verify}`), { verify });
  expect(statuses(report)).toEqual({ exact: "ok", large: "content differs", third: "content differs" });
  expect(report.warnings.match(/\w+(?=": a dump keeps only six)/g).sort()).toEqual(["large", "third"]);
  const values = (database) => server.sql(`SELECT f + 0e0, g + 0e0 FROM ${database}.exact`);
  expect(values(`floats_${verify}`)).toBe(values("floats"));
});

test.for(["checksum", "", true, false, null])("verify: %j is refused", async (verify, context) => {
  const server = await mariadb(context);
  await expect(copy(server.url("floats"), server.url("never"), { verify })).rejects.toThrow("cannot verify");
  expect(server.sql("SHOW DATABASES LIKE 'never'")).toBe("");
});
