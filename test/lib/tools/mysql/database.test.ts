/** @module-tag system */
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { connect, insertList, likeContains, markList, query, updateList } from "../../../../lib/mod.ts";
import { collect } from "../../../helpers/sandbox.ts";
import { sharedMariadb } from "../../../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb("CREATE DATABASE d CHARACTER SET utf8mb4");
const nasty = fc.string({
  unit: fc.constantFrom(
    "'",
    '"',
    "\\",
    "`",
    "?",
    "\0",
    "\n",
    "\x1a",
    "-- ",
    "#",
    "/*",
    "*/",
    "%",
    "_",
    "😀",
    " OR 1",
    ";",
  ),
});

async function open(context, options) {
  const database = await connect((await mariadb(context)).url("d"), { optionFile: "/dev/null", ...options });
  onTestFinished(() => database.close());
  return database;
}

test.for(["", "NO_BACKSLASH_ESCAPES", "ANSI", "MSSQL,NO_BACKSLASH_ESCAPES"])(
  "values are never SQL in the mode %j",
  async (mode, context) => {
    const database = await open(context);
    await database.query("SET sql_mode = ?", mode);
    const endsInBackslash = mode.includes("BACKSLASH") ? "'\\'" : "'\\'?'";
    await fc.assert(
      fc.asyncProperty(nasty, fc.uint8Array(), async (text, bytes) => {
        const row = (
          await database.query(
            `SELECT ${endsInBackslash} \`?\`, ? a /* ? */, -- ?\n ? b, 1-? c, CONCAT('x', ?, 'y') LIKE ? d # ?`,
            text,
            [[bytes], -1],
            text,
            likeContains(text),
          )
        ).next();
        expect(row).toMatchObject({ a: text, b: Buffer.from(bytes), c: 2, d: 1 });
      }),
      { numRuns: 100 },
    );
    expect((await database.query("SELECT 'abc' LIKE ?", likeContains("a_c"))).next()).toBe(0);
  },
);

test("results, helpers and rules", async (context) => {
  const log = [];
  const database = await open(context, {
    rules: [
      ["_TBL_", "_X_"],
      [/_X_/g, "wp_"],
    ],
    debug: (line) => log.push(line),
  });
  await query(
    "CREATE TABLE _TBL_t (id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, `a``b` TEXT, price DECIMAL(30, 10))",
  );
  const inserted = await query(`INSERT INTO _TBL_t ${insertList(["a`b", "price"], 2)}`, [
    ["_TBL_", "12345678901234567890.0000000001"],
    [null, 0],
  ]);
  expect(inserted).toMatchObject({ affectedRows: 2, insertId: 1, fieldCount: 0 });
  await query(`UPDATE _TBL_t SET ${updateList(["id"])} WHERE id IN (${markList([2, [3]])})`, 2n ** 64n - 1n, [2, 3]);

  const rows = await query("SELECT * FROM _TBL_t ORDER BY id");
  const first = { id: 1, "a`b": "_TBL_", price: "12345678901234567890.0000000001" };
  const second = { id: "18446744073709551615", "a`b": null, price: "0.0000000000" };
  expect(rows.all()).toEqual([first, second]);
  expect(rows.row(1)).toEqual(second);
  expect(rows.next()).toEqual(first);
  expect(rows.next()).toEqual(second);
  expect(rows.next()).toBeUndefined();
  expect(rows.fieldCount).toBe(3);
  expect(rows.keyed().get(1)).toEqual({ "a`b": "_TBL_", price: first.price });
  expect([...(await query("SELECT id, `a``b` FROM _TBL_t LIMIT ?", "1")).keyed()]).toEqual([[1, "_TBL_"]]);
  expect((await query("SELECT 1 a, 2 a")).all()).toEqual([{ a: 1, a_2: 2 }]);
  expect((await database.rawQuery("SELECT '_TBL_?'")).all()).toEqual(["_TBL_?"]);
  await database.cleanQuery("  SELECT\n\t 'a  b', -- c\n   ?  ", 5);
  expect(log.at(-1)).toMatch(/^SELECT 'a {2}b', -- c\n \? -- \[5\] [\d.]+ ms$/);
});

test("mistakes are errors that carry the query and the server's code", async (context) => {
  const database = await open(context);
  await expect(database.query("SELECT ?, '?'", 1, 2)).rejects.toThrow("1 ? mark but 2 values");
  for (const value of [undefined, NaN, { a: 1 }])
    await expect(database.query("SELECT ?", value)).rejects.toThrow("cannot be");
  await expect(database.query("SELECT ? FROM nope", 1)).rejects.toMatchObject({
    name: "SqlError",
    query: "SELECT ? FROM nope",
    code: "ER_NO_SUCH_TABLE",
    errno: 1146,
  });
  await expect(database.query("DO 1; DO 2")).rejects.toMatchObject({ errno: 1064 });
});

test("a stream can be left early, refuses a query that would hang, and reports a lost connection", async (context) => {
  const database = await open(context);
  const other = await open(context);
  for await (const number of database.stream("SELECT seq FROM seq_1_to_100000")) {
    await expect(database.query("DO 1")).rejects.toThrow("middle of a stream");
    if (number === 2) break;
  }
  const id = (await database.query("SELECT CONNECTION_ID()")).next();
  const reading = async () => {
    for await (const number of database.stream("SELECT seq FROM seq_1_to_100000000"))
      if (number === 1) await other.query("KILL ?", id);
  };
  await expect(reading()).rejects.toThrow(/lost|killed|reset/i);
});

test("each batch is a new object, whose rows stay as they were yielded", async (context) => {
  const database = await open(context);
  const batches = await collect(database.batches("SELECT seq FROM seq_1_to_5000"));
  expect(new Set(batches).size).toBe(batches.length);
  expect(batches.flatMap(({ rows }) => rows.flat())).toEqual(Array.from({ length: 5000 }, (_, index) => index + 1));
});

test("a date keeps its milliseconds, before 1970 too", async (context) => {
  const database = await open(context);
  const result = await database.query("SELECT ?", new Date(1969, 11, 30, 1, 2, 3, 45));
  expect(result.next()).toBe("1969-12-30 01:02:03.045");
});

test.for([true, false])("strict: %s", async (strict, context) => {
  const database = await open(context, { strict });
  await database.query("CREATE TEMPORARY TABLE s (a CHAR(1))");
  expect(
    await database.query("INSERT INTO s VALUES ('ab')").then(
      () => "cut",
      ({ errno }) => errno,
    ),
  ).toBe(strict ? 1406 : "cut");
});
