import { UsageError } from "../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../text/options.ts";
import { quote } from "../../text/quote.ts";
import { parseDuration } from "../../text/time.ts";
import { checkInput } from "./vars/check.ts";
import type { RunQuery } from "./vars/lookup.ts";
import { headerOf, type Source } from "./vars/names.ts";
import { checkConditions, type Conditions } from "./vars/when.ts";
import { isRecord, parseSpec, type ParsedSpec } from "./vars/spec.ts";

/** How an action is described, called and limited. */
export interface ActionOptions {
  /** What it does, for the page. */
  summary?: string;
  /** Allow GET as well as POST. Only for an action that changes nothing. */
  get?: boolean;
  /** Accept a request whose body is signed with this secret in `X-Hub-Signature-256`, without the token. */
  hmacSecret?: string;
  /** A secret that opens this action alone, sent as `X-Gitlab-Token`, a bearer token or Basic auth's password. */
  token?: string;
  /** A request that does not have these values gets `Result: "Ignored"`. The names are as in `vars`. */
  when?: Conditions;
  /** Answer 202 as soon as the call is queued, and log its result when it ends. */
  background?: boolean;
  /** How many calls may run at once. Default 1. */
  concurrency?: number;
  /** How many more may wait their turn. Default 16. */
  queue?: number;
  /** How long a call may run: seconds, or text such as `"5m"`. Default 60. */
  timeout?: number | string;
}

/** What `action` returns, for `toolshed serve` to run. */
export interface Action extends Required<Omit<ActionOptions, "hmacSecret" | "token">> {
  /** Marks it as an action. `instanceof` would fail, since the file of actions has its own copy of the library. */
  kind: "action";
  /** The secret that a signed request is checked against, if there is one. */
  hmacSecret: string | undefined;
  /** The action's own token, if it has one. */
  token: string | undefined;
  /** The options that were given an empty secret, which opens nothing. */
  emptySecrets: string[];
  /** Counts the actions as they are defined, since a module lists its exports by name. */
  order: number;
  timeout: number;
  /** The variables that it takes, parsed from `vars`. */
  variables: ParsedSpec["variables"];
  /** Checks a request's values, and resolves to those that `run` is given. */
  check(input: Record<string, unknown>, headers?: Source["headers"]): Promise<Record<string, unknown>>;
  /** Does the work, with the checked values. */
  run(vars: never, context: never): unknown;
}

type Definition = ActionOptions & { vars?: unknown; run: Action["run"] };

const KEYS: OptionKeys<Definition> = {
  summary: true,
  vars: true,
  run: true,
  get: true,
  hmacSecret: true,
  token: true,
  when: true,
  background: true,
  concurrency: true,
  queue: true,
  timeout: true,
};
const RESERVED_NAMES = ["Action", "callback", "AJAX_SendTime"];
const TOKEN_HEADERS = ["authorization", "x-gitlab-token"];
const MAX_TIMEOUT_SECONDS = 86_400;

let definedCount = 0;

function checkHeaderNames(names: string[], { isSigned }: { isSigned: boolean }): void {
  for (const name of names) {
    const header = headerOf(name);
    if (header === undefined) continue;
    if (isSigned) throw new UsageError(`headers are not signed, so with hmacSecret ${quote(name)} may only be in when`);
    if (TOKEN_HEADERS.includes(header))
      throw new UsageError(`${quote(name)} holds a token, so it cannot be a variable`);
  }
}

function secretsOf(definition: Definition): Pick<Action, "hmacSecret" | "token" | "emptySecrets"> {
  const given = (["hmacSecret", "token"] as const).filter((key) => key in definition);
  const notText = given.find((key) => typeof (definition[key] ?? "") !== "string");
  if (notText) throw new UsageError(`an action's ${notText} must be text`);
  // No header can carry the line end that a file gives a token.
  const secrets = { hmacSecret: definition.hmacSecret || undefined, token: definition.token?.trim() || undefined };
  return { ...secrets, emptySecrets: given.filter((key) => secrets[key] === undefined) };
}

export function defineAction(definition: Definition, query: RunQuery): Action {
  refuseUnknownOptions("action", definition, KEYS);
  const { summary = "", vars = {}, when = {}, concurrency = 1, queue = 16, run } = definition;
  const givenTimeout = definition.timeout ?? 60;
  const timeout = typeof givenTimeout === "string" ? parseDuration(givenTimeout) : givenTimeout;
  if (typeof run !== "function") throw new UsageError("an action needs a run function");
  if (!isRecord(vars)) throw new UsageError("an action's vars must be an object");
  if (!(concurrency >= 1)) throw new UsageError("an action's concurrency must be 1 or more");
  if (!(queue >= 0)) throw new UsageError("an action's queue must be 0 or more");
  if (!(timeout > 0 && timeout <= MAX_TIMEOUT_SECONDS)) throw new UsageError("an action's timeout may be up to a day");
  checkConditions(when);
  checkHeaderNames(Object.keys(vars), { isSigned: "hmacSecret" in definition });
  const reserved = RESERVED_NAMES.find((name) => Object.hasOwn(vars, name));
  if (reserved) {
    throw new UsageError(`a variable cannot be called ${reserved}, since the request itself uses that name`);
  }

  const spec = parseSpec(vars);
  return {
    kind: "action",
    order: definedCount++,
    summary,
    get: definition.get === true,
    background: definition.background === true,
    when,
    ...secretsOf(definition),
    concurrency,
    queue,
    timeout,
    variables: spec.variables,
    check: (input, headers) => checkInput(spec, { input, headers }, query),
    run,
  };
}

/** The exports of a file, by name and in its order. Throws a `UsageError` unless each is an action. */
export function actionsIn(exported: Record<string, unknown>, file: string): Map<string, Action> {
  const entries = Object.entries(exported);
  const hint = "Export only actions, each by name: export const Name = action({ ... })";
  if (entries.length === 0) throw new UsageError(`${quote(file)} exports no actions`, { hint });
  for (const [name, value] of entries) {
    const isAction = isRecord(value) && value.kind === "action" && name !== "default";
    if (!isAction) throw new UsageError(`the export ${quote(name)} of ${quote(file)} is not a named action`, { hint });
  }
  return new Map((entries as [string, Action][]).sort(([, one], [, other]) => one.order - other.order));
}
