// lodash's functions for lists, with the mistakes that a one-liner invites taken out. Given a promise, a generator or
// a set, lodash would find nothing in it, and it would sum "1" and "2" to "12".
import lodashCountBy from "lodash/countBy.js";
import groupBy from "lodash/groupBy.js";
import map from "lodash/map.js";
import lodashSortBy from "lodash/sortBy.js";
import lodashSum from "lodash/sum.js";
import uniqBy from "lodash/uniqBy.js";
import { inspect } from "node:util";
import { ToolError } from "../../text/errors.ts";
import { toJson } from "../../text/json.ts";
import { markAsCountResult } from "./counts.ts";

/** Picks a part of each item: a name, an index, a path or a function. */
type Key = Parameters<typeof groupBy>[1];
type ListFunction = (items: unknown[], ...keys: Key[]) => unknown;

const LIST_FUNCTIONS = { sum, countBy, groupBy, sortBy, uniq } satisfies Record<string, ListFunction>;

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

function isNumberText(value: unknown): boolean {
  return typeof value === "string" && /^\s*-?\d+(\.\d+)?\s*$/.test(value);
}

/** Fields are text, but where all of them are numbers, 9 comes before 10. */
function sortBy(items: unknown[], ...keys: Key[]): unknown {
  const criteria = (keys.length > 0 ? keys.flat() : [undefined]).map((key: Key) => {
    const values = valuesAt(items, key);
    const comparable = values.every(isNumberText) ? values.map(Number) : values;
    return (index: number): unknown => comparable[index];
  });
  const indexes = lodashSortBy([...items.keys()], criteria);
  return indexes.map((index) => items[index]);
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
export function listFunction(name: keyof typeof LIST_FUNCTIONS): (source: unknown, ...rest: Key[]) => unknown {
  const apply: ListFunction = LIST_FUNCTIONS[name];
  return function withAnySource(source, ...rest): unknown {
    if (!(source instanceof Object)) throw new ToolError(`${name} takes a list, not ${inspect(source)}`);
    if (source instanceof Promise || Symbol.asyncIterator in source) {
      return collect(source).then((items) => withAnySource(items, ...rest));
    }
    return apply(toList(source, rest[0]), ...rest);
  };
}
