/** @module-tag system */
import { expect, test } from "vitest";
import { sharedMariadb } from "../../../../helpers/shared-mariadb.ts";
import { copy } from "./helpers.ts";

const mariadb = sharedMariadb("DO 1");

/** Through PREPARE, since the client would take out the comments. */
function run(server, database, statement, mode = "") {
  const hex = Buffer.from(statement).toString("hex");
  server.sql(`USE \`${database}\`; SET sql_mode = '${mode}'; EXECUTE IMMEDIATE _utf8mb4 X'${hex}'`);
}

test("a trigger lands in the target, however its header was written", async (context) => {
  const server = await mariadb(context);
  const headers = [
    ["TRIGGER sé.t0 BEFORE INSERT ON sé.t"],
    ["trigger `sé`.`t1` before insert on `sé` . `t`"],
    ['TRIGGER "sé"."t2" BEFORE INSERT ON "sé"."t"', "ANSI_QUOTES"],
    ["TRIGGER [sé].[t3] BEFORE INSERT ON [sé].[t]", "MSSQL"],
    ["TRIGGER /* ON x.y FOR EACH ROW */ t4 -- it's\nBEFORE INSERT # ;;\nON\n`sé`/* . */.\nt"],
    ["OR REPLACE DEFINER = root@localhost TRIGGER sé.t5 BEFORE INSERT ON sé.t"],
    ["/* first */ TRIGGER IF NOT EXISTS sé.on BEFORE INSERT ON sé.t"],
    ["TRIGGER /*!50003 sé.t7 */ BEFORE INSERT ON /*M!100000 sé.t */"],
    ["TRIGGER `sé.t8 FOR EACH ROW` BEFORE INSERT ON sé.t"],
    [`TRIGGER /*${"x".repeat(5000)}*/ sé.t9 BEFORE INSERT ON sé.t`],
  ];
  server.sql("CREATE DATABASE sé; CREATE TABLE sé.t (n INT)");
  for (const [header, mode] of headers) run(server, "sé", `CREATE ${header} FOR EACH ROW SET NEW.n = NEW.n + 1`, mode);
  const triggersIn = (name) => server.sql(`SHOW TRIGGERS FROM ${name}`);
  const before = triggersIn("sé");

  const report = await copy(server.url("sé"), server.url("renamed"));
  expect(report).toMatchObject({ ok: true, warnings: "" });
  expect(triggersIn("sé")).toBe(before);
  expect(server.sql("INSERT INTO renamed.t VALUES (0); SELECT n FROM renamed.t")).toBe(`${headers.length}\n`);
});

test("a body that looks like the dump's own lines arrives unchanged", async (context) => {
  const server = await mariadb(context);
  const text = "a ;;\nDELIMITER ;\nALTER DATABASE x\nINSERT INTO `t` VALUES (1);\nCREATE DEFINER=`a`@`b` \\";
  server.sql("CREATE DATABASE odd; CREATE TABLE odd.t (n INT)");
  run(server, "odd", `CREATE FUNCTION f() RETURNS TEXT RETURN '${text.slice(0, -1)}'`);
  run(server, "odd", `CREATE FUNCTION g() RETURNS TEXT RETURN '${text}'`, "NO_BACKSLASH_ESCAPES");
  expect((await copy(server.url("odd"), server.url("odd2"))).ok).toBe(true);
  expect(server.sql("SELECT odd2.f() = odd.f() AND odd2.g() = odd.g()")).toBe("1\n");
});

test("each object that names the source is warned of, and such an event is disabled", async (context) => {
  const server = await mariadb(context);
  server.sql(`CREATE DATABASE other; CREATE TABLE other.o (n INT); CREATE DATABASE p; USE p;
    CREATE TABLE t (n INT); CREATE TABLE log (n INT, d DATE);
    CREATE TRIGGER bare AFTER INSERT ON t FOR EACH ROW INSERT INTO p.log (n) VALUES (1);
    CREATE PROCEDURE spaced() DELETE FROM \`p\` . log;
    CREATE PROCEDURE prepared() EXECUTE IMMEDIATE 'DELETE FROM p.log';
    CREATE PROCEDURE innocent() SELECT shop.n FROM log shop;
    CREATE VIEW joined AS SELECT t.n FROM t JOIN other.o USING (n);
    CREATE VIEW aliased AS SELECT EXTRACT(YEAR FROM p.d) y, TRIM('x' FROM p.n) z FROM log p;
    CREATE VIEW nested AS WITH c AS (SELECT n FROM t) SELECT c.n FROM c JOIN (SELECT n FROM log) d USING (n);
    CREATE EVENT wipe ON SCHEDULE EVERY 1 DAY DO DELETE FROM p.log;
    CREATE EVENT tidy ON SCHEDULE EVERY 1 DAY DO DELETE FROM log`);
  const { warnings, ok } = await copy(server.url("p"), server.url("p_test"));
  expect(ok).toBe(true);
  expect(warnings.match(/\w+(?=" names the database)/g)).toEqual(["joined", "bare", "prepared", "spaced", "wipe"]);
  const events = "SELECT EVENT_NAME, STATUS FROM information_schema.EVENTS WHERE EVENT_SCHEMA = 'p_test' ORDER BY 1";
  expect(server.sql(events)).toBe("tidy\tENABLED\nwipe\tDISABLED\n");
});
