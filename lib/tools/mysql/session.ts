// Sets up a new connection, so that it acts the same whatever the server's defaults are.
import { formatOffset } from "../../text/time.ts";
import type { SqlResult } from "./result.ts";

interface Session {
  readonly inTransaction: boolean;
  query<Row>(text: string, ...values: string[]): Promise<SqlResult<Row>>;
}

function isStrictMode(mode: string): boolean {
  return mode.startsWith("STRICT_") || mode === "TRADITIONAL";
}

/** The server's default, or its `init_connect`, may have turned autocommit off or begun a transaction. */
async function setAutocommit(session: Session): Promise<void> {
  await session.query("SET autocommit = 1");
  if (session.inTransaction) await session.query("COMMIT AND NO CHAIN NO RELEASE");
}

/** By name if the server has time zone tables, since an offset is wrong for half of the year. */
async function setTimeZone(session: Session): Promise<void> {
  const name = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
  try {
    await session.query("SET time_zone = ?", name);
  } catch {
    await session.query("SET time_zone = ?", formatOffset(Date.now() / 1000));
  }
}

async function setStrict(session: Session, strict: boolean): Promise<void> {
  const result = await session.query<string>("SELECT @@SESSION.sql_mode");
  const current = result.next() ?? "";
  const modes = current.split(",").filter((mode) => mode !== "" && !isStrictMode(mode));
  if (strict) modes.push("STRICT_ALL_TABLES");
  await session.query("SET sql_mode = ?", modes.join(","));
}

export async function setUpSession(session: Session, { strict }: { strict?: boolean }): Promise<void> {
  await setAutocommit(session);
  await setTimeZone(session);
  if (strict !== undefined) await setStrict(session, strict);
}
