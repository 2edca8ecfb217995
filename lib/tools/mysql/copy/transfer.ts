// Moves the dump from the source to the target.
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileError, reasonFor, ToolError, UsageError } from "../../../text/errors.ts";
import { quoteName } from "../escape.ts";
import { dumpInto, waitForPipe, type DumpSummary, type Transfer } from "./dump.ts";
import { refuseLongRows } from "./checks/packets.ts";

async function prepareTarget({ target, plan }: Transfer): Promise<void> {
  const { connection } = target;
  const database = quoteName(target.database);
  if (!plan.targetExists) await connection.rawQuery(`CREATE DATABASE ${database} COLLATE ${quoteName(plan.collation)}`);
  if (plan.changesCollation)
    await connection.rawQuery(`ALTER DATABASE ${database} COLLATE ${quoteName(plan.collation)}`);
  await connection.rawQuery("SET foreign_key_checks = 0");
  for (const { kind, name } of plan.dropped) {
    // Triggers go with their tables.
    if (kind === "trigger") continue;
    // MariaDB 10 knows packages only in Oracle mode.
    const isPackage = kind.startsWith("package");
    if (isPackage) await connection.rawQuery("SET sql_mode = 'ORACLE'");
    await connection.rawQuery(`DROP ${kind.toUpperCase()} IF EXISTS ${database}.${quoteName(name)}`);
    if (isPackage) await connection.rawQuery("SET sql_mode = ''");
  }
}

/** Straight from one program to the other, when the target has nothing to lose. */
async function copyDirectly(transfer: Transfer): Promise<DumpSummary> {
  const { target, clients } = transfer;
  await prepareTarget(transfer);
  const loader = clients.startLoad(target.connection.server, target.database);
  try {
    return await dumpInto(loader.stdin, transfer, { loader });
  } catch (cause) {
    loader.stop();
    await loader.failure;
    const hint = "The target has part of the copy; to try again, add --replace";
    throw new ToolError(reasonFor(cause), { hint, cause });
  }
}

async function dumpToFile(path: string, transfer: Transfer): Promise<DumpSummary> {
  try {
    const dump = await dumpInto(createWriteStream(path, { mode: 0o600, flush: true }), transfer);
    refuseLongRows(dump, transfer.target);
    return dump;
  } catch (cause) {
    if (cause instanceof UsageError) throw cause;
    const hint = "The target was not touched";
    if (cause instanceof ToolError || transfer.options.signal?.aborted) {
      throw new ToolError(reasonFor(cause), { hint, cause });
    }
    throw new ToolError(fileError("write", path, cause).message, { hint, path, cause });
  }
}

async function loadFile(path: string, transfer: Transfer, { size }: DumpSummary): Promise<void> {
  const { target, clients, options } = transfer;
  try {
    await prepareTarget(transfer);
    const loader = clients.startLoad(target.connection.server, target.database);
    const file = createReadStream(path);
    file.on("data", () => options.onProgress?.({ step: "Loading", table: "", done: file.bytesRead, total: size }));
    const piping = pipeline(file, loader.stdin, { signal: options.signal });
    await waitForPipe(piping, [loader], options);
  } catch (cause) {
    throw new ToolError(reasonFor(cause), { hint: `The whole dump is kept in ${path}`, cause });
  }
}

/** Not /tmp unless it is asked for, since that is often kept in memory and emptied on a reboot. */
function dumpDirectory(): string {
  if (process.env.TMPDIR || process.platform === "win32") return tmpdir();
  return "/var/tmp";
}

/** Nothing is dropped until the dump is complete. If the load fails, the dump is kept. */
async function copyThroughFile(transfer: Transfer): Promise<DumpSummary> {
  const folder = mkdtempSync(join(dumpDirectory(), "mysql-copy-"));
  const path = join(folder, "dump.sql");
  let dump: DumpSummary;
  try {
    dump = await dumpToFile(path, transfer);
  } catch (error) {
    rmSync(folder, { recursive: true });
    throw error;
  }
  await loadFile(path, transfer, dump);
  rmSync(folder, { recursive: true });
  return dump;
}

export function transferDatabase(transfer: Transfer): Promise<DumpSummary> {
  return transfer.plan.dropped.length > 0 ? copyThroughFile(transfer) : copyDirectly(transfer);
}
