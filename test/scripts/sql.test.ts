/** @module-tag system */
import { expect, test } from "vitest";
import { needs } from "../helpers/needs.ts";
import { sandbox, until } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb(String.raw`CREATE DATABASE d CHARACTER SET utf8mb4; USE d;
  CREATE TABLE wp_t (id BIGINT, name TEXT, data BLOB); INSERT INTO wp_t VALUES (9007199254740993, '=a\tb😀', 0xFF00), (-7, NULL, NULL);
  CREATE USER app@localhost IDENTIFIED BY 'p#w d'; CREATE USER secure@localhost REQUIRE SSL; GRANT SELECT ON d.* TO app@localhost, secure@localhost;`);

test.for([
  [[], "id\tname\tdata\n9007199254740993\t=a\\tb😀\t0xFF00\n-7\t\\N\t\\N\n"],
  [["--format", "csv"], "id,name,data\n9007199254740993,'=a\tb😀,0xFF00\n-7,,\n"],
  [
    ["--format", "ndjson"],
    '{"id":"9007199254740993","name":"=a\\tb😀","data":"0xFF00"}\n{"id":-7,"name":null,"data":null}\n',
  ],
  [
    ["--keyed"],
    '{\n  "9007199254740993": {"name":"=a\\tb😀","data":"0xFF00"},\n  "-7": {"name":null,"data":null}\n}\n',
  ],
  [
    ["--format", "table"],
    "              id  name     data\n9007199254740993  =a\\tb😀  0xFF00\n              -7  NULL     NULL\n",
  ],
])("rows with %j", async ([flags, stdout], context) => {
  const env = { DATABASE_URL: (await mariadb(context)).url("d") };
  expect(
    await sandbox().run(["sql", "SELECT * FROM _TBL_t WHERE id > ? LIMIT ?", "-8", "5", "--prefix", "wp_", ...flags], {
      env,
    }),
  ).toEqual({ code: 0, stdout, stderr: "" });
});

test.for([
  ["SELECT ''", [], "\n\n"],
  ["SELECT '' a UNION SELECT 100", ["--format", "table"], "a\n\n100\n"],
  ["SELECT 1 b, 2 `1`", ["--json"], '[\n  {"b":1,"1":2}\n]\n'],
  ["SELECT 1 a FROM wp_t WHERE 0", [], "a\n"],
  ["SELECT 1 a FROM wp_t WHERE 0", ["--keyed"], "{}\n"],
  ["BEGIN NOT ATOMIC SELECT 1 a; SELECT 2 b; END", [], "a\n1\nb\n2\n"],
  ["DO 1", ["--format", "ndjson"], '{"affectedRows":0,"insertId":0}\n'],
])("%s with %j", async ([query, flags, stdout], context) => {
  const env = { DATABASE_URL: (await mariadb(context)).url("d") };
  expect(await sandbox().run(["sql", query, ...flags], { env })).toEqual({ code: 0, stdout, stderr: "" });
});

test("a second --defaults-file is refused", async (context) => {
  const env = { DATABASE_URL: (await mariadb(context)).url("d") };
  const args = ["sql", "DO 1", "--defaults-file", "a", "--defaults-file", "b"];
  expect(await sandbox({ a: "", b: "" }).run(args, { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--defaults-file was given 2 times"),
  });
});

test("values stay strings, the time zone is ours, errors name the query, and a closed pipe is quiet", async (context) => {
  const env = { DATABASE_URL: (await mariadb(context)).url("d"), TZ: "Asia/Kolkata" };
  const box = sandbox();
  expect(
    JSON.parse((await box.run(["sql", "SELECT ? a, FROM_UNIXTIME(0) b", "007", "--json"], { env })).stdout),
  ).toEqual([{ a: "007", b: "1970-01-01 05:30:00" }]);
  expect(await box.run(["sql", "SELECT nope"], { env })).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/1054 ER_BAD_FIELD_ERROR\)\nIn: SELECT nope\n$/),
  });
  expect(await box.shell("toolshed sql 'SELECT seq FROM seq_1_to_100000000' | head -2", { env })).toEqual({
    code: 0,
    stdout: "seq\n1\n",
    stderr: "",
  });
  expect((await box.run(["eval", "query('SELECT ?', 'one-liner')"], { env })).stdout).toBe("one-liner\n");
});

test("passwords come from the environment, an option file or a prompt, but not the command line", async (context) => {
  needs(context, "script");
  const { url } = await mariadb(context);
  const box = sandbox({ cnf: '\ufeff[mysqld]\r\npassword=no\r\n[client]\r\npassword = "p#w d" # why\r\n' });
  const args = ["sql", "SELECT 1", "--no-header", "--url", url("d", "app")];
  expect(await box.run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining("MYSQL_PWD") });
  expect((await box.run(args, { env: { MYSQL_PWD: "p#w d" } })).stdout).toBe("1\n");
  expect((await box.run([...args, "--defaults-file", "cnf"])).stdout).toBe("1\n");
  expect(await box.run([...args, "--url", url("d", "app@x:hunter2")])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^sql: a password does not belong on the command line\n[^2]*$/),
  });

  const session = box.terminal(`toolshed sql 'SELECT 41 + 1 n' --url ${url("d", "app")}`, { env: { NO_COLOR: "1" } });
  await until(() => session.soFar("stdout").includes("Password for app@"));
  session.child.stdin.write("p#w d\r");
  expect(await session.done).toMatchObject({ code: 0, stdout: expect.stringMatching(/: \r\n n\r\n42\r\n$/) });
});

test("Ctrl-C stops a write on the server too", async (context) => {
  const server = await mariadb(context);
  const running = sandbox().start(["sql", "UPDATE wp_t SET name = SLEEP(30) WHERE id = -7", "--url", server.url("d")]);
  const isRunning = () => server.sql("SHOW PROCESSLIST").includes("SLEEP(30)");
  await until(isRunning);
  running.child.kill("SIGINT");
  expect((await running.done).code).toBe(130);
  await until(() => !isRunning(), 30_000);
  expect(server.sql("SELECT name FROM d.wp_t WHERE id = -7")).toBe("NULL\n");
});

test("TLS that an option file asks for is used", async (context) => {
  const args = ["sql", "DO 1", "--url", (await mariadb(context)).url("d", "secure"), "--defaults-file", "cnf"];
  const codeWith = async (setting) => (await sandbox({ cnf: `[client]\n${setting}\n` }).run(args)).code;
  expect(await Promise.all(["ssl", "ssl-mode=REQUIRED", "ssl-verify-server-cert", "ssl=0"].map(codeWith))).toEqual([
    0, 0, 2, 2,
  ]);
});

test("sockets and TLS", async (context) => {
  const { port, socket, certificate } = await mariadb(context);
  const codeFor = async (url) => (await sandbox().run(["sql", "DO 1", "--url", url])).code;
  const secure = `mysql://secure@localhost:${port}/d`;
  const urls = [
    `mysql://root@/d?socket=${socket}`,
    `${secure}?ssl-ca=${certificate}`,
    `${secure}?ssl=required`,
    `${secure}?ssl=verify`,
    `${secure}?ssl=off`,
  ];
  expect(await Promise.all(urls.map(codeFor))).toEqual([0, 0, 0, 2, 2]);
});

test("a table that is cut to fit the terminal says so, and --format table shows it whole", async (context) => {
  needs(context, "script");
  const env = { DATABASE_URL: (await mariadb(context)).url(""), NO_COLOR: "1" };
  const show = async (flags) =>
    (await sandbox().terminal(`toolshed sql "SELECT REPEAT('x', 150) a" ${flags}`, { env }).done).stdout;
  expect(await show("")).toMatch(/^a\r\nx{99}…\r\nThe table was cut to fit/);
  expect(await show("--format table")).toMatch(/^a\r\nx{150}\r\n$/);
});

test("LOAD DATA LOCAL is refused in plain words", async (context) => {
  const env = { DATABASE_URL: (await mariadb(context)).url("d") };
  const result = await sandbox({ rows: "1\n" }).run(["sql", "LOAD DATA LOCAL INFILE 'rows' INTO TABLE wp_t"], { env });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("LOAD DATA LOCAL is not supported") });
});
