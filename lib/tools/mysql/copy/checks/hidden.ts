// A server lists only what the user has some right to, and says nothing of the rest.
import { UsageError } from "../../../../text/errors.ts";
import { quote } from "../../../../text/quote.ts";
import { describeObject, ROUTINE_KINDS, type DbObject } from "../inventory.ts";
import { refusalOf, type Side } from "../side.ts";
import type { CopyOptions, DbObjectKind } from "../types.ts";

interface Hidden {
  /** For people, with the privilege that would show them. */
  text: string;
  kinds: DbObjectKind[];
}

const HIDDEN_HINT = "Grant the source's user what is missing, or accept such a copy with --no-verify";

/** Any of these, on the whole database, shows that its routines exist. */
const ROUTINE_PRIVILEGES = ["EXECUTE", "ALTER ROUTINE", "CREATE ROUTINE", "SHOW CREATE ROUTINE"];

async function seesRoutines(side: Side): Promise<boolean> {
  const { grants } = side;
  if (ROUTINE_PRIVILEGES.some((privilege) => grants.have(privilege))) return true;
  if (grants.haveGlobal("SELECT", "SHOW_ROUTINE")) return true;
  return (await refusalOf(side, "SELECT * FROM mysql.proc LIMIT 0")) === undefined;
}

/** What the database may hold besides `objects`, of the kinds that the options ask for. */
export async function findHidden(side: Side, objects: DbObject[], { tables = [] }: CopyOptions): Promise<Hidden[]> {
  const { grants } = side;
  const hidden: Hidden[] = [];
  const baseTables = objects.filter(({ kind }) => kind === "table").map(({ name }) => name);

  function checkEachTable(what: string, privilege: string, kinds: DbObjectKind[]): void {
    const lacking = baseTables.filter((table) => !grants.have(privilege, table));
    if (lacking.length === 0) return;
    const which = lacking.length === baseTables.length ? "" : ` of ${lacking.map(quote).join(", ")}`;
    hidden.push({ text: `${what}${which} (no ${privilege} privilege)`, kinds });
  }

  const isWholeDatabase = tables.length === 0;
  const hasGlob = tables.some((pattern) => !objects.some(({ name }) => name === pattern));
  if ((isWholeDatabase || hasGlob) && !grants.have("SELECT")) {
    hidden.push({
      text: "tables and views (no SELECT privilege on the whole database)",
      kinds: ["table", "view", "sequence"],
    });
  }
  checkEachTable("columns", "SELECT", []);
  checkEachTable("triggers", "TRIGGER", ["trigger"]);
  if (isWholeDatabase && !(await seesRoutines(side))) {
    hidden.push({ text: "routines (no EXECUTE privilege)", kinds: ROUTINE_KINDS });
  }
  if (isWholeDatabase && !grants.have("EVENT")) hidden.push({ text: "events (no EVENT privilege)", kinds: ["event"] });
  return hidden;
}

/** Refuses to drop what the source may well have too, and the copy would not bring back. */
export function refuseBlindDrops(
  hidden: Hidden[],
  { objects, dropped }: { objects: DbObject[]; dropped: DbObject[] },
): void {
  for (const { text, kinds } of hidden) {
    const candidates = dropped.filter(({ kind }) => kinds.includes(kind));
    const lost = candidates.find((old) => !objects.some(({ kind, name }) => kind === old.kind && name === old.name));
    if (!lost) continue;
    throw new UsageError(`${describeObject(lost)} would be dropped, and the source's user may not see all ${text}`, {
      hint: HIDDEN_HINT,
    });
  }
}
