// A flag's value from one piece of text that is not on the command line: a variable, or the answer to a question.
import { UsageError } from "../text/errors.ts";
import { quote } from "../text/quote.ts";
import type { Flag } from "./flag.ts";

/** Undefined if the flag has no `env`, or that variable is unset or empty. */
export function environmentText({ env }: Flag<unknown>): string | undefined {
  return (env && process.env[env]) || undefined;
}

/** `name` is what an error calls the place that `text` came from. */
export function readText<T>(flag: Flag<T>, text: string, name: string): T {
  if (flag.wordCount > 0) return flag.read([text], name);
  if (/^(1|true|y|yes|on)$/i.test(text)) return true as T;
  if (/^(0|false|n|no|off)$/i.test(text)) return false as T;
  throw new UsageError(`${name} takes yes or no, not ${quote(text)}`);
}

/** A flag's default as help and questions show it. Empty if it has none. */
export function defaultText(flag: Flag<unknown>): string {
  return [flag.default ?? []].flat().map(String).join(", ");
}
