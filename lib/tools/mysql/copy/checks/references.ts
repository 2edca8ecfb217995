// Finds what an object's definition refers to.
import { UsageError } from "../../../../text/errors.ts";
import { quote } from "../../../../text/quote.ts";
import { quoteName } from "../../escape.ts";
import type { Definition } from "../definitions.ts";
import { describeObject, type DbObject } from "../inventory.ts";
import { foldName, refusalOf, type Side } from "../side.ts";
import type { TargetChange } from "./target-change.ts";
import { isIdentifier, standsAt, tokenize, type Token } from "../../lexer.ts";

interface Reference {
  /** Undefined for the object's own. */
  database: string | undefined;
  name: string;
  isFunction: boolean;
}

const BEFORE_TABLE = ["FROM", "JOIN", "STRAIGHT_JOIN", "NEXTVAL", "LASTVAL", "SETVAL"];
/** Functions that have FROM before a column. */
const TAKE_FROM = ["EXTRACT", "TRIM", "TRIM_ORACLE", "SUBSTRING", "SUBSTR"];

function hasQualifier(sql: string, mode: string, database: string): boolean {
  const tokens = tokenize(sql, mode);
  return tokens.some((token, index) => {
    // A string may be a statement for PREPARE.
    if (token.kind === "string") return hasQualifier(token.text, `${mode},ANSI_QUOTES`, database);
    const isFirstPart = standsAt(tokens, index + 1, ".") && !standsAt(tokens, index - 1, ".");
    return isIdentifier(token) && isFirstPart && token.text.toLowerCase() === database.toLowerCase();
  });
}

/** The server writes out views and tables itself, always in one form, so their references can be read off. */
function referencesOf({ kind, sql }: Definition): Reference[] {
  if (kind !== "view" && kind !== "table") return [];
  const tokens = tokenize(sql);
  const references: Reference[] = [];
  /** For each parenthesis that is open, whether FROM in it is followed by a column. */
  const inFunction: boolean[] = [];
  const isAnyAt = (index: number, words: string[]): boolean => words.some((word) => standsAt(tokens, index, word));

  function followsTableKeyword(index: number): boolean {
    let opened = 0;
    while (standsAt(tokens, index - opened - 1, "(")) opened++;
    const keywordAt = index - opened - 1;
    const keywordDepth = inFunction.length - opened;
    const isKeywordInFunction = inFunction[keywordDepth - 1] ?? false;
    return isAnyAt(keywordAt, BEFORE_TABLE) && !isKeywordInFunction;
  }

  for (const [index, token] of tokens.entries()) {
    if (standsAt(tokens, index, "(")) inFunction.push(isAnyAt(index - 1, TAKE_FROM));
    if (standsAt(tokens, index, ")")) inFunction.pop();
    if (token.kind !== "name" || standsAt(tokens, index - 1, ".")) continue;
    const lastAt = standsAt(tokens, index + 1, ".") ? index + 2 : index;
    const isFunction = kind === "view" && standsAt(tokens, lastAt + 1, "(");
    if (!isFunction && !followsTableKeyword(index)) continue;
    const database = lastAt === index ? undefined : token.text;
    references.push({ database, name: (tokens[lastAt] as Token).text, isFunction });
  }
  return references;
}

/** In a program, a table or alias with the database's name cannot be told from it, and counts too. */
export function namesDatabase(object: Definition, database: string): boolean {
  if (object.kind !== "view" && object.kind !== "table") return hasQualifier(object.sql, object.mode, database);
  return referencesOf(object).some((reference) => reference.database?.toLowerCase() === database.toLowerCase());
}

function isAmong(objects: DbObject[], { name, isFunction }: Reference): boolean {
  if (!isFunction) return objects.some(({ table }) => table === name);
  return objects.some((object) => object.kind === "function" && object.name.toLowerCase() === name.toLowerCase());
}

async function isUsable(target: Side, database: string, { name, isFunction }: Reference): Promise<boolean> {
  const fullName = `${quoteName(database)}.${quoteName(name)}`;
  const probe = isFunction ? `SHOW CREATE FUNCTION ${fullName}` : `SELECT 1 FROM ${fullName} LIMIT 0`;
  return (await refusalOf(target, probe)) === undefined;
}

/** Refuses a view or a default that could not be made, because the target would lack what it uses. */
export async function checkReferences(
  { source, target }: { source: Side; target: Side },
  { objects, kept }: TargetChange,
  inSource: DbObject[],
): Promise<void> {
  const inCopy = [...objects, ...kept];
  for (const object of objects) {
    for (const reference of referencesOf(object)) {
      const { database, name } = reference;
      // Any other bare name is that of a common table expression or a loadable function.
      if (database === undefined && !isAmong(inSource, reference)) continue;
      const isLocal = database === undefined || foldName(target, database) === foldName(target, target.database);
      const isThere = isLocal ? isAmong(inCopy, reference) : await isUsable(target, database, reference);
      if (isThere) continue;
      const used = quote(`${database ?? source.database}.${name}`);
      const problem = isLocal ? "is not being copied" : "the target lacks, or does not let its user read";
      throw new UsageError(`${describeObject(object)} uses ${used}, which ${problem}`, {
        hint: `Copy that too, or --exclude ${quote(object.name)}`,
      });
    }
  }
}
