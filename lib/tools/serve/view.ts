// The flags' values, and the log.
import { isIP, type AddressInfo } from "node:net";
import { printable, type ValueKind } from "../../script/mod.ts";
import { lastLines } from "../../script/shell/failure.ts";
import { reasonFor } from "../../text/errors.ts";
import type { Action } from "./action.ts";
import type { Exchange } from "./dispatch.ts";
import type { LogEvent } from "./server.ts";

const MAX_LOGGED_LENGTH = 200;
const LOGGED_LINES = 10;

/** With only a port, it is loopback. */
export const LISTEN_ADDRESS: ValueKind<{ host: string; port: number }> = {
  expected: "HOST:PORT or a port, such as 127.0.0.1:8080",
  placeholder: "HOST:PORT",
  parse(text) {
    const [, ipv6, name, port] = /^(?:(?:\[(.+)\]|([\w.-]*)):)?(\d{1,5})$/.exec(text) ?? [];
    return Number(port) <= 65_535 ? { host: ipv6 ?? (name || "127.0.0.1"), port: Number(port) } : undefined;
  },
};

export function listeningLines({ address, port }: AddressInfo): string[] {
  const lines = [`Listening on http://${isIP(address) === 6 ? `[${address}]` : address}:${port}/`];
  const isLoopback = address.startsWith("127.") || address === "::1";
  if (!isLoopback) lines.push("This is beyond loopback, and has no TLS. Put a reverse proxy with TLS in front of it.");
  return lines;
}

function field(name: string, value: unknown): string {
  const text = typeof value === "object" && value !== null && "Value" in value ? value.Value : value;
  return `${name}=${JSON.stringify(typeof text === "string" ? text.slice(0, MAX_LOGGED_LENGTH) : text)}`;
}

/** A message may quote a command or a query, and so a secret in it, in any spelling. */
function errorText(error: unknown, hasSecret: boolean): string {
  if (!hasSecret) return reasonFor(error);
  const { exitCode } = Object(error) as { exitCode?: unknown };
  const what = typeof exitCode === "number" ? `a command exited with ${exitCode}` : "it threw an error";
  return `${what}; the details are left out, since they may hold a secret`;
}

function hasSecrets({ variables }: Pick<Action, "variables">): boolean {
  return variables.some(([, { secret }]) => secret);
}

/** For an error outside any call. It could be from any action, so any secret counts. */
export function strayFailure(error: unknown, actions: Map<string, Action>): string {
  const reason = errorText(error, [...actions.values()].some(hasSecrets));
  return `an action started something that failed, and did not await it: ${reason}`;
}

export function emptySecretWarnings(actions: Map<string, Action>): string[] {
  return [...actions].flatMap(([name, { emptySecrets }]) =>
    emptySecrets.map(
      (key) => `the ${key} of ${name} is empty, so it matches nothing. Is an environment variable unset?`,
    ),
  );
}

/** Why a request did not succeed, if it did not. */
function reasonText({ error, reason, refused, refusal }: Exchange, variables: Action["variables"]): string | undefined {
  const hasSecret = hasSecrets({ variables });
  if (error !== undefined) return errorText(error, hasSecret);
  if (refusal !== undefined) return hasSecret ? "the action refused" : refusal.slice(0, MAX_LOGGED_LENGTH);
  // The words for a check may quote what it allows, which for a secret is the secret.
  const problems = refused?.map(({ VariableName, ConstraintName, ErrorString }) => {
    const isSecret = variables.some(([name, { secret }]) => secret && name === VariableName);
    return isSecret ? `${VariableName} failed ${ConstraintName}` : ErrorString;
  });
  return problems?.join("; ") ?? reason;
}

function outputFields(error: unknown): [stream: string, text: string][] {
  return ["stdout", "stderr"].flatMap((stream) => {
    const output = (Object(error) as Record<string, unknown>)[stream];
    const lines = typeof output === "string" ? lastLines(output, LOGGED_LINES) : [];
    return lines.length === 0 ? [] : [[stream, lines.join("\n")]];
  });
}

/** `secrets` are blanked, since a command inherits the environment that they came from, and may print it. */
export function logLine({ exchange, status, ms, isBackground }: LogEvent, secrets: string[]): string {
  const { address, method, name, runner, vars, error } = exchange;
  const words = [new Date().toISOString(), address, method, name ?? "-", status, `${Math.round(ms)}ms`];
  if (isBackground) words.push("background=true");
  const variables = runner?.action.variables ?? [];
  for (const [variable, { secret }] of variables) {
    if (vars && !secret && vars[variable] !== null) words.push(field(variable, vars[variable]));
  }
  const reason = reasonText(exchange, variables);
  if (reason === undefined) return `${printable(words.join(" "))}\n`;

  const output = hasSecrets({ variables }) ? [] : outputFields(error);
  for (const [key, text] of [[status === 200 ? "note" : "error", reason], ...output]) {
    const blanked = secrets.reduce((rest, secret) => rest.replaceAll(secret, "***"), text!);
    words.push(`${key}=${JSON.stringify(blanked)}`);
  }
  return `${printable(words.join(" "))}\n`;
}
