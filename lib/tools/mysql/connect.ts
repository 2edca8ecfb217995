// Opens connections, and keeps the default one that `query` and the others use.
import { UsageError } from "../../text/errors.ts";
import { refuseMisspeltOptions, type OptionKeys } from "../../text/options.ts";
import { Database, type ConnectOptions } from "./database.ts";
import type { SqlValues } from "./escape.ts";
import type { SqlResult } from "./result.ts";
import { describeServer, isSameLogin, resolveServer } from "./server.ts";

const CONNECT_OPTIONS: OptionKeys<ConnectOptions> = {
  password: true,
  optionFile: true,
  strict: true,
  rules: true,
  debug: true,
  warn: true,
  askPassword: true,
  signal: true,
};

/** Never cleared, so that a query meant for a connection that has ended cannot fall through to `DATABASE_URL`. */
let defaultDatabase: Database | undefined;
/** Set while the first query waits for its connection to `DATABASE_URL`. */
let openingFromEnvironment: Promise<Database> | undefined;
let reopening: Promise<Database> | undefined;

async function openDatabase(url: string | undefined, options: ConnectOptions): Promise<Database> {
  if (!url)
    throw new UsageError("no database is named", { hint: "Set DATABASE_URL, or give its URL (to sql, with --url)" });
  const server = await resolveServer(url, options);
  return Database.open(server, options);
}

function becomesDefault(database: Database): boolean {
  if (openingFromEnvironment) return false;
  if (!defaultDatabase || defaultDatabase.closed) return true;
  // A connection can drop unnoticed. One that is then opened for another purpose must not inherit its queries.
  return defaultDatabase.lost && isSameLogin(defaultDatabase.server, database.server);
}

/**
 * Opens a connection to `mysql://user@host:port/db`, or to `DATABASE_URL`. A misspelt option is refused.
 *
 * Each statement commits unless you start a transaction. A process that leaves changes uncommitted exits with 1.
 *
 * The first connection is the default for `query`, `cleanQuery`, `rawQuery` and `streamQuery`. Once it has been
 * closed, the next one to be opened is the default. If it was lost instead, only one to the same address, user and
 * database takes its place.
 *
 * @example
 * const db = await connect(process.env.DATABASE_URL, { strict: true });
 * const version = await db.query("SELECT VERSION()");
 * console.log(version.next());
 * db.close();
 */
export async function connect(url = process.env.DATABASE_URL, options: ConnectOptions = {}): Promise<Database> {
  refuseMisspeltOptions("connect", options, CONNECT_OPTIONS);
  const database = await openDatabase(url, options);
  if (becomesDefault(database)) defaultDatabase = database;
  return database;
}

async function openFromEnvironment(): Promise<Database> {
  try {
    defaultDatabase = await openDatabase(process.env.DATABASE_URL, {});
    return defaultDatabase;
  } finally {
    openingFromEnvironment = undefined;
  }
}

/** It never reconnects: a new session would lack the old one's transaction, locks, temporary tables and settings. */
async function getDefault(): Promise<Database> {
  if (!defaultDatabase) {
    openingFromEnvironment ??= openFromEnvironment();
    return openingFromEnvironment;
  }
  if (defaultDatabase.closed) {
    const who = describeServer(defaultDatabase.server);
    throw new UsageError(`the default connection, as ${who}, is closed, so the query was not run`, {
      hint: "Call connect() to open a new default",
    });
  }
  return defaultDatabase;
}

/**
 * Runs `text` on the default connection, with its `?` marks filled from `values`. If no connection has been opened
 * yet, it opens `DATABASE_URL`. If the default has been closed or lost, it throws until `connect` replaces it.
 *
 * @example
 * const result = await query("SELECT ? + ? AS total", 2, 3);
 * console.log(result.all()); // [5]
 */
export async function query<Row = unknown>(text: string, ...values: SqlValues[]): Promise<SqlResult<Row>> {
  const database = await getDefault();
  return database.query(text, ...values);
}

/** `query`, with each run of white space outside literals made one space first, for tidy logs. */
export async function cleanQuery<Row = unknown>(text: string, ...values: SqlValues[]): Promise<SqlResult<Row>> {
  const database = await getDefault();
  return database.cleanQuery(text, ...values);
}

/** Runs `text` on the default connection exactly as it is, with no marks filled and no rules applied. */
export async function rawQuery<Row = unknown>(text: string): Promise<SqlResult<Row>> {
  const database = await getDefault();
  return database.rawQuery(text);
}

/**
 * `query` for any number of rows, in flat memory. Queries inside the loop need another connection.
 *
 * @example
 * for await (const name of streamQuery("SHOW TABLES")) console.log(name);
 */
export async function* streamQuery<Row = unknown>(text: string, ...values: SqlValues[]): AsyncGenerator<Row> {
  const database = await getDefault();
  yield* database.stream<Row>(text, ...values);
}

/** `query` for a server that runs for months. A lost connection is opened again, so the query must only read. */
export async function readReconnecting(text: string, values: SqlValues): Promise<SqlResult<unknown>> {
  const database = await getDefault();
  try {
    return await database.query(text, values);
  } catch (error) {
    if (!database.lost) throw error;
  }
  reopening ??= database.reopen().finally(() => {
    reopening = undefined;
  });
  defaultDatabase = await reopening;
  return defaultDatabase.query(text, values);
}
