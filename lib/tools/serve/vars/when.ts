// An action's `when`: which requests are meant for it. A sender posts every event to the same URL.
import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { matchesWhole } from "./constraints.ts";
import { isListName, textOf, valueOf, type Source } from "./names.ts";
import { isRecord, type Scalar } from "./spec.ts";

/** By name, as in `vars`: a value, a RegExp that matches the whole value, or a list of which one must fit. */
export type Conditions = Record<string, Scalar | RegExp | readonly (Scalar | RegExp)[]>;

export function checkConditions(when: unknown): void {
  if (!isRecord(when)) throw new UsageError("an action's when must be an object");
  for (const [name, wanted] of Object.entries(when)) {
    if ([wanted].flat().every((each) => each instanceof RegExp || textOf(each) !== undefined)) continue;
    throw new UsageError(`${quote(name)} in when must be a value, a RegExp or a list of those`);
  }
}

function fits(value: unknown, wanted: Conditions[string]): boolean {
  const text = textOf(value);
  if (text === undefined) return false;
  return [wanted].flat().some((each) => (each instanceof RegExp ? matchesWhole(each, text) : String(each) === text));
}

/** The name of the first condition that the request does not meet. Of a list, one item that fits is enough. */
export function unmetCondition(when: Conditions, source: Source): string | undefined {
  for (const [name, wanted] of Object.entries(when)) {
    const value = valueOf(name, source);
    const items: unknown[] = isListName(name) && Array.isArray(value) ? value : [value];
    if (!items.some((item) => fits(item, wanted))) return name;
  }
  return undefined;
}
