/** @module-tag system */
import { expect, test } from "vitest";
import { sharedMariadb } from "../../../../helpers/shared-mariadb.ts";
import { copy, statuses } from "./helpers.ts";

const mariadb = sharedMariadb("DO 1");

let count = 0;
async function copyOf(context, schema, options) {
  const server = await mariadb(context);
  const name = `dé${++count}`;
  const run = (database, sql) => server.sql(`SET NAMES utf8mb4; USE ${database}; ${sql}`);
  run("mysql", `CREATE DATABASE ${name} CHARSET utf8mb4; USE ${name}; ${schema}`);
  const report = await copy(server.url(name), server.url(`copy${count}`), options);
  return { report, inSource: (sql) => run(name, sql), inCopy: (sql) => run(`copy${count}`, sql) };
}

const oneValue = (type, value) => `CREATE TABLE t (c ${type}); INSERT INTO t VALUES (NULL), (${value})`;

test.for([
  ["TEXT CHARSET ascii", "0xE9", "some ascii text"],
  ["CHAR(2) CHARSET cp1250", "0x81", "some cp1250 text"],
  ["CHAR(2) CHARSET cp932", "0xED40", "some cp932 text"],
  ["ENUM('a', '😀')", "'😀'", "in an ENUM or a SET"],
  ["SET('a', 'b😀')", "'a,b😀'", "in an ENUM or a SET"],
])("a %s that a dump changes is not ok", async ([type, value, warning], context) => {
  const { report, inSource, inCopy } = await copyOf(context, oneValue(type, value));
  expect(inCopy("SELECT HEX(c) FROM t")).not.toBe(inSource("SELECT HEX(c) FROM t"));
  expect(statuses(report)).toEqual({ t: "content differs" });
  expect(report.warnings).toContain(warning);
});

test.for([
  ["TEXT CHARSET ascii", "'why?'"],
  ["CHAR(4) CHARSET cp1250", "'ž'"],
  ["CHAR(4) CHARSET utf16", "'😀'"],
  ["CHAR(4) CHARSET latin1", "0x818DE9"],
  ["ENUM('why?', 'é')", "'é'"],
  ["DATE", "'2020-02-31'"],
  ["INT CHECK (c > 0)", "-1"],
  ["JSON", "'{'"],
])("a %s with %s arrives as it is", async ([type, value], context) => {
  const schema = `SET sql_mode = ALLOW_INVALID_DATES, check_constraint_checks = 0; ${oneValue(type, value)}`;
  const { report, inSource, inCopy } = await copyOf(context, schema);
  expect(inCopy("SELECT c, HEX(c) FROM t")).toBe(inSource("SELECT c, HEX(c) FROM t"));
  expect(report.ok).toBe(true);
});

test("a default that may have lost a character is named", async (context) => {
  const { report } = await copyOf(context, "CREATE TABLE t (plain CHAR(1) DEFAULT 'é', face CHAR(1) DEFAULT '😀')");
  expect(report.warnings).toMatch(/^"t": if a \? in the definition of "face" .*$/);
});

test("a generated FLOAT is worked out again, and so is not rounded", async (context) => {
  const schema = "CREATE TABLE t (n INT, f FLOAT AS (n / 3e0) STORED); INSERT INTO t (n) VALUES (1)";
  const { report, inSource, inCopy } = await copyOf(context, schema, { verify: "content" });
  expect(inCopy("SELECT f + 0e0 FROM t")).toBe(inSource("SELECT f + 0e0 FROM t"));
  expect(report.ok).toBe(true);
});

test("a table that is too wide for InnoDB's strict mode is copied", async (context) => {
  const columns = Array.from({ length: 60 }, (_, index) => `c${index} VARCHAR(250)`);
  const schema = `SET innodb_strict_mode = 0; CREATE TABLE t (${columns}) ROW_FORMAT = COMPACT CHARSET latin1`;
  expect((await copyOf(context, schema)).report.ok).toBe(true);
});

test("a copy draws on its own sequences", async (context) => {
  const schema = `CREATE SEQUENCE s NOCACHE; CREATE TABLE t (n INT DEFAULT NEXTVAL(s));
    CREATE VIEW v AS SELECT NEXT VALUE FOR s a, LASTVAL(s) b`;
  const { report, inSource, inCopy } = await copyOf(context, schema);
  expect(report.warnings).toBe("");
  expect(inCopy("INSERT INTO t VALUES (); SELECT * FROM v")).toBe("2\t2\n");
  expect(inSource("SELECT NEXTVAL(s)")).toBe("1\n");
});

test("a trigger may use a table in a database called old", async (context) => {
  const schema = `CREATE TABLE t (n INT);
    CREATE TRIGGER tr AFTER DELETE ON t FOR EACH ROW INSERT INTO old.log VALUES (OLD.N)`;
  expect((await copyOf(context, schema)).report.ok).toBe(true);
});

test("an event whose time has passed is said to be why the copy lacks it", async (context) => {
  const schema = `SET timestamp = UNIX_TIMESTAMP('2020-01-01'); CREATE EVENT gone ON SCHEDULE AT '2020-01-02' DO DO 1;
    CREATE EVENT daily ON SCHEDULE EVERY 1 DAY DO DO 1`;
  const { report } = await copyOf(context, schema);
  expect(statuses(report)).toEqual({ daily: "ok", gone: "missing" });
  expect(report.warnings).toBe('"gone": its time has passed, so the target will not keep it');
});
