// Refuses a copy that the target is known not to take, while nothing has been changed.
import { UsageError } from "../../../../text/errors.ts";
import { quote } from "../../../../text/quote.ts";
import { quoteName } from "../../escape.ts";
import type { Definition } from "../definitions.ts";
import { describeObject } from "../inventory.ts";
import { checkPrivileges } from "./privileges.ts";
import { foldName, packetLimit, refusalOf, type Side } from "../side.ts";
import { standsAt, tokenize } from "../../lexer.ts";
import type { TargetChange } from "./target-change.ts";
import type { CopyOptions } from "../types.ts";

const SELECT_ENGINES = "SELECT LOWER(ENGINE) FROM information_schema.ENGINES WHERE SUPPORT IN ('YES', 'DEFAULT')";
const SELECT_FOREIGN_KEYS = `
  SELECT CONSTRAINT_NAME name, TABLE_NAME \`table\`
  FROM information_schema.KEY_COLUMN_USAGE WHERE TABLE_SCHEMA = ? AND REFERENCED_TABLE_NAME IS NOT NULL`;
const MARIADB_KINDS = ["sequence", "package", "package body"];
/** SHOW CREATE gives each characteristic of a function a line, before the body. */
const SAFE_FOR_BINARY_LOG = /^ {4}(DETERMINISTIC|NO SQL|READS SQL DATA)$/m;

function isOn({ settings }: Side, name: string): boolean {
  const value = settings.get(name);
  return value !== undefined && value !== "OFF";
}

function cannotMake(object: Definition, reason: string, hint?: string): UsageError {
  return new UsageError(`the target cannot take ${describeObject(object)}: ${reason}`, { hint });
}

function checkWritable(target: Side): void {
  const isExempt = target.grants.haveGlobal("READ_ONLY ADMIN", "CONNECTION_ADMIN", "SUPER");
  if (isOn(target, "super_read_only") || (isOn(target, "read_only") && !isExempt)) {
    throw new UsageError("the target's server is read-only");
  }
}

function checkBinaryLog(target: Side, { objects }: TargetChange): void {
  if (!isOn(target, "log_bin") || isOn(target, "log_bin_trust_function_creators")) return;
  const hint = "Set log_bin_trust_function_creators = 1 on the target";
  for (const object of objects) {
    const { kind, sql } = object;
    if ((kind === "trigger" || kind === "function") && !target.grants.haveGlobal("SUPER")) {
      throw cannotMake(object, "binary logging is on, and its user lacks the SUPER privilege", hint);
    }
    if (kind === "function" && !SAFE_FOR_BINARY_LOG.test(sql)) {
      throw cannotMake(object, "binary logging is on, and it is not DETERMINISTIC, NO SQL or READS SQL DATA", hint);
    }
  }
}

function collationsOf({ sql, mode, connectionCollation, databaseCollation }: Definition): (string | undefined)[] {
  const tokens = tokenize(sql, mode).filter(({ kind, text }) => kind !== "symbol" || text !== "=");
  const named = tokens.filter((_, index) => standsAt(tokens, index - 1, "COLLATE"));
  return [connectionCollation, databaseCollation, ...named.map(({ text }) => text)];
}

async function checkCollations(target: Side, { objects, columns, collation }: TargetChange): Promise<void> {
  const used = [collation, ...columns.map((column) => column.collation), ...objects.flatMap(collationsOf)];
  for (const name of new Set(used)) {
    if (!name) continue;
    // Not from information_schema, where MariaDB lists some collations without their character set.
    const refusal = await refusalOf(target, `DO '' COLLATE ${quoteName(name)}`);
    if (refusal?.code === "ER_UNKNOWN_COLLATION") throw new UsageError(`the target has no collation ${quote(name)}`);
  }
}

function lacksRequiredKey(target: Side, { kind, engine, sql }: Definition): boolean {
  if (kind !== "table" || /^ {2}PRIMARY KEY /m.test(sql)) return false;
  if (isOn(target, "sql_require_primary_key")) return true;
  return isOn(target, "innodb_force_primary_key") && engine === "InnoDB" && !/^ {2}UNIQUE KEY /m.test(sql);
}

async function checkObjects(target: Side, { objects }: TargetChange): Promise<void> {
  const engines = new Set(await target.connection.rawQuery<string>(SELECT_ENGINES));
  const isMariadb = target.settings.get("version")?.includes("MariaDB");
  const limit = packetLimit(target);
  for (const object of objects) {
    const { kind, engine, sql } = object;
    if (engine && !engines.has(engine.toLowerCase())) throw cannotMake(object, `it has no ${engine} engine`);
    if (MARIADB_KINDS.includes(kind) && !isMariadb) throw cannotMake(object, "only MariaDB has those");
    if (lacksRequiredKey(target, object)) throw cannotMake(object, "it requires a primary key");
    if (Buffer.byteLength(sql) >= limit) throw cannotMake(object, "its max_allowed_packet is too small");
  }
}

function checkNames(target: Side, { objects, kept }: TargetChange): void {
  const keptTriggers = new Set(kept.filter(({ kind }) => kind === "trigger").map(({ name }) => name));
  const tables = new Set<string>();
  for (const object of objects) {
    const { kind, name, table } = object;
    if (kind === "trigger" && keptTriggers.has(name)) {
      throw cannotMake(object, "a table that is not being replaced has a trigger of that name");
    }
    if (kind === "trigger" || table === null) continue;
    const folded = foldName(target, name);
    if (tables.has(folded)) throw cannotMake(object, "it ignores case, and another table has that name");
    tables.add(folded);
  }
}

function foreignKeyNames({ sql }: Definition): string[] {
  const tokens = tokenize(sql);
  const names = tokens.filter((_, index) => standsAt(tokens, index + 1, "FOREIGN", "KEY"));
  return names.map(({ text }) => text.toLowerCase());
}

/** A foreign key's name belongs to the database, and stays with a table that is renamed to keep it as a backup. */
async function checkForeignKeyNames(target: Side, { objects, kept }: TargetChange): Promise<void> {
  if (kept.length === 0) return;
  const keys = await target.connection.query<{ name: string; table: string }>(SELECT_FOREIGN_KEYS, target.database);
  const keptKeys = keys.all().filter((key) => kept.some(({ table }) => table === key.table));
  for (const object of objects.filter(({ kind }) => kind === "table")) {
    const names = foreignKeyNames(object);
    const clash = keptKeys.find(({ name }) => names.includes(name.toLowerCase()));
    if (!clash) continue;
    throw cannotMake(object, `${quote(clash.table)}, which stays, also has a foreign key named ${quote(clash.name)}`);
  }
}

export async function checkTarget(target: Side, change: TargetChange, options: CopyOptions): Promise<void> {
  checkWritable(target);
  await checkPrivileges(target, change, options);
  checkBinaryLog(target, change);
  checkNames(target, change);
  await checkForeignKeyNames(target, change);
  await checkObjects(target, change);
  await checkCollations(target, change);
}
