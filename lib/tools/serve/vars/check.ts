import { ToolError } from "../../../text/errors.ts";
import { firstFailure, type ConstraintFailure } from "./constraints.ts";
import { namesUsedBy, runLookup, type RunQuery } from "./lookup.ts";
import { isListName, textOf, valueOf, type Source } from "./names.ts";
import type { Constraints, ParsedSpec } from "./spec.ts";

/** Why one variable was refused. The keys are DWCF's. */
export interface VarError {
  /** The name of the variable that was refused. */
  VariableName: string;
  /**
   * `NotSet`, `NotScalar`, `Encoding`, `OneOf`, `RegEx`, `MaxLen`, `MaxByteLen`, `Range`, `FloatRange` or `SQLLookup`.
   */
  ConstraintName: string;
  /** A sentence for the person who gave the value. */
  ErrorString: string;
}

/** Some variables were refused. The message has a line for each. */
export class VarsError extends ToolError {
  override name = "VarsError";
  /** In the order of the spec. */
  readonly errors: VarError[];

  constructor(errors: VarError[]) {
    super(errors.map(({ ErrorString }) => ErrorString).join("\n"));
    this.errors = errors;
  }
}

const MAX_LIST_ITEMS = 1000;

/** The checks that come before `alwaysValid`. */
function basicFailure(
  value: unknown,
  text: string | undefined,
  { anyEncoding }: Constraints,
): ConstraintFailure | undefined {
  if (value === null) return ["NotSet", "is required"];
  if (text === undefined) return ["NotScalar", "must be a single value"];
  // JSON.parse has already rounded it.
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return ["NotScalar", "is too large: send it as text"];
  }
  if (anyEncoding !== true && !text.isWellFormed()) return ["Encoding", "is not valid UTF-8"];
  return undefined;
}

function varError(name: string, [constraint, problem]: ConstraintFailure, { patternMessage }: Constraints): VarError {
  const ownMessage = constraint === "RegEx" ? patternMessage : undefined;
  return { VariableName: name, ConstraintName: constraint, ErrorString: ownMessage ?? `${name} ${problem}` };
}

/** What a lookup needs besides the value. Undefined if it must be skipped. */
type LookupContext = { query: RunQuery; supplied: Record<string, unknown> } | undefined;

interface Checked {
  /** What the action gets. */
  value: unknown;
  failure?: ConstraintFailure;
}

async function checkValue(value: unknown, constraints: Constraints, context: LookupContext): Promise<Checked> {
  const { optional, alwaysValid, lookup } = constraints;
  if (value === null && optional === true) return { value };
  const text = textOf(value);
  const basic = basicFailure(value, text, constraints);
  if (basic || text === undefined || alwaysValid?.includes(text)) return { value, failure: basic };
  const failure = firstFailure(text, constraints);
  if (failure || lookup === undefined || context === undefined) return { value, failure };

  const { isFound, rows } = await runLookup(lookup, {
    query: context.query,
    textOf: (used) => (used === undefined ? text : (textOf(context.supplied[used]) ?? "")),
  });
  if (!isFound) return { value, failure: ["SQLLookup", "was not found"] };
  return { value: rows ? { Value: value, QueryResult: rows } : value };
}

async function checkList(items: unknown[], constraints: Constraints, context: LookupContext): Promise<Checked> {
  if (items.length > MAX_LIST_ITEMS)
    return { value: null, failure: ["MaxLen", `may have at most ${MAX_LIST_ITEMS} items`] };
  const values: unknown[] = [];
  for (const item of items) {
    const checked = await checkValue(item ?? null, constraints, context);
    if (checked.failure) return checked;
    values.push(checked.value);
  }
  return { value: values };
}

/** Resolves to the declared values, as they were supplied, or throws a `VarsError`. */
export async function checkInput(
  { autoVars, variables }: ParsedSpec,
  source: Source,
  query: RunQuery,
): Promise<Record<string, unknown>> {
  const values = { ...autoVars };
  /** As `values`, but without the rows of lookups. */
  const supplied = { ...autoVars };
  const errors: VarError[] = [];

  for (const [name, constraints] of variables) {
    const given = valueOf(name, source);
    supplied[name] = given;
    // The query would use a value that was refused, and that is reported already.
    const usesRefused = errors.some(({ VariableName }) => namesUsedBy(constraints.lookup).includes(VariableName));
    const context = usesRefused ? undefined : { query, supplied };
    const isList = isListName(name) && Array.isArray(given);
    const { value, failure } = await (isList
      ? checkList(given, constraints, context)
      : checkValue(given, constraints, context));
    values[name] = value;
    if (failure) errors.push(varError(name, failure, constraints));
  }
  if (errors.length > 0) throw new VarsError(errors);
  return values;
}
