// What an action may say about its variables, and the types of the values that it then gets.
import { UsageError } from "../../../text/errors.ts";
import { refuseUnknownOptions } from "../../../text/options.ts";
import { quote } from "../../../text/quote.ts";
import { namesUsedBy, parseLookup, type Lookup } from "./lookup.ts";

/** A form gives only text. A JSON body may give the others. */
export type Scalar = string | number | boolean;

/** The checks on one variable, in the order in which they are made. */
export interface Constraints {
  /** It may be left out, and is then null. */
  optional?: boolean;
  /** It need not be valid UTF-8. */
  anyEncoding?: boolean;
  /** These texts pass, and skip the checks below. */
  alwaysValid?: readonly string[];
  /** It must be one of these texts. */
  oneOf?: readonly string[];
  /** It must match the whole value. */
  pattern?: RegExp;
  /** What to say when `pattern` does not match. */
  patternMessage?: string;
  /** In code points. */
  maxLength?: number;
  /** In bytes of UTF-8. */
  maxBytes?: number;
  /** A number whose whole part, rounded down, is within these bounds. */
  intRange?: readonly [min: number, max: number];
  /** A number within these bounds. */
  floatRange?: readonly [min: number, max: number];
  /**
   * A row must exist in the default MySQL connection, as in `["hosts WHERE name = ?", "%THEVAR%"]`. `%THEVAR-team%` is
   * an earlier variable. With `null` first, the action gets `{ Value, QueryResult }`. MySQL compares loosely, so give a
   * `pattern` too.
   */
  lookup?: Lookup;
  /** Keep the value out of the log, and hide it as it is typed. */
  secret?: boolean;
  /** Shown beside its field on the page. */
  description?: string;
}

/** By name. Null asks only that a variable is given. `autoVars` holds fixed values, which no request can set. */
export type VarsSpec = Record<string, Constraints | null | Record<string, unknown>>;

type Supplied<Given> = Given extends { oneOf: readonly (infer Choice)[] } ? Choice : Scalar;
type Found<Given> = Given extends { lookup: readonly [null, ...unknown[]] }
  ? { Value: Supplied<Given>; QueryResult: unknown[] }
  : Supplied<Given>;
type Skipped<Given> = Given extends { alwaysValid: readonly (infer Text)[] } ? Text : never;
type Absent<Given> = Given extends { optional: true } ? null : never;
type Item<Given> = Found<Given> | Skipped<Given> | Absent<Given>;
type Fixed<Spec> = Spec extends { autoVars: infer Values } ? Values : unknown;

/** The checked values for a spec. */
export type Vars<Spec> = Fixed<Spec> & {
  -readonly [Name in Exclude<keyof Spec, "autoVars">]: Name extends `${string}.*` | `${string}.*.${string}`
    ? Item<Spec[Name]>[] | Absent<Spec[Name]>
    : Item<Spec[Name]>;
};

/** Makes a misspelt constraint a type error. */
export type Strict<Spec> = {
  [Name in keyof Spec]: Name extends "autoVars"
    ? Spec[Name]
    : null | (Constraints & Record<Exclude<keyof Spec[Name], keyof Constraints>, never>);
};

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}

function isRange(value: unknown): boolean {
  if (!Array.isArray(value) || value.length !== 2) return false;
  const [min = NaN, max = NaN] = value.map((bound) => Number(bound ?? NaN));
  // Past this, a value and a bound that differ can compare as equal.
  const isExact = (bound: number): boolean => !Number.isFinite(bound) || Math.abs(bound) <= Number.MAX_SAFE_INTEGER;
  return min <= max && isExact(min) && isExact(max);
}

type Kind = [expected: string, isValid: (value: unknown) => boolean];

// As in DWCF, only `true` turns a toggle on.
const TOGGLE: Kind = ["true or false", () => true];
const TEXT: Kind = ["text", (value) => typeof value === "string"];
const LIST: Kind = ["a list", Array.isArray];
const COUNT: Kind = ["a whole number", (value) => Number.isInteger(value) && Number(value) >= 0];
const RANGE: Kind = ["[min, max], each below 2^53", isRange];

const KINDS: Record<keyof Constraints, Kind> = {
  optional: TOGGLE,
  anyEncoding: TOGGLE,
  alwaysValid: LIST,
  oneOf: LIST,
  pattern: ["a RegExp", (value) => value instanceof RegExp],
  patternMessage: TEXT,
  maxLength: COUNT,
  maxBytes: COUNT,
  intRange: RANGE,
  floatRange: RANGE,
  lookup: ['["table WHERE column = ?", "%THEVAR%"]', (value) => parseLookup(value) !== undefined],
  secret: TOGGLE,
  description: TEXT,
};

function checkConstraints(name: string, constraints: unknown): void {
  const variable = `the variable ${quote(name)}`;
  if (!isRecord(constraints)) throw new UsageError(`${variable} takes an object of constraints, or null`);
  refuseUnknownOptions(variable, constraints, KINDS);
  for (const [key, value] of Object.entries(constraints)) {
    const [expected, isValid] = KINDS[key as keyof Constraints];
    const isSet = value !== null && value !== undefined;
    if (isSet && !isValid(value)) throw new UsageError(`the ${key} of ${variable} must be ${expected}`);
  }
}

export interface ParsedSpec {
  autoVars: Record<string, unknown>;
  variables: [name: string, constraints: Constraints][];
}

/** Throws a `UsageError` for any mistake, since a constraint that was ignored would let everything through. */
export function parseSpec(spec: Record<string, unknown>): ParsedSpec {
  const { autoVars = {}, ...declared } = spec;
  if (!isRecord(autoVars)) throw new UsageError("autoVars must be an object of fixed values");
  const known = new Set(Object.keys(autoVars));
  const variables: ParsedSpec["variables"] = [];
  for (const [name, given] of Object.entries(declared)) {
    if (given !== null) checkConstraints(name, given);
    const settings = Object.entries(given ?? {}).filter(([, value]) => value !== null);
    const constraints = Object.fromEntries(settings) as Constraints;
    const unknown = namesUsedBy(constraints.lookup).find((used) => !known.has(used));
    if (unknown !== undefined) {
      throw new UsageError(`the lookup of ${quote(name)} uses ${quote(unknown)}, which must be declared before it`);
    }
    known.add(name);
    variables.push([name, constraints]);
  }
  return { autoVars, variables };
}
