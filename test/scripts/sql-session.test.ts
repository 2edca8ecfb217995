/** @module-tag system */
import { expect, test } from "vitest";
import { connect } from "../../lib/tools/mysql/connect.ts";
import { sandbox } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb(
  "CREATE DATABASE d; CREATE TABLE d.t (x INT); CREATE USER app@localhost; GRANT ALL ON d.* TO app@localhost",
);

async function setUp(context, globals = "autocommit = 0") {
  const server = await mariadb(context);
  server.sql(`SET GLOBAL autocommit = 1, init_connect = '', completion_type = 0; SET GLOBAL ${globals}; TRUNCATE d.t`);
  const env = { DATABASE_URL: server.url("d", "app") };
  return {
    run: (...args) => sandbox().run(args, { env }),
    rowCount: () => Number(server.sql("SELECT COUNT(*) FROM d.t")),
    open: (options) => connect(env.DATABASE_URL, { optionFile: "/dev/null", ...options }),
  };
}

const INSERT = "INSERT INTO t VALUES (1)";

test.for(["autocommit = 0", "init_connect = 'SET autocommit = 0'", "init_connect = 'BEGIN', completion_type = 1"])(
  "a write commits on a server with %s",
  async (globals, context) => {
    const { run, rowCount } = await setUp(context, globals);
    expect(await run("sql", INSERT)).toMatchObject({ code: 0 });
    expect(rowCount()).toBe(1);
  },
);

test.for([
  [`BEGIN NOT ATOMIC START TRANSACTION; ${INSERT}; COMMIT; END`, 0, 1],
  [`BEGIN NOT ATOMIC START TRANSACTION; ${INSERT}; END`, 1, 0],
  [`BEGIN NOT ATOMIC START TRANSACTION; ${INSERT}; SELECT 1; END`, 1, 0],
  [`BEGIN NOT ATOMIC SET autocommit = 0; ${INSERT}; END`, 1, 0],
  ["START TRANSACTION", 1, 0],
  ["SET autocommit = 0", 1, 0],
])("sql %j exits with %i and leaves %i rows", async ([query, code, rows], context) => {
  const { run, rowCount } = await setUp(context);
  const result = await run("sql", query);
  expect(result.code).toBe(code);
  expect(result.stderr).toMatch(code === 0 ? /affected/ : /^sql: the statement left .* rolled back\n.*\n$/);
  expect(rowCount()).toBe(rows);
});

test.for([
  [[INSERT], 0, 1],
  [["BEGIN", INSERT, "COMMIT"], 0, 1],
  [["BEGIN", INSERT, "ROLLBACK"], 0, 0],
  [["BEGIN", INSERT, "COMMIT AND CHAIN"], 0, 1],
  [["SET autocommit = 0", INSERT, "COMMIT", "/* check */ SELECT * FROM t"], 0, 1],
  [["BEGIN", INSERT], 1, 0],
  [["BEGIN", INSERT, "SAVEPOINT s", "ROLLBACK TO s"], 1, 0],
  [["SET autocommit = 0", INSERT, "SELECT 1"], 1, 0],
])("a script of %j exits with %i and leaves %i rows", async ([statements, code, rows], context) => {
  const { run, rowCount } = await setUp(context);
  const result = await run("eval", "for (const text of args) await query(text)", ...statements);
  expect(result.code).toBe(code);
  expect(result.stderr).toMatch(code === 0 ? /^$/ : /never committed/);
  expect(rowCount()).toBe(rows);
});

test("closing a connection does not hide that its changes are lost", async (context) => {
  const { run } = await setUp(context);
  const code = `const db = await connect(); await db.query("BEGIN"); await db.query("${INSERT}"); db.close()`;
  expect(await run("eval", code)).toMatchObject({ code: 1, stderr: expect.stringContaining("never committed") });
});

test.for([
  ["SELECT 1 / 0 a", "a\n\\N\n", /^sql: Warning 1365: Division by 0\n$/],
  ["INSERT IGNORE INTO t VALUES (1e20)", "", /^sql: Warning 1264: Out of range.*\n1 row affected\n$/],
  ["DROP TABLE IF EXISTS gone", "", /^sql: Note 1051: /],
  ["SELECT SUM(seq / 0) a FROM seq_1_to_100", "a\n\\N\n", /^(sql: Warning.*\n){64}sql: 36 more warnings/],
  ["SELECT SUM(seq / 0) a FROM seq_1_to_70000", "a\n\\N\n", /at least 65,471 more warnings/],
])("the warnings of %s go to stderr", async ([query, stdout, stderr], context) => {
  const { run } = await setUp(context);
  expect(await run("sql", query)).toEqual({ code: 0, stdout, stderr: expect.stringMatching(stderr) });
});

test("queries sent together each give their own warnings, once, even if the connection is then closed", async (context) => {
  const { open } = await setUp(context);
  const warnings = [];
  const database = await open({ warn: (message) => warnings.push(message) });
  const texts = ["SELECT 1 / 0", "SELECT 1", "SELECT * FROM t", "DO CAST('x' AS INT)", "SHOW WARNINGS"];
  const results = Promise.all(texts.map((text) => database.query(text)));
  database.close();
  await results;
  expect(warnings).toEqual(["Warning 1365: Division by 0", "Warning 1292: Truncated incorrect INTEGER value: 'x'"]);
});
