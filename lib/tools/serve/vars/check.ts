import { bytesToText } from "../../../text/bytes.ts";
import { ToolError } from "../../../text/errors.ts";
import { firstFailure, type ConstraintFailure } from "./constraints.ts";
import { namesUsedBy, runLookup, type RunQuery } from "./lookup.ts";
import type { Constraints, ParsedSpec } from "./spec.ts";

/** Why one variable was refused. The keys are DWCF's. */
export interface VarError {
  /** The name of the variable that was refused. */
  VariableName: string;
  /** Such as `NotSet`, `RegEx` or `Range`. */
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

/** Undefined for anything but a scalar. */
function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  return value instanceof Uint8Array ? bytesToText(value) : undefined;
}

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

/** Resolves to the declared values, as they were supplied, or throws a `VarsError`. */
export async function checkInput(
  { autoVars, variables }: ParsedSpec,
  input: Record<string, unknown>,
  query: RunQuery,
): Promise<Record<string, unknown>> {
  const values = { ...autoVars };
  /** As `values`, but without the rows of lookups. */
  const supplied = { ...autoVars };
  const errors: VarError[] = [];

  for (const [name, constraints] of variables) {
    const { optional, alwaysValid, lookup } = constraints;
    const value = (Object.hasOwn(input, name) ? input[name] : undefined) ?? null;
    values[name] = value;
    supplied[name] = value;
    if (value === null && optional === true) continue;

    const text = textOf(value);
    let failure = basicFailure(value, text, constraints);
    if (!failure && text !== undefined && !alwaysValid?.includes(text)) {
      failure = firstFailure(text, constraints);
      if (!failure && lookup !== undefined) {
        // The query would use a value that was refused, and that is reported already.
        if (errors.some(({ VariableName }) => namesUsedBy(lookup).includes(VariableName))) continue;
        const { isFound, rows } = await runLookup(lookup, {
          query,
          textOf: (used = name) => textOf(supplied[used]) ?? "",
        });
        if (!isFound) failure = ["SQLLookup", "was not found"];
        if (rows) values[name] = { Value: value, QueryResult: rows };
      }
    }
    if (failure) errors.push(varError(name, failure, constraints));
  }
  if (errors.length > 0) throw new VarsError(errors);
  return values;
}
