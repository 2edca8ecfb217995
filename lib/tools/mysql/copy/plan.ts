import { randomUUID } from "node:crypto";
import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { formatCount } from "../../../text/units.ts";
import { readDefinitions } from "./definitions.ts";
import { findHidden, refuseBlindDrops } from "./checks/hidden.ts";
import { collationOf, describeObject, listColumns, listObjects, usableDefiners } from "./inventory.ts";
import type { DbObject } from "./inventory.ts";
import { doubtfulDefinitions, findLosses, mayBeRounded } from "./checks/losses.ts";
import { checkReferences, namesDatabase } from "./checks/references.ts";
import { dumpArguments, selectObjects } from "./selection.ts";
import { foldName, type Side } from "./side.ts";
import type { TargetChange } from "./checks/target-change.ts";
import { checkTarget } from "./checks/target-checks.ts";
import { refuseBrokenTriggers } from "./checks/triggers.ts";
import type { CopyOptions } from "./types.ts";

export interface CopyPlan extends TargetChange {
  /** The `user@host` accounts that can stay the definer of an object on the target. */
  keepDefiners: Set<string>;
  /** Events that would set to work on the source as soon as they were loaded. */
  disabledEvents: Set<string>;
  /** What the source may have that its user cannot see. */
  hidden: string[];
  /** The tables with a value that the dump will change, each with the reason. */
  losses: Map<string, string>;
  /** The same, for the changes that were allowed. */
  rounded: Map<string, string>;
  dumpArguments: string[];
  warnings: string[];
}

const MAX_NAMES = 5;
const SYSTEM_DATABASE = /^(mysql|sys|information_schema|performance_schema)$/i;

/** Names and addresses cannot tell, but only one server can see a lock that is held on it. */
async function isSameServer(source: Side, target: Side): Promise<boolean> {
  const lock = randomUUID();
  await source.connection.query("SELECT GET_LOCK(?, 0)", lock);
  const holder = await target.connection.query("SELECT IS_USED_LOCK(?)", lock);
  return holder.next() !== null;
}

async function isSameDatabase(source: Side, target: Side): Promise<boolean> {
  if (!(await isSameServer(source, target))) return false;
  return foldName(target, source.database) === foldName(target, target.database);
}

function isReplacedBy(old: DbObject, copied: DbObject, target: Side): boolean {
  if (old.table === null) return old.kind === copied.kind && old.name.toLowerCase() === copied.name.toLowerCase();
  return copied.table !== null && foldName(target, old.table) === foldName(target, copied.table);
}

/** Sorts what the target has into what will go and what will stay. */
async function splitExisting(
  target: Side,
  copied: DbObject[],
  { tables = [], exclude = [], replace }: CopyOptions,
): Promise<Pick<CopyPlan, "dropped" | "kept">> {
  const existing = await listObjects(target);
  if (existing.length > 0 && !replace) {
    const count = formatCount(existing.length, "table or other object", "tables or other objects");
    throw new UsageError(`the target ${quote(target.database)} already has ${count}`, {
      hint: "Add --replace to replace them",
    });
  }
  const isWholeCopy = tables.length === 0 && exclude.length === 0;
  const isDropped = (old: DbObject): boolean =>
    isWholeCopy || copied.some((object) => isReplacedBy(old, object, target));
  return { dropped: existing.filter(isDropped), kept: existing.filter((old) => !isDropped(old)) };
}

function objectWarnings(objects: DbObject[], keepDefiners: Set<string>): string[] {
  const warnings: string[] = [];
  const lostDefiners = new Set<string>();
  for (const caveat of new Set(objects.flatMap((object) => object.caveat ?? []))) {
    const names = objects.filter((object) => object.caveat === caveat).map(({ name }) => quote(name));
    const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "";
    warnings.push(`${names.slice(0, MAX_NAMES).join(", ")}${more}: ${caveat}`);
  }
  for (const { definer } of objects) {
    if (definer !== null && !keepDefiners.has(definer)) lostDefiners.add(definer);
  }
  for (const definer of lostDefiners) {
    warnings.push(`what ${quote(definer)} defined will be defined by the target's user instead`);
  }
  return warnings;
}

function sourceWarning(object: DbObject, { database }: Side): string {
  const outcome = object.kind === "event" ? "so its copy is disabled" : "and its copy will go on doing so";
  return `${describeObject(object)} names the database ${quote(database)}, ${outcome}`;
}

/** Looks at both sides, refuses what must not be done, and changes nothing. */
export async function planCopy(source: Side, target: Side, options: CopyOptions): Promise<CopyPlan> {
  const collation = await collationOf(source);
  if (collation === undefined) {
    throw new UsageError(`the source has no database ${quote(source.database)} that this user can see`);
  }
  if (await isSameDatabase(source, target)) throw new UsageError("the source and the target are the same database");
  if (SYSTEM_DATABASE.test(target.database)) {
    throw new UsageError(`${quote(target.database)} belongs to the server itself`);
  }

  const all = await listObjects(source);
  const selected = await selectObjects(all, options);
  if (selected.length === 0) throw new UsageError(`there is nothing to copy in ${quote(source.database)}`);
  const { dropped, kept } = await splitExisting(target, selected, options);
  const objects = await readDefinitions(source, selected);
  await refuseBrokenTriggers(source, objects);
  const columns = await listColumns(source, objects);
  const targetCollation = await collationOf(target);
  const targetExists = targetCollation !== undefined;
  const { tables = [] } = options;
  const byName = tables.length > 0;
  // A few tables put among others do not make it the source's database.
  const takesCollation = !byName || (dropped.length > 0 && kept.length === 0);
  const changesCollation = targetExists && targetCollation !== collation && takesCollation;

  const change = { objects, columns, dropped, kept, collation, targetExists, changesCollation };
  await checkTarget(target, change, options);
  await checkReferences({ source, target }, change, all);

  const keepDefiners = await usableDefiners(target);
  const unseen = await findHidden(source, objects, options);
  if (options.verify !== "nothing") refuseBlindDrops(unseen, change);
  const hidden = unseen.map(({ text }) => text);
  const hiddenInTarget = targetExists && options.replace && !byName ? await findHidden(target, [], {}) : [];
  const losses = await findLosses(
    source,
    columns.filter((column) => !mayBeRounded(column, options)),
    options,
  );
  const rounded = await findLosses(
    source,
    columns.filter((column) => mayBeRounded(column, options)),
    options,
  );
  const isRenamed = source.database !== target.database;
  const namingSource = objects.filter((object) => isRenamed && namesDatabase(object, source.database));
  const disabledEvents = new Set(namingSource.filter(({ kind }) => kind === "event").map(({ name }) => name));
  const warnings = [
    ...hidden.map((what) => `the source's user may not see all ${what}, so some may be left out`),
    ...hiddenInTarget.map(({ text }) => `the target's user may not see all ${text}, so some may not be dropped`),
    ...[...losses, ...rounded].map(([table, reason]) => `${quote(table)}: ${reason}`),
    ...doubtfulDefinitions(columns),
    ...objectWarnings(objects, keepDefiners),
    ...namingSource.map((object) => sourceWarning(object, source)),
  ];
  const dumped = dumpArguments(selected, { database: source.database, all, byName });
  return { ...change, keepDefiners, disabledEvents, hidden, losses, rounded, dumpArguments: dumped, warnings };
}
