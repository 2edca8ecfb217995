/** @module-tag system */
import { chmodSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const PASSWORD = `p"w\\ #'d`;
const mariadb = sharedMariadb(String.raw`CREATE DATABASE shop CHARACTER SET latin1; USE shop;
  CREATE TABLE items (id INT PRIMARY KEY, note TEXT CHARACTER SET utf8mb4, data BLOB, at TIMESTAMP NULL, twice INT AS (2 * id));
  INSERT INTO items (id, note, data, at) VALUES (1, '😀\nCREATE DEFINER=${"`root`@`localhost`"} x', 0x00FF0A275C, '2025-06-01'), (2, NULL, '', NULL);
  CREATE TABLE log_old (line TEXT) ENGINE = MyISAM;
  CREATE TABLE bulk AS SELECT seq, MD5(seq) hash FROM seq_1_to_30000;
  CREATE VIEW notes AS SELECT note FROM items;
  CREATE TRIGGER logged AFTER INSERT ON items FOR EACH ROW INSERT INTO log_old VALUES ('added');
  CREATE PROCEDURE count_items() SELECT COUNT(*) FROM items;
  CREATE FUNCTION one() RETURNS INT DETERMINISTIC RETURN 1;
  CREATE EVENT nightly ON SCHEDULE EVERY 1 DAY DO DELETE FROM log_old;
  ALTER DATABASE shop CHARACTER SET utf8mb4;
  CREATE USER plain@localhost IDENTIFIED BY 'p"w\\ #''d' REQUIRE SSL; GRANT ALL ON ${"`copy%`"}.* TO plain@localhost;`);

const CONTENT =
  "SELECT id, HEX(note), HEX(data), at, twice FROM items; SELECT COUNT(*) FROM notes; CALL count_items(); SELECT one(), COUNT(*) FROM log_old";

/** `wrappers` are shell scripts that stand before the real programs, which they can run as `$REAL`. */
async function setUp(context, wrappers = {}) {
  const server = await mariadb(context);
  const box = sandbox({ "tmp/": "" });
  for (const [name, script] of Object.entries(wrappers)) {
    const real = (await box.shell(`command -v ${name}`)).stdout.trim();
    box.write(`../bin/${name}`, `#!/bin/sh\nREAL=${real}\n[ "$2" = --help ] && exec $REAL "$@"\n${script}\n`);
    chmodSync(box.path(`../bin/${name}`), 0o755);
  }
  const env = { TMPDIR: box.path("tmp"), MYSQL_TARGET_PWD: PASSWORD };
  const target = (name) => `mysql://plain@localhost:${server.port}/${name}?ssl-ca=${server.certificate}`;
  const copy = (name, ...flags) =>
    box.run(["mysql-copy", `mysql://root@/shop?socket=${server.socket}`, target(name), ...flags], { env });
  return { server, box, copy, leftovers: () => readdirSync(box.path("tmp")) };
}

test("an ordinary user gets everything, under another name, over TLS, with no password in sight", async (context) => {
  const spy = 'echo "$@" >> seen; env >> seen; stat -c %a "${1#*=}" >> modes; exec $REAL "$@"';
  const { server, box, copy, leftovers } = await setUp(context, { mariadb: spy });
  const { code, stdout, stderr } = await copy("copy1", "--checksum");
  expect({ code, stderr }).toEqual({
    code: 0,
    stderr: expect.stringMatching(/"log_old": the snapshot does not cover MyISAM.*\n.*"root@localhost" defined.*\n$/),
  });
  expect(stdout).toMatch(/table +bulk +30,000 +30,000 +ok\n/);
  expect(stdout.match(/^\w+(?=.* ok$)/gm)).toEqual([
    "table",
    "table",
    "table",
    "view",
    "trigger",
    "function",
    "procedure",
    "event",
  ]);
  expect(server.sql(`USE copy1; ${CONTENT}`)).toBe(server.sql(`USE shop; ${CONTENT}`));
  expect(box.read("seen")).not.toContain("#'d");
  expect(box.read("modes")).toBe("600\n");
  expect(leftovers()).toEqual([]);
});

test("it refuses itself under any address, and a target with tables unless --replace", async (context) => {
  const { server, box, copy, leftovers } = await setUp(context);
  const ontoItself = await box.run([
    "mysql-copy",
    server.url("shop"),
    `mysql://root@/shop?socket=${server.socket}`,
    "--replace",
  ]);
  expect(ontoItself).toMatchObject({ code: 2, stderr: expect.stringContaining("same database") });
  server.sql("CREATE DATABASE copy2; CREATE TABLE copy2.stale (a INT); CREATE TABLE copy2.notes (a INT)");
  expect(await copy("copy2")).toMatchObject({ code: 2, stderr: expect.stringContaining("--replace") });
  expect((await copy("copy2", "--replace", "--dry-run")).stdout).toMatch(/stale +would be dropped/);
  expect((await copy("copy2", "--replace", "--tables", "items,bu*", "--exclude", "bulk")).code).toBe(0);
  expect(server.sql("SHOW TABLES FROM copy2")).toBe("items\nnotes\nstale\n");
  expect((await copy("copy2", "--replace")).code).toBe(0);
  expect(server.sql("SHOW TABLES FROM copy2")).toBe(server.sql("SHOW TABLES FROM shop"));
  expect(leftovers()).toEqual([]);
});

test("a dump that dies halfway is a failure, and with --replace the target is untouched", async (context) => {
  const { server, copy, leftovers } = await setUp(context, {
    "mariadb-dump": '$REAL "$@" 2> /dev/null | head -c 500000; echo "Error 2013: Lost connection" >&2; exit 3',
  });
  expect(await copy("copy3")).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("the dump failed: Error 2013"),
  });
  server.sql("CREATE TABLE copy3.precious AS SELECT 1 a");
  expect(await copy("copy3", "--replace")).toMatchObject({ code: 1, stderr: expect.stringContaining("not touched") });
  expect(server.sql("SELECT * FROM copy3.precious")).toBe("1\n");
  expect(leftovers()).toEqual([]);
});

test("a failed load gives the server's message, and with --replace keeps a dump that loads", async (context) => {
  const { server, box, copy } = await setUp(context, {
    mariadb: `sed -u 's/^INSERT INTO .bulk./INSERT INTO nope/' | $REAL "$@"`,
  });
  expect(await copy("copy4")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/the load failed: ERROR 1146.*nope/),
  });
  const { code, stderr } = await copy("copy4", "--replace");
  expect(code).toBe(1);
  server.sql(`USE copy4;\n${box.read(/kept in .*\/(tmp\/.*)/.exec(stderr)[1])}`);
  expect(server.sql("SELECT COUNT(*) FROM copy4.bulk")).toBe("30000\n");
});

test("--checksum sees a FLOAT that the dump rounded, --exclude minds case, and hidden objects are warned of", async (context) => {
  const { server, box } = await setUp(context);
  server.sql(`CREATE DATABASE odd; CREATE TABLE odd.log (a INT); CREATE TABLE odd.Log (a FLOAT); INSERT INTO odd.Log VALUES (1234567);
    CREATE USER reader@localhost; GRANT SELECT ON odd.* TO reader@localhost`);
  const { code, stdout, stderr } = await box.run([
    "mysql-copy",
    server.url("odd", "reader"),
    server.url("copy6"),
    "--exclude",
    "log",
    "--checksum",
    "--json",
  ]);
  expect(code).toBe(1);
  expect(JSON.parse(stdout).objects).toMatchObject([{ name: "Log", status: "content differs" }]);
  expect(stderr).toMatch(/no TRIGGER privilege[^]*no EVENT privilege[^]*six digits/);
});

test("the usual backup account gets exit 0 and a warning, and with --strict 1", async (context) => {
  const { server, box } = await setUp(context);
  server.sql(`CREATE DATABASE plain; CREATE TABLE plain.a (n INT) ENGINE = MyISAM; CREATE TABLE plain.b (n INT) ENGINE = MyISAM;
    CREATE USER backup@localhost; GRANT SELECT, LOCK TABLES, SHOW VIEW, EVENT, TRIGGER ON plain.* TO backup@localhost`);
  const copy = (target, ...flags) =>
    box.run(["mysql-copy", server.url("plain", "backup"), server.url(target), ...flags]);
  const { code, stdout, stderr } = await copy("plain1", "--json");
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    verified: false,
    hidden: [expect.stringContaining("routines")],
  });
  expect(stderr).toMatch(/routines.*\n.*"a", "b": the snapshot does not cover MyISAM.*\n.*not verified.*--strict.*\n$/);
  expect((await copy("plain2", "--strict")).code).toBe(1);
});

test("a rounded FLOAT is named, and --allow-rounding accepts it but no other loss", async (context) => {
  const { server, box } = await setUp(context);
  server.sql(
    "CREATE DATABASE fl; CREATE TABLE fl.t (total FLOAT, note TEXT CHARSET ascii); INSERT INTO fl.t VALUES (12345.67, 'a')",
  );
  const copy = (target, ...flags) => box.run(["mysql-copy", server.url("fl"), server.url(target), ...flags]);
  expect(await copy("fl1")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/"total".*DOUBLE.*--allow-rounding/),
  });
  expect(await copy("fl2", "--allow-rounding", "--checksum")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/ 1 +1 +rounded/),
  });
  server.sql("SET sql_mode = ''; INSERT INTO fl.t VALUES (1, _ascii 0xe9)");
  expect((await copy("fl3", "--allow-rounding")).code).toBe(1);
});

test("verification notices lost rows, changed content and missing objects", async (context) => {
  const damage = "DELETE FROM bulk LIMIT 1; UPDATE items SET note = '' WHERE id = 2; DROP EVENT nightly;";
  const { copy } = await setUp(context, { mariadb: `(cat; echo "${damage}") | $REAL "$@"` });
  const { code, stdout } = await copy("copy5", "--checksum", "--json");
  const faults = JSON.parse(stdout).objects.filter(({ status }) => status !== "ok");
  expect(code).toBe(1);
  expect(faults.map(({ name, status }) => `${name}: ${status}`)).toEqual([
    "bulk: rows differ",
    "items: content differs",
    "nightly: missing",
  ]);
});

test.for([
  [["--defaults-file", "a", "--defaults-file", "b"], "--defaults-file was given 2 times"],
  [["--checksum", "--no-verify"], "--checksum contradicts --no-verify"],
])("%j is refused", async ([flags, message], context) => {
  const { server, copy } = await setUp(context);
  expect(await copy("copy7", ...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(server.sql("SHOW DATABASES LIKE 'copy7'")).toBe("");
});

test("a dump that is cut short is a failure, even if its program says all is well", async (context) => {
  const { copy } = await setUp(context, { "mariadb-dump": '$REAL "$@" 2> /dev/null | head -n 1000' });
  expect(await copy("copy8")).toMatchObject({ code: 1, stderr: expect.stringContaining("before its last line") });
});
