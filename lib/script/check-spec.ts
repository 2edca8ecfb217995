// `toolshed run` checks no types, so a misspelt `exclusive` or `default` would otherwise do nothing, in silence.
import { UsageError } from "../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../text/options.ts";
import type { Flag } from "./flag.ts";
import type { AnySpec } from "./spec.ts";
import type { DurationLimits, NumberLimits } from "./value-kinds.ts";

const SPEC_KEYS: OptionKeys<AnySpec> = {
  summary: true,
  operands: true,
  flags: true,
  examples: true,
  exclusive: true,
  passThrough: true,
  run: true,
  commands: true,
  group: true,
  usage: true,
  page: true,
  operandError: true,
};

/** A flag holds the options that it was made with. */
const FLAG_KEYS: OptionKeys<Flag<unknown> & NumberLimits & DurationLimits> = {
  default: true,
  required: true,
  short: true,
  placeholder: true,
  conflicts: true,
  advanced: true,
  group: true,
  env: true,
  min: true,
  max: true,
  integer: true,
  needsUnit: true,
  wordCount: true,
  valueIsOptional: true,
  choices: true,
  description: true,
  read: true,
};

function checkFlags({ flags = {} }: AnySpec): void {
  const letters = new Set<string>();
  for (const [key, flag] of Object.entries(flags)) {
    if (typeof flag?.read !== "function") {
      throw new UsageError(`${key} is not a flag`, { hint: `Write it like this: ${key}: flag.text("What it is for")` });
    }
    refuseUnknownOptions(`the flag ${key}`, flag, FLAG_KEYS);
    const letter = key.length === 1 ? key : flag.short;
    if (letter === undefined) continue;
    if (letters.has(letter)) throw new UsageError(`two flags are called -${letter}`);
    letters.add(letter);
  }
}

export function checkSpec(spec: AnySpec): void {
  refuseUnknownOptions("script", spec, SPEC_KEYS);
  if (!spec.run && !spec.commands) throw new UsageError("a script needs a run function, or commands");
  checkFlags(spec);
  for (const command of Object.values(spec.commands ?? {})) checkSpec(command);
}
