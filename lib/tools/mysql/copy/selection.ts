// Applies `tables` and `exclude`, both to our list of objects and to the dump program.
import { globMatcher } from "../../../fs/glob.ts";
import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { ROUTINE_KINDS, type DbObject } from "./inventory.ts";
import type { CopyOptions } from "./types.ts";

/** The names of the tables, views and sequences. */
function tableNames(objects: DbObject[]): string[] {
  const tables = objects.filter(({ kind, table }) => table !== null && kind !== "trigger");
  return tables.map(({ name }) => name);
}

async function matchingTables(all: DbObject[], patterns: readonly string[]): Promise<Set<string>> {
  const names = all.flatMap(({ table }) => table ?? []);
  const matching = new Set<string>();
  for (const pattern of patterns) {
    const matchesGlob = await globMatcher([pattern]);
    const found = names.filter((name) => name === pattern || matchesGlob?.(name, false));
    if (found.length === 0) throw new UsageError(`the source has no table that matches ${quote(pattern)}`);
    for (const name of found) matching.add(name);
  }
  return matching;
}

export async function selectObjects(all: DbObject[], { tables = [], exclude = [] }: CopyOptions): Promise<DbObject[]> {
  const wanted = await matchingTables(all, tables);
  const excluded = await matchingTables(all, exclude);
  const wantsAll = tables.length === 0;
  return all.filter(({ table }) => {
    if (table === null) return wantsAll;
    if (excluded.has(table)) return false;
    return wantsAll || wanted.has(table);
  });
}

interface DumpArgumentOptions {
  database: string;
  /** Everything that the database has. */
  all: DbObject[];
  /** Whether the user named the tables to take. */
  byName: boolean;
}

/** What the dump program needs to be told, to take just `selected`. */
export function dumpArguments(selected: DbObject[], { database, all, byName }: DumpArgumentOptions): string[] {
  const flags: string[] = [];
  // Asked for only if there are any, since a user who cannot see them makes the dump fail.
  if (selected.some(({ kind }) => ROUTINE_KINDS.includes(kind))) flags.push("--routines");
  if (selected.some(({ kind }) => kind === "event")) flags.push("--events");

  const wanted = tableNames(selected);
  const unwanted = tableNames(all.filter((object) => !selected.includes(object)));
  // --ignore-table takes no notice of case, so ignoring "log" would also lose "Log".
  const wantedInLowerCase = new Set(wanted.map((name) => name.toLowerCase()));
  const wouldIgnoreTooMuch = unwanted.some((name) => wantedInLowerCase.has(name.toLowerCase()));
  if (byName || wouldIgnoreTooMuch) return [...flags, "--", database, ...wanted];

  const ignoreFlags = unwanted.map((name) => `--ignore-table=${database}.${name}`);
  return [...flags, ...ignoreFlags, "--", database];
}
