/** @module-tag system */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { afterAll, expect, test } from "vitest";
import { MARIADB_PROGRAMS, startMariadb } from "../../../../helpers/mariadb.ts";
import { needs } from "../../../../helpers/needs.ts";
import { copy } from "./helpers.ts";

const PACKET = 256 * 1024;
// A collation that only the source has.
const CHARSETS = `<charsets><charset name="utf8mb4"><collation name="utf8mb4_own_ci" id="1900">
  <rules><reset>a</reset><p>z</p></rules></collation></charset></charsets>`;

let started;
async function start() {
  const charsets = mkdtempSync(`${tmpdir()}/toolshed-charsets-`);
  writeFileSync(`${charsets}/Index.xml`, CHARSETS);
  const source = await startMariadb([`--character-sets-dir=${charsets}`]);
  const target = await startMariadb([
    "--log-bin=bin",
    "--server-id=2",
    `--max-allowed-packet=${PACKET}`,
    "--lower-case-table-names=1",
    "--autocommit=0",
  ]);
  source.sql("CREATE DATABASE elsewhere; CREATE TABLE elsewhere.e (n INT)");
  return { source, target, charsets };
}

afterAll(async () => {
  if (!started) return;
  const { source, target, charsets } = await started;
  await Promise.all([source.stop(), target.stop()]);
  rmSync(charsets, { recursive: true });
});

let count = 0;
async function setUp(context, schema, { grant = "ALL", inTarget = "", user } = {}) {
  needs(context, ...MARIADB_PROGRAMS);
  const { source, target } = await (started ??= start());
  const name = `db${++count}`;
  source.sql(`CREATE DATABASE ${name}; USE ${name}; CREATE TABLE t (n INT); ${schema}`);
  target.sql(`CREATE DATABASE ${name}; USE ${name}; CREATE TABLE t AS SELECT 'precious' n; ${inTarget};
    CREATE USER ${name}@localhost; GRANT ${grant} ON ${name}.* TO ${name}@localhost`);
  return {
    replace: (options) => copy(source.url(name), target.url(name, user ?? name), { replace: true, ...options }),
    inTarget: (sql) => target.sql(`USE ${name}; ${sql}`),
  };
}

const TRIGGER = "CREATE TRIGGER tr BEFORE INSERT ON t FOR EACH ROW SET NEW.n = 1";
const FUNCTION = "CREATE FUNCTION f() RETURNS INT RETURN 1";
const VIEW = "CREATE TABLE u (n INT); CREATE VIEW w AS SELECT u.n FROM t JOIN u";
const FOR_TABLES = "SELECT, INSERT, CREATE, DROP, ALTER";
const CLASH = "CREATE TABLE k (n INT); CREATE TRIGGER tr BEFORE INSERT ON k FOR EACH ROW DO 1";
const foreignKey = (table) =>
  `CREATE TABLE ${table} (id INT PRIMARY KEY, up INT, CONSTRAINT fk FOREIGN KEY (up) REFERENCES ${table} (id))`;

test.for([
  [/trigger "tr": binary logging/, TRIGGER],
  [/function "f": binary logging.*SUPER/, FUNCTION],
  [/function "f": binary logging.*DETERMINISTIC/, FUNCTION, { user: "root" }],
  [/view "w" uses "db\d+.u", which is not being copied/, VIEW, {}, { exclude: ["u"] }],
  [/view "w" uses "db\d+.f"/, `${FUNCTION}; CREATE VIEW w AS SELECT f()`, {}, { tables: ["t", "w"] }],
  [/view "w" uses "elsewhere.e", which the target lacks/, "CREATE VIEW w AS SELECT * FROM elsewhere.e"],
  [/table "u" uses "db\d+.s"/, "CREATE SEQUENCE s; CREATE TABLE u (n INT DEFAULT NEXTVAL(s))", {}, { exclude: ["s"] }],
  [/cannot dump the view "w"/, `${VIEW}; DROP TABLE u`],
  [/no collation "utf8mb4_own_ci"/, "CREATE TABLE u (s TEXT COLLATE utf8mb4_own_ci)"],
  [/no collation "utf8mb4_own_ci"/, "ALTER DATABASE COLLATE utf8mb4_own_ci"],
  [/no ARCHIVE engine/, "INSTALL SONAME 'ha_archive'; CREATE TABLE u (n INT) ENGINE = ARCHIVE"],
  [/row of "u".*max_allowed_packet/, `CREATE TABLE u (b LONGBLOB); INSERT INTO u VALUES (REPEAT('x', ${PACKET / 2}))`],
  [/ignores case/, "CREATE TABLE T (n INT)"],
  [/INSERT \(for the table "t"\)/, "", { grant: "SELECT, CREATE, DROP, ALTER" }],
  [/CREATE VIEW \(for the view "w"\)/, VIEW, { grant: FOR_TABLES }],
  [/CREATE ROUTINE \(for the procedure "p"\)/, "CREATE PROCEDURE p() DO 1", { grant: FOR_TABLES }],
  [/EVENT \(for the event "e"\)/, "CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO DO 1", { grant: FOR_TABLES }],
  [/has a trigger of that name/, TRIGGER, { user: "root", inTarget: CLASH }, { tables: ["t"] }],
  [
    /"k", which stays, also has a foreign key named "fk"/,
    foreignKey("u"),
    { inTarget: foreignKey("k") },
    { tables: ["*"] },
  ],
  [
    /trigger "tr" uses a column that its table lacks.*'n'/,
    `${TRIGGER}; ALTER TABLE t CHANGE n m INT`,
    { user: "root" },
  ],
])("%s is found before anything is dropped", async ([message, schema, target, options], context) => {
  const { replace, inTarget } = await setUp(context, schema, target);
  for (const dryRun of [true, false]) {
    const refusal = { name: "UsageError", message: expect.stringMatching(message) };
    await expect(replace({ ...options, dryRun })).rejects.toMatchObject(refusal);
  }
  expect(inTarget("SELECT n FROM t")).toBe("precious\n");
});

test.for([
  ["read_only", "server is read-only"],
  ["innodb_force_primary_key", "requires a primary key"],
])("a target with %s is refused", async ([setting, message], context) => {
  const { replace, inTarget } = await setUp(context, "");
  inTarget(`SET GLOBAL ${setting} = 1`);
  context.onTestFinished(() => inTarget(`SET GLOBAL ${setting} = 0`));
  await expect(replace({ dryRun: true })).rejects.toThrow(message);
});

test("the privileges that are asked for are enough, and small rows fit a small packet", async (context) => {
  const schema = `${VIEW}; CREATE TABLE Many AS SELECT seq, MD5(seq) hash FROM seq_1_to_20000;
    CREATE SEQUENCE s; CREATE PROCEDURE p() DO 1; CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO DO 1`;
  const grant = `${FOR_TABLES}, CREATE VIEW, CREATE ROUTINE, ALTER ROUTINE, EVENT`;
  const { replace } = await setUp(context, schema, { grant });
  expect((await replace({ verify: "content" })).ok).toBe(true);
});

test("the longest row that is let through does load", async (context) => {
  const schema = (length) => `CREATE TABLE u (s LONGTEXT); INSERT INTO u VALUES (REPEAT('x', ${length}))`;
  const tooLong = await setUp(context, schema(PACKET));
  const error = await tooLong.replace().catch((thrown) => thrown);
  const excess = Number(/takes ([\d,]+)/.exec(error.message)[1].replaceAll(",", "")) - PACKET;
  const longest = await setUp(context, schema(PACKET - excess));
  expect((await longest.replace()).ok).toBe(true);
});

test("what may be hidden in the target, and so outlive --replace, is named", async (context) => {
  const { replace } = await setUp(context, "", { grant: FOR_TABLES });
  expect((await replace({ dryRun: true })).warnings).toContain("the target's user may not see all routines");
});

test("a package is replaced like anything else", async (context) => {
  const schema = `SET sql_mode = ORACLE;\nDELIMITER //
    CREATE PACKAGE pk AS PROCEDURE a; END// CREATE PACKAGE BODY pk AS PROCEDURE a AS BEGIN NULL; END; END//`;
  const { replace } = await setUp(context, schema, { user: "root" });
  await replace();
  const { ok, dropped } = await replace();
  expect(dropped).toContainEqual({ kind: "package body", name: "pk" });
  expect(ok).toBe(true);
});

test("a foreign key's name is free once its table is dropped", async (context) => {
  const { replace } = await setUp(context, foreignKey("u"), { inTarget: foreignKey("u") });
  expect((await replace({ tables: ["u"] })).ok).toBe(true);
});

test("a view may use a table that the target keeps", async (context) => {
  const { replace } = await setUp(context, VIEW, { inTarget: "CREATE TABLE u (n INT)" });
  expect((await replace({ exclude: ["u"] })).ok).toBe(true);
});

test("a replaced database gets the source's collation, and one that only gains tables keeps its own", async (context) => {
  const { replace, inTarget } = await setUp(context, "ALTER DATABASE COLLATE utf8mb4_bin", {
    inTarget: "ALTER DATABASE COLLATE latin1_bin; CREATE TABLE k (n INT)",
  });
  await replace({ tables: ["t"] });
  expect(inTarget("SELECT @@collation_database")).toBe("latin1_bin\n");
  await replace();
  expect(inTarget("SELECT @@collation_database")).toBe("utf8mb4_bin\n");
});
