// Keeps a script from ending in success when the server is about to roll back its changes.
import { printable } from "../../text/quote.ts";
import { describeServer, type DbServer } from "./server.ts";

interface TrackedConnection {
  readonly server: DbServer;
  readonly inTransaction: boolean;
}

const BEFORE_FIRST_KEYWORD = /^(?:[\s(]|\/\*(?!M?!)[^]*?\*\/|(?:#|--\s).*)+/;
const ONLY_READS =
  /^(select|with\b(?![^]*\b(update|delete|insert)\b)|show|explain|describe|desc|set|use|savepoint|release|rollback\s+(work\s+)?to)\b/i;
/** After one of these, an open transaction is a new and empty one. */
const STARTS_NEW_TRANSACTION = /^(start\s+transaction|commit|rollback|begin(\s+work)?\s*;?\s*$)/i;

/** A connection stays here after it is closed or lost, since its changes are then gone for good. */
const withChanges = new Set<TrackedConnection>();
let isWatchingExit = false;

/* eslint-disable no-restricted-properties -- When the script has ended, there is no caller left to throw to. */
function failIfUncommitted(exitCode: number): void {
  if (exitCode !== 0) return;
  for (const { server } of withChanges) {
    const who = printable(describeServer(server));
    process.stderr.write(`the transaction as ${who} was never committed, so its changes are rolled back\n`);
    process.stderr.write("End it with COMMIT or ROLLBACK\n");
    process.exitCode = 1;
  }
}
/* eslint-enable no-restricted-properties */

/** Call it after each statement that has succeeded. */
export function trackChanges(connection: TrackedConnection, text: string): void {
  if (!connection.inTransaction) {
    withChanges.delete(connection);
    return;
  }
  const code = text.replace(BEFORE_FIRST_KEYWORD, "");
  if (ONLY_READS.test(code)) return;
  if (STARTS_NEW_TRANSACTION.test(code)) {
    withChanges.delete(connection);
    return;
  }
  withChanges.add(connection);
  if (!isWatchingExit) process.on("exit", failIfUncommitted);
  isWatchingExit = true;
}
