// lodash's functions for lists, with the mistakes that a one-liner invites taken out. Given a promise, a generator or
// a set, lodash would find nothing in it, and it would sum "1" and "2" to "12".
import lodashCountBy from "lodash/countBy.js";
import groupBy from "lodash/groupBy.js";
import map from "lodash/map.js";
import lodashMaxBy from "lodash/maxBy.js";
import lodashMinBy from "lodash/minBy.js";
import lodashSortBy from "lodash/sortBy.js";
import lodashSum from "lodash/sum.js";
import uniqBy from "lodash/uniqBy.js";
import { inspect } from "node:util";
import { ToolError } from "../../text/errors.ts";
import { toJson } from "../../text/json.ts";
import { formatCount } from "../../text/units.ts";
import { markAsCountResult } from "./counts.ts";
import { numberIn } from "./numbers.ts";

/** Picks a part of each item: a name, an index, a path or a function. */
type Key = Parameters<typeof groupBy>[1];
type Warn = (message: string) => void;
type ListFunction = (items: unknown[], keys: Key[], warn: Warn) => unknown;

const LIST_FUNCTIONS = {
  sum: (items, [key]) => sum(items, key),
  countBy: (items, [key]) => countBy(items, key),
  groupBy: (items, [key]) => groupBy(items, key),
  uniq: (items, [key]) => uniq(items, key),
  sortBy,
  maxBy: extremeBy("maxBy", lodashMaxBy),
  minBy: extremeBy("minBy", lodashMinBy),
} satisfies Record<string, ListFunction>;

function valuesAt(items: unknown[], key: Key): unknown[] {
  return map(items, key as string);
}

/** A missing or blank value adds nothing, but anything else must be a number. */
function toNumber(value: unknown): number {
  const number = Number(value ?? 0);
  if (Number.isNaN(number)) throw new ToolError(`sum cannot add ${inspect(value)}, which is not a number`);
  return number;
}

/** With a `key`, as in `countBy`, it adds up that part of each item. */
function sum(items: unknown[], key?: Key): unknown {
  const values = valuesAt(items, key);
  const isNeverThere = values.length > 0 && values.every((value) => value === undefined);
  if (isNeverThere) throw new ToolError(`sum found no ${key === undefined ? "values" : inspect(key)} to add`);
  return lodashSum(values.map(toNumber));
}

function countBy(items: unknown[], key?: Key): unknown {
  const counts = lodashCountBy(items, key);
  markAsCountResult(counts);
  return counts;
}

/** Rows and records count as the same if their contents are. */
function uniq(items: unknown[], key?: Key): unknown {
  const values = valuesAt(items, key);
  const identities = values.map((value) => (isRowOrRecord(value) ? `\0${toJson(value, 0)}` : value));
  const indexes = uniqBy([...items.keys()], (index) => identities[index]);
  return indexes.map((index) => items[index]);
}

function isRowOrRecord(value: unknown): boolean {
  return Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype);
}

/** NaN for a value that is neither a number nor the text of one. */
function asNumber(value: unknown): number {
  if (typeof value === "string") return numberIn(value);
  return typeof value === "number" ? value : NaN;
}

function isNumeric(value: unknown): boolean {
  return !Number.isNaN(asNumber(value));
}

/** Fields are text, but where all of them are numbers, 9 comes before 10 and 4.0K before 20G. */
function sortKeys(values: unknown[], warn: Warn): unknown[] {
  if (values.every(isNumeric)) return values.map(asNumber);
  const hasNumberText = values.some((value) => typeof value === "string" && isNumeric(value));
  if (hasNumberText) {
    const other = inspect(values.find((value) => !isNumeric(value)));
    warn(`sortBy sorted as text, since ${other} is not a number. To drop a header, use .slice(1)`);
  }
  return values;
}

function sortBy(items: unknown[], keys: Key[], warn: Warn): unknown {
  const criteria = (keys.length > 0 ? keys.flat() : [undefined]).map((key: Key) => {
    const comparable = sortKeys(valuesAt(items, key), warn);
    return (index: number): unknown => comparable[index];
  });
  const indexes = lodashSortBy([...items.keys()], criteria);
  return indexes.map((index) => items[index]);
}

/** `maxBy` or `minBy`. Where some values are numbers, the rest are left out, or a header would win. */
function extremeBy(name: string, pick: typeof lodashMaxBy): ListFunction {
  return (items, [key], warn) => {
    const values = valuesAt(items, key);
    const isNeverThere = values.length > 0 && values.every((value) => value === undefined);
    if (isNeverThere) throw new ToolError(`${name} found no ${inspect(key)} to compare`);
    const hasNumbers = values.some(isNumeric);
    const others = hasNumbers ? values.filter((value) => !isNumeric(value)) : [];
    if (others.length > 0)
      warn(`${name} left out ${formatCount(others.length, "item")} with no number, such as ${inspect(others[0])}`);
    const comparable = hasNumbers ? values.map(asNumber) : values;
    const index = pick([...items.keys()], (each) => comparable[each]);
    return index === undefined ? undefined : items[index];
  };
}

/** An object with the very key that is asked for is one record, as `stdin.json()` gives for a log of one line. */
function toList(source: object, key: unknown): unknown[] {
  if (Symbol.iterator in source) return [...(source as Iterable<unknown>)];
  return typeof key === "string" && Object.hasOwn(source, key) ? [source] : Object.values(source);
}

async function collect(source: unknown): Promise<unknown> {
  const value = await source;
  if (!(value instanceof Object && Symbol.asyncIterator in value)) return value;
  const items: unknown[] = [];
  for await (const item of value as AsyncIterable<unknown>) items.push(item);
  return items;
}

/** The function of that name. For a promise or an async generator, it returns a promise. */
export function listFunction(
  name: keyof typeof LIST_FUNCTIONS,
  warn: Warn,
): (source: unknown, ...rest: Key[]) => unknown {
  const apply: ListFunction = LIST_FUNCTIONS[name];
  return function withAnySource(source, ...rest): unknown {
    if (!(source instanceof Object)) throw new ToolError(`${name} takes a list, not ${inspect(source)}`);
    if (source instanceof Promise || Symbol.asyncIterator in source) {
      return collect(source).then((items) => withAnySource(items, ...rest));
    }
    return apply(toList(source, rest[0]), rest, warn);
  };
}
