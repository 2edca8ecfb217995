// Compares a copy with what the dump held. The source itself may have changed since.
import { ToolError } from "../../../text/errors.ts";
import { formatCount, formatNumber } from "../../../text/units.ts";
import { tallyTables, type DumpSummary, type Transfer } from "./dump.ts";
import { describeObject, holdsRows, listObjects, type DbObject } from "./inventory.ts";
import { findLosses, mayBeRounded } from "./checks/losses.ts";
import { emptyTally, type TableTally } from "./row-tally.ts";
import { foldName, fullName, type Side } from "./side.ts";
import type { CopiedObject, DbObjectName } from "./types.ts";

export function isFaulty({ status }: CopiedObject): boolean {
  return status === "missing" || status === "rows differ" || status === "content differs";
}

async function countRows(side: Side, table: string): Promise<TableTally> {
  const result = await side.connection.rawQuery(`SELECT COUNT(*) FROM ${fullName(side, table)}`);
  return { ...emptyTally(), rows: Number(result.next()) };
}

function describeDifference(object: CopiedObject): string {
  const { status, sourceRows = 0, targetRows = 0 } = object;
  const what = describeObject(object);
  if (status === "missing") return `${what} is missing from the copy`;
  if (status === "content differs") return `${what} has other content in the copy`;
  return `${what} has ${formatCount(sourceRows, "row")} in the source, and ${formatNumber(targetRows)} in the copy`;
}

export async function verifyCopy(transfer: Transfer, dump: DumpSummary): Promise<CopiedObject[]> {
  const { source, target, plan, options } = transfer;
  const keyOf = ({ kind, name }: DbObjectName): string => `${kind} ${foldName(target, name)}`;
  const inTarget = await listObjects(target);
  const arrived = new Set(inTarget.map(keyOf));
  const exactSoFar = plan.columns.filter((column) => !plan.losses.has(column.table) && !mayBeRounded(column, options));
  const losses = new Map([...plan.losses, ...(await findLosses(source, exactSoFar, options))]);
  let targetDump: DumpSummary | undefined;

  /** The copy is dumped in its turn, so that both sides' rows are hashed in one form, and by no server function. */
  async function measure(table: string): Promise<TableTally> {
    if (options.verify !== "content") return countRows(target, table);
    if (!targetDump) {
      const tables = plan.objects.filter((object) => holdsRows(object) && arrived.has(keyOf(object)));
      const names = tables.map(({ name }) => foldName(target, name));
      targetDump = await tallyTables(target, names, transfer);
    }
    return targetDump.tallies.get(foldName(target, table)) ?? targetDump.tallies.get(table) ?? emptyTally();
  }

  async function compare(object: DbObject): Promise<CopiedObject> {
    const { kind, name } = object;
    if (!arrived.has(keyOf(object))) return { kind, name, status: "missing" };
    if (kind !== "table") return { kind, name, status: "ok" };
    if (!holdsRows(object)) return { kind, name, status: "unchecked" };
    const original = dump.tallies.get(name) ?? emptyTally();
    const copy = await measure(name);
    let status: CopiedObject["status"] = "ok";
    if (original.rows !== copy.rows) status = "rows differ";
    else if (original.checksum !== copy.checksum || losses.has(name)) status = "content differs";
    else if (plan.rounded.has(name)) status = "rounded";
    return { kind, name, status, sourceRows: original.rows, targetRows: copy.rows };
  }

  const results: CopiedObject[] = [];
  for (const object of plan.objects) {
    options.onProgress?.({ step: "Verifying", table: object.name, done: results.length, total: plan.objects.length });
    const result = await compare(object);
    results.push(result);
    if (isFaulty(result)) options.onError?.(new ToolError(describeDifference(result)));
  }
  return results;
}
