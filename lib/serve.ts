/// <reference types="node" preserve="true" />
// "toolshed/serve". It joins the checks to the MySQL library, and the actions to the kit's `$`.
import type { Shell } from "./script/shell/types.ts";
import { defineAction, type Action, type ActionOptions } from "./tools/serve/action.ts";
import { checkInput, VarsError } from "./tools/serve/vars/check.ts";
import type { RunQuery } from "./tools/serve/vars/lookup.ts";
import { isRecord, parseSpec, type Strict, type Vars, type VarsSpec } from "./tools/serve/vars/spec.ts";

export type { Action, ActionOptions } from "./tools/serve/action.ts";
export { VarsError, type VarError } from "./tools/serve/vars/check.ts";
export type { Constraints, Scalar, Vars } from "./tools/serve/vars/spec.ts";
export type { Conditions } from "./tools/serve/vars/when.ts";

/** What an action's `run` is given beside its variables. */
export interface ActionContext {
  /** Runs a command, as in a script. It throws if the command fails. */
  $: Shell;
  /** Aborted when the action's time is up. */
  signal: AbortSignal;
}

const lookUp: RunQuery = async (sql, values) => {
  const { readReconnecting } = await import("./tools/mysql/connect.ts");
  const result = await readReconnecting(sql, values);
  return result.all();
};

/**
 * Checks `input` against a spec, and resolves to the declared values as they were supplied. It throws a `VarsError`
 * that has the first failure of each variable. A mistake in the spec is a `UsageError`. Lookups use the default MySQL
 * connection.
 *
 * @example
 * const { port } = await checkVars({ port: { intRange: [1, 65535] } }, request.body);
 */
export async function checkVars<const Spec extends VarsSpec>(
  spec: Spec & Strict<Spec>,
  input: unknown,
): Promise<Vars<Spec>> {
  if (!isRecord(spec) || typeof input !== "object" || input === null || Array.isArray(input)) {
    const ErrorString = "The spec and the input must both be objects";
    throw new VarsError([{ VariableName: "", ConstraintName: "Invalid_Parameters", ErrorString }]);
  }
  // A Map, FormData or URLSearchParams has no properties to read.
  const values = Symbol.iterator in input ? Object.fromEntries(input as Iterable<[string, unknown]>) : input;
  return (await checkInput(parseSpec(spec), { input: values as Record<string, unknown> }, lookUp)) as Vars<Spec>;
}

/**
 * Describes an action for `toolshed serve`. `run` is called only with values that have passed the checks in `vars`.
 *
 * @example
 * export const Restart = action({
 *   vars: { unit: { oneOf: ["nginx", "postfix"] } },
 *   run: ({ unit }, { $ }) => $`systemctl restart -- ${unit}`,
 * });
 */
export function action<const Spec extends VarsSpec = Record<never, never>>(
  definition: ActionOptions & {
    /** The variables that it takes, each with its `Constraints`. An entry `autoVars: { team: 7 }` gives fixed values. */
    vars?: Spec & Strict<Spec>;
    /** Does the work, with the checked values. */
    run(vars: Vars<Spec>, context: ActionContext): unknown;
  },
): Action {
  return defineAction(definition, lookUp);
}
