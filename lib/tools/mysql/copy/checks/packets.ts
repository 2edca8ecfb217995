// Finds the rows that are too long for the target to take.
import { UsageError } from "../../../../text/errors.ts";
import { quote } from "../../../../text/quote.ts";
import { formatNumber, MIB } from "../../../../text/units.ts";
import { tallyTables, type DumpSummary, type Transfer } from "../dump.ts";
import { packetLimit, type Side } from "../side.ts";

/** A packet has a byte for its command, and must stay below the limit. */
const PACKET_OVERHEAD = 2;
/** The types that hold more than 64 KiB. */
const LONG_TYPE = /^(medium|long)(text|blob)$|json|geom|linestring|polygon|multipoint/;
/** The most that a dump writes for a value of any other type. */
const SHORT_VALUE_BYTES = MIB / 4;

export function refuseLongRows({ tallies }: DumpSummary, target: Side): void {
  const limit = packetLimit(target);
  for (const [table, { longestStatement }] of tallies) {
    const needed = longestStatement + PACKET_OVERHEAD;
    if (needed <= limit) continue;
    const problem = `a row of ${quote(table)} takes ${formatNumber(needed)} bytes in a dump`;
    throw new UsageError(`${problem}, and the target's max_allowed_packet is ${formatNumber(limit)}`, {
      hint: "The target was not touched. Raise that setting, or --exclude the table",
    });
  }
}

/** For a dry run, which has no dump to go by. It reads just the tables whose columns allow too long a row. */
export async function checkRowSizes(transfer: Transfer): Promise<void> {
  const { source, target, plan } = transfer;
  const longestPossible = new Map<string, number>();
  for (const { table, type } of plan.columns) {
    const bytes = LONG_TYPE.test(type) ? Infinity : SHORT_VALUE_BYTES;
    longestPossible.set(table, (longestPossible.get(table) ?? 0) + bytes);
  }
  const suspects = [...longestPossible].filter(([, bytes]) => bytes >= packetLimit(target));
  const tables = suspects.map(([table]) => table);
  refuseLongRows(await tallyTables(source, tables, transfer), target);
}
