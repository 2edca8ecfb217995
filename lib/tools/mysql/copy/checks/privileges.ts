// What the target's user needs for each statement that a copy runs.
import { UsageError } from "../../../../text/errors.ts";
import { quote } from "../../../../text/quote.ts";
import { quoteName } from "../../escape.ts";
import { describeObject } from "../inventory.ts";
import { foldName, refusalOf, type Side } from "../side.ts";
import type { TargetChange } from "./target-change.ts";
import type { CopyOptions, DbObjectKind } from "../types.ts";

// A dump drops each object before it makes it, and alters a table to put off its indexes.
const FOR_ROUTINE = ["CREATE ROUTINE", "ALTER ROUTINE"];
const TO_MAKE: Record<DbObjectKind, string[]> = {
  table: ["CREATE", "DROP", "INSERT", "ALTER"],
  sequence: ["CREATE", "DROP", "INSERT"],
  view: ["CREATE VIEW", "DROP", "SELECT"],
  trigger: ["TRIGGER"],
  event: ["EVENT"],
  procedure: FOR_ROUTINE,
  function: FOR_ROUTINE,
  package: FOR_ROUTINE,
  "package body": FOR_ROUTINE,
};

function neededToDrop(kind: DbObjectKind): string {
  if (kind === "event") return "EVENT";
  return TO_MAKE[kind] === FOR_ROUTINE ? "ALTER ROUTINE" : "DROP";
}

/** SHOW GRANTS leaves out what is granted to every user, or to this name at another host. */
async function hasUnlistedGrants(target: Side): Promise<boolean> {
  if (target.grants.mentionDatabase || target.grants.haveGlobal("SELECT", "INSERT", "CREATE")) return false;
  const refusal = await refusalOf(target, `SHOW TABLES FROM ${quoteName(target.database)}`);
  return refusal?.code !== "ER_DBACCESS_DENIED_ERROR";
}

export async function checkPrivileges(target: Side, change: TargetChange, { verify }: CopyOptions): Promise<void> {
  if (await hasUnlistedGrants(target)) return;
  const { objects, dropped, collation } = change;
  /** Each privilege that is missing, and the first thing that needs it. */
  const missing = new Map<string, string>();

  function need(privilege: string, table: string | null, purpose: string): void {
    if (missing.has(privilege) || target.grants.have(privilege, table && foldName(target, table))) return;
    missing.set(privilege, purpose);
  }

  if (!change.targetExists) need("CREATE", null, "the database");
  if (change.changesCollation) need("ALTER", null, "the database's collation");
  for (const object of dropped) need(neededToDrop(object.kind), object.table, describeObject(object));
  for (const object of objects) {
    const { kind, table, sql, databaseCollation = collation } = object;
    const purpose = describeObject(object);
    for (const privilege of TO_MAKE[kind]) need(privilege, table, purpose);
    if (kind === "table" && verify !== "nothing") need("SELECT", table, purpose);
    // The dump switches the database to the collation that a program was made under.
    if (databaseCollation !== collation) need("ALTER", null, purpose);
    const callsFunction = kind === "view" && sql.includes("`(");
    if (callsFunction && target.settings.get("automatic_sp_privileges") === "OFF") need("EXECUTE", null, purpose);
  }
  if (missing.size === 0) return;
  const list = [...missing].map(([privilege, purpose]) => `${privilege} (for ${purpose})`);
  throw new UsageError(`the target's user lacks privileges on ${quote(target.database)}: ${list.join(", ")}`);
}
