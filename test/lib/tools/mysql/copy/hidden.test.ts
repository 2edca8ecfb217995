import { expect, test } from "vitest";
import { Grants } from "../../../../../lib/tools/mysql/copy/grants.ts";
import { SYSTEM } from "../../../../helpers/needs.ts";
import { sharedMariadb } from "../../../../helpers/shared-mariadb.ts";
import { copy } from "./helpers.ts";

const mariadb = sharedMariadb(`CREATE DATABASE my_shop; USE my_shop;
  CREATE TABLE a (n INT, secret INT INVISIBLE); CREATE TABLE b (n INT);
  CREATE TRIGGER tr BEFORE INSERT ON b FOR EACH ROW SET NEW.n = 1;
  CREATE DATABASE full; USE full; CREATE TABLE t (n INT); CREATE VIEW v AS SELECT n FROM t; CREATE PROCEDURE p() DO 1;
  CREATE ROLE inner_role, outer_role; GRANT ALL ON my_shop.* TO inner_role; GRANT inner_role TO outer_role`);

let userCount = 0;
function userWith(server, grants) {
  const user = `user${++userCount}`;
  server.sql(`CREATE USER ${user}@localhost; ${grants.replaceAll("$", `${user}@localhost`)}`);
  return user;
}

const ALL_PROGRAMS = ["triggers", "routines", "events"];

test.for([
  ["GRANT ALL ON my_shop.* TO $", []],
  ["GRANT ALL ON `my\\_%`.* TO $", []],
  ["GRANT SELECT, TRIGGER, EVENT ON *.* TO $", []],
  ["GRANT outer_role TO $; SET DEFAULT ROLE outer_role FOR $", []],
  ["GRANT SELECT, EVENT, EXECUTE ON my_shop.* TO $; GRANT TRIGGER ON a TO $; GRANT TRIGGER ON b TO $", []],
  ["GRANT SELECT, TRIGGER, EVENT ON my_shop.* TO $; GRANT SELECT ON mysql.proc TO $", []],
  ["GRANT SELECT, TRIGGER, EVENT ON my_shop.* TO $", ["routines"]],
  ["GRANT SELECT ON my_shop.* TO $; GRANT ALL ON other.* TO $", ALL_PROGRAMS],
  ["GRANT SELECT ON my_shop.* TO $; GRANT ALL ON MY_SHOP.* TO $", ALL_PROGRAMS],
  ["GRANT SELECT ON my_shop.* TO $; GRANT outer_role TO $", ALL_PROGRAMS],
  ["GRANT SELECT ON my_shop.* TO $; GRANT ALL ON `%shop`.* TO $", ALL_PROGRAMS],
  ["GRANT SELECT, EVENT, EXECUTE ON my_shop.* TO $; GRANT TRIGGER ON a TO $", ['triggers of "b"']],
  ["GRANT ALL ON a TO $", ["tables and views", "routines", "events"]],
])("after %s, %j may be hidden", SYSTEM, async ([grants, hidden], context) => {
  const server = await mariadb(context);
  const user = userWith(server, `USE my_shop; ${grants}`);
  const report = await copy(server.url("my_shop", user), server.url(user), { strict: true });
  expect(report.hidden.map((text) => text.replace(/ \(.*/, ""))).toEqual(hidden);
  expect(report.ok).toBe(hidden.length === 0);
  for (const text of report.hidden) expect(report.warnings).toContain(text);
  if (report.ok) expect(server.sql(`SHOW TRIGGERS FROM ${user}`)).toMatch(/^tr\t/);
});

test("tables taken by name need no rights to the rest of the database", SYSTEM, async (context) => {
  const server = await mariadb(context);
  const user = userWith(server, "GRANT SELECT, TRIGGER ON my_shop.b TO $");
  expect(await copy(server.url("my_shop", user), server.url(user), { tables: ["b"] })).toMatchObject({ ok: true });
});

test.for([
  ["my_shop", "GRANT SELECT (n) ON my_shop.a TO $", 'the table "a"'],
  ["my_shop", "GRANT SELECT (n), INSERT ON my_shop.a TO $", 'the table "a"'],
  ["full", "GRANT SELECT ON full.* TO $", 'the view "v"'],
  ["full", "GRANT ALL ON full.* TO $", 'the procedure "p"'],
])(
  "in %s, after %s, %s is seen but cannot be read, and is refused",
  SYSTEM,
  async ([database, grants, object], context) => {
    const server = await mariadb(context);
    const user = userWith(server, grants);
    await expect(copy(server.url(database, user), server.url(user))).rejects.toThrow(`cannot dump ${object}`);
    expect(server.sql(`SHOW DATABASES LIKE '${user}'`)).toBe("");
  },
);

test("with grants on single columns, others may be hidden", SYSTEM, async (context) => {
  const server = await mariadb(context);
  const user = userWith(server, "GRANT SELECT (n, secret), TRIGGER, INSERT ON my_shop.a TO $");
  const report = await copy(server.url("my_shop", user), server.url(user), { tables: ["a"], dryRun: true });
  expect(report.hidden).toEqual(["columns (no SELECT privilege)"]);
});

test("a trigger is not dropped in favour of a source whose triggers are hidden", SYSTEM, async (context) => {
  const server = await mariadb(context);
  const user = userWith(server, "GRANT SELECT ON my_shop.* TO $");
  await copy(server.url("my_shop"), server.url(user));
  const replacing = copy(server.url("my_shop", user), server.url(user), { replace: true });
  await expect(replacing).rejects.toThrow('the trigger "tr" would be dropped');
  expect(server.sql(`SHOW TRIGGERS FROM ${user}`)).toMatch(/^tr\t/);
});

test("MySQL's partial revoke takes back a global privilege for one database", () => {
  const lines = ["GRANT SELECT, TRIGGER ON *.* TO `u`@`%`", "REVOKE TRIGGER ON `shop`.* FROM `u`@`%`"];
  expect(new Grants(lines, "shop").have("TRIGGER")).toBe(false);
  expect(new Grants(lines, "shop").have("SELECT")).toBe(true);
  expect(new Grants(lines, "other").have("TRIGGER")).toBe(true);
});
