import type { Connection } from "mysql2";
import { ToolError, UsageError } from "../../text/errors.ts";
import { keepProcessAlive, killConnection, openConnection, sessionStatus } from "./driver.ts";
import { flatten, type SqlValue, type SqlValues } from "./escape.ts";
import { dependsOnMode } from "./lexer.ts";
import { shapeRow, SqlResult, type RowBatch } from "./result.ts";
import { describeServer, type DbServer, type DbServerOptions } from "./server.ts";
import { setUpSession } from "./session.ts";
import { SqlError } from "./sql-error.ts";
import { applyRules, fillMarks, foldSpace } from "./sql-text.ts";
import { runStatement } from "./statement.ts";
import { trackChanges } from "./uncommitted.ts";
import { WarningReporter } from "./warnings.ts";

/** The options of `connect`. */
export interface ConnectOptions extends DbServerOptions {
  /** Turn strict mode on or off. Default: leave it as the server has it. */
  strict?: boolean;
  /** Applied in order to each query's text, never to its values: `[["_TBL_", "wp_"]]`. A pattern needs the `g` flag. */
  rules?: readonly (readonly [find: string | RegExp, replacement: string])[];
  /** Given a line for each query, with its values and its time. */
  debug?: (line: string) => void;
  /** Given each of the server's warnings and notes, as in `Warning 1365: Division by 0`. */
  warn?: (message: string) => void;
  /** Called if the server wants a password and there is none. `who` is `user@host:port`. */
  askPassword?: (who: string) => Promise<string>;
  /** Stops the running statement, on the server too, and ends the connection. */
  signal?: AbortSignal;
}

interface Statement {
  /** What is sent to the server. */
  sql: string;
  /** With its `?` marks, for errors and the log. */
  text: string;
  /** Left out for a statement of our own, which is not logged. */
  values?: SqlValue[];
}

function logLine({ text, values }: Statement, milliseconds: number): string {
  const shown = JSON.stringify(values, (_key, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  return `${text} -- ${shown} ${milliseconds.toFixed(1)} ms`;
}

async function collect<Row>(source: AsyncIterable<RowBatch>): Promise<SqlResult<Row>> {
  const started = performance.now();
  const batches: RowBatch[] = [];
  for await (const batch of source) batches.push(batch);
  return new SqlResult(batches, performance.now() - started);
}

/** One connection, with autocommit, utf8mb4 and the process's time zone. `connect` makes it. It never reconnects by itself. */
export class Database {
  /** Where it leads, and as whom. */
  readonly server: DbServer;
  /** Whether `close` has been called. */
  closed = false;
  readonly #connection: Connection;
  #options: ConnectOptions;
  #warnings: WarningReporter | undefined;
  #runningCount = 0;
  #isStreaming = false;
  #isLost = false;

  private constructor(server: DbServer, connection: Connection, options: ConnectOptions) {
    this.server = server;
    this.#connection = connection;
    this.#options = options;
    const markLost = (): void => {
      if (!this.closed) this.#isLost = true;
    };
    // An error that is only about one statement goes to that statement, and not here.
    connection.on("error", markLost);
    connection.on("end", markLost);
  }

  /** Connects and sets up the session. Unlike `connect`, it leaves the default connection alone. */
  static async open(server: DbServer, options: ConnectOptions): Promise<Database> {
    const connection = await openConnection(server, options.askPassword);
    // The caller's rules and log are not for the statements that set up the session.
    const database = new Database(server, connection, { signal: options.signal });
    try {
      await setUpSession(database, options);
    } catch (error) {
      database.close();
      throw error;
    }
    database.#options = options;
    if (options.warn) database.#warnings = new WarningReporter(connection, options.warn);
    return database;
  }

  /** Whether the connection is known to have ended without `close`, as when the server restarts or times it out. */
  get lost(): boolean {
    return this.#isLost;
  }

  /** Whether a transaction was open after the last statement that succeeded. */
  get inTransaction(): boolean {
    return sessionStatus(this.#connection).inTransaction;
  }

  /** Whether a statement outside a transaction commits by itself. It does until `SET autocommit = 0`. */
  get autocommit(): boolean {
    return sessionStatus(this.#connection).autocommit;
  }

  /**
   * Runs `text` with its `?` marks filled from `values`, in which lists are flattened. Throws a `SqlError` if the
   * server refuses it.
   *
   * @example
   * const db = await connect();
   * const result = await db.query("SELECT ? AS name, ? AS age", "Ada", 36);
   * console.log(result.next()); // { name: "Ada", age: 36 }
   */
  query<Row = unknown>(text: string, ...values: SqlValues[]): Promise<SqlResult<Row>> {
    return collect(this.#fillAndRun(text, flatten(values)));
  }

  /** `query`, with each run of white space outside literals made one space first, for tidy logs. */
  cleanQuery<Row = unknown>(text: string, ...values: SqlValues[]): Promise<SqlResult<Row>> {
    return collect(this.#fillAndRun(text, flatten(values), { fold: true }));
  }

  /** Runs `text` exactly as it is, with no marks filled and no rules applied. */
  rawQuery<Row = unknown>(text: string): Promise<SqlResult<Row>> {
    return collect(this.#run({ sql: text, text, values: [] }));
  }

  /** `query` for any number of rows, in flat memory. Queries inside the loop need another connection. */
  async *stream<Row = unknown>(text: string, ...values: SqlValues[]): AsyncGenerator<Row> {
    for await (const { columns, rows } of this.batches(text, ...values)) {
      for (const cells of rows) yield shapeRow(columns, cells) as Row;
    }
  }

  /** `stream`, with each row as an array of cells, and many rows at a time. */
  async *batches(text: string, ...values: SqlValues[]): AsyncGenerator<RowBatch> {
    for await (const batch of this.#fillAndRun(text, flatten(values))) {
      this.#isStreaming = true;
      try {
        yield batch;
      } finally {
        this.#isStreaming = false;
      }
    }
  }

  /** Ends the connection once the statements already sent have finished. An idle one does not keep the process alive. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    const end = (): void => this.#connection.end(() => {});
    if (this.#warnings) void this.#warnings.idle.then(end);
    else end();
  }

  /** @internal A new connection with the same login and options. */
  reopen(): Promise<Database> {
    return Database.open(this.server, this.#options);
  }

  async #sqlMode(): Promise<string> {
    const sql = "SELECT @@SESSION.sql_mode";
    const result = await collect<string>(this.#run({ sql, text: sql }));
    return result.next() ?? "";
  }

  async *#fillAndRun(given: string, values: SqlValue[], { fold = false } = {}): AsyncGenerator<RowBatch> {
    const rewritten = applyRules(given, this.#options.rules ?? []);
    const mode = dependsOnMode(rewritten) ? await this.#sqlMode() : "";
    const text = fold ? foldSpace(rewritten, mode) : rewritten;
    yield* this.#run({ sql: fillMarks(text, values, mode), text, values });
  }

  #refuseIfUnusable(text: string): void {
    if (this.closed) throw new UsageError("the connection is closed");
    if (this.#isStreaming) {
      throw new UsageError("this connection is in the middle of a stream", {
        hint: "Open a second one for queries inside the loop",
      });
    }
    this.#refuseIfLost(text);
  }

  #refuseIfLost(text: string): void {
    if (this.#isLost) {
      this.#options.signal?.throwIfAborted();
      const message = `the connection as ${describeServer(this.server)} was lost; call connect() to open it again`;
      throw new SqlError(new ToolError(message, { code: "PROTOCOL_CONNECTION_LOST" }), text);
    }
  }

  #send({ sql, text }: Statement): AsyncGenerator<RowBatch> {
    const { signal } = this.#options;
    if (!this.#warnings) return runStatement(this.#connection, sql, { signal });
    return this.#warnings.run((onWarningCount) => {
      // The connection may have gone while the statement waited for its turn.
      this.#refuseIfLost(text);
      return runStatement(this.#connection, sql, { signal, onWarningCount });
    }, signal);
  }

  async *#run(statement: Statement): AsyncGenerator<RowBatch> {
    const { signal, debug } = this.#options;
    this.#refuseIfUnusable(statement.text);
    const started = performance.now();
    this.#runningCount++;
    keepProcessAlive(this.#connection, true);
    try {
      yield* this.#send(statement);
      trackChanges(this, statement.text);
    } catch (error) {
      if (signal?.aborted) {
        await killConnection(this.server, this.#connection.threadId);
        throw error;
      }
      throw error instanceof ToolError ? error : new SqlError(error, statement.text);
    } finally {
      this.#runningCount--;
      keepProcessAlive(this.#connection, this.#runningCount > 0);
      if (statement.values) debug?.(logLine(statement, performance.now() - started));
    }
  }
}
