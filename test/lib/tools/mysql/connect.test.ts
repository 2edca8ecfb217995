/** @module-tag system */
import { expect, onTestFinished, test, vi } from "vitest";
import { collect, sandbox, until } from "../../../helpers/sandbox.ts";
import { sharedMariadb } from "../../../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb("CREATE DATABASE from_env; CREATE DATABASE chosen; CREATE DATABASE other");
const WHERE_AM_I = "SELECT DATABASE()";

/** A fresh copy of the module, which has no default connection yet. */
async function setUp(context) {
  const server = await mariadb(context);
  vi.stubEnv("DATABASE_URL", server.url("from_env"));
  vi.stubEnv("HOME", sandbox().dir);
  onTestFinished(() => vi.unstubAllEnvs());
  vi.resetModules();
  const library = await import("../../../../lib/tools/mysql/connect.ts");

  return {
    ...library,
    url: server.url,
    defaultName: async () => (await library.query(WHERE_AM_I)).next(),
    async killDefault() {
      const id = (await library.query("SELECT CONNECTION_ID()")).next();
      server.sql(`KILL ${id}`);
    },
    async expectEachToFail(error) {
      await expect(library.query(WHERE_AM_I)).rejects.toMatchObject(error);
      await expect(library.cleanQuery(WHERE_AM_I)).rejects.toMatchObject(error);
      await expect(library.rawQuery(WHERE_AM_I)).rejects.toMatchObject(error);
      await expect(collect(library.streamQuery(WHERE_AM_I))).rejects.toMatchObject(error);
    },
  };
}

test("after a close, queries fail until the next connect, whatever else is open", async (context) => {
  const { connect, url, defaultName, expectEachToFail } = await setUp(context);
  const chosen = await connect(url("chosen"));
  await connect(url("other"));
  expect(await defaultName()).toBe("chosen");

  chosen.close();
  await expectEachToFail({ name: "UsageError", message: expect.stringMatching(/default connection.* is closed/) });
  await connect(url("other"));
  expect(await defaultName()).toBe("other");
  expect(chosen.lost).toBe(false);
});

test("after a loss, queries fail until a connect to the same database", async (context) => {
  const { connect, url, defaultName, killDefault, expectEachToFail } = await setUp(context);
  const chosen = await connect(url("chosen"));
  await killDefault();
  await until(() => chosen.lost);
  const lost = { name: "SqlError", code: "PROTOCOL_CONNECTION_LOST", message: expect.stringContaining("was lost") };
  await expectEachToFail(lost);

  await connect(url("other"));
  await expectEachToFail(lost);
  await connect(url("chosen"));
  expect(await defaultName()).toBe("chosen");
});

test("closing a lost connection lets any other become the default", async (context) => {
  const { connect, url, defaultName, killDefault } = await setUp(context);
  const chosen = await connect(url("chosen"));
  await killDefault();
  await until(() => chosen.lost);
  chosen.close();
  await connect(url("other"));
  expect(await defaultName()).toBe("other");
});

test("a connection from DATABASE_URL is not reopened in the middle of a transaction", async (context) => {
  const { connect, query, defaultName, killDefault, expectEachToFail } = await setUp(context);
  await query("START TRANSACTION");
  await killDefault();
  await expectEachToFail({ name: "SqlError" });
  await connect();
  expect(await defaultName()).toBe("from_env");
});

test("a loss in the middle of a statement is an error, and a connect straight after it works", async (context) => {
  const { connect, query, url, defaultName } = await setUp(context);
  await connect(url("chosen"));
  await expect(query("KILL CONNECTION_ID()")).rejects.toMatchObject({ name: "SqlError" });
  await connect(url("chosen"));
  expect(await defaultName()).toBe("chosen");
});

test("the first queries share one connection, which a connect at the same time does not replace", async (context) => {
  const { connect, query, url, defaultName } = await setUp(context);
  const select = "SELECT CONNECTION_ID()";
  const [, first, second] = await Promise.all([connect(url("other")), query(select), query(select)]);
  expect(first.all()).toEqual(second.all());
  expect(await defaultName()).toBe("from_env");
});

test("a DATABASE_URL that could not be opened does not stand in the way", async (context) => {
  const { connect, url, defaultName } = await setUp(context);
  vi.stubEnv("DATABASE_URL", url("gone"));
  await expect(defaultName()).rejects.toThrow("cannot connect");
  await connect(url("chosen"));
  expect(await defaultName()).toBe("chosen");
});

test("a misspelt option is refused, and an unrelated one is not", async (context) => {
  const { connect, url, defaultName } = await setUp(context);
  await expect(connect(url("other"), { stirct: true })).rejects.toMatchObject({ hint: "Did you mean strict?" });
  await connect(url("chosen"), { olderThan: "7d" });
  expect(await defaultName()).toBe("chosen");
});
