import { UsageError } from "../text/errors.ts";
import { quote } from "../text/quote.ts";
import {
  choiceKind,
  durationKind,
  numberKind,
  SIZE,
  TEXT,
  TIME,
  type DurationLimits,
  type NumberLimits,
  type ValueKind,
} from "./value-kinds.ts";

/** What every kind of flag takes. */
export interface FlagBasics {
  /** One letter or digit: `"n"` for `-n`. */
  short?: string;
  /** The flags that may not be given with this one, by their keys. */
  conflicts?: readonly string[];
  /** `--help` only names it, and `--help-all` describes it. This keeps a long help to a screen. */
  advanced?: boolean;
  /** A heading under which the help lists it apart from the others. */
  group?: string;
  /** The environment variable that gives the value when the flag is not given. */
  env?: string;
}

/** The options of every kind of flag that has a value. */
export interface FlagOptions<Default> extends FlagBasics {
  /** The value when the flag is not given. The help shows it. */
  default?: Default;
  /** Refuse to start without it. */
  required?: boolean;
  /** What the help calls the value, such as `PATH`. */
  placeholder?: string;
}

/** A flag that gives `run` a value of type `T`. */
export interface Flag<T> extends FlagOptions<unknown> {
  /** What the help says about the flag. */
  description: string;
  /** How many words follow it on the command line. */
  wordCount: number;
  /** Its value may be left out, and is then the empty string. */
  valueIsOptional?: boolean;
  /** The values that tab completion offers. */
  choices?: readonly string[];
  /** Turns the words given, from every use of the flag, into its value. `name` is as it is typed, with its dashes. */
  read(words: string[], name: string): T;
}

/** Undefined is possible only for a flag that has no default and is not required. */
export type FlagValue<T, Options> = Options extends { required: true } | { default: NonNullable<unknown> }
  ? T
  : T | undefined;

type NoOptions = Record<never, never>;

function withValue<T, Options extends FlagOptions<unknown>>(
  description: string,
  kind: ValueKind<T>,
  options: Options | undefined,
): Flag<FlagValue<T, Options>> {
  function read(words: string[], name: string): unknown {
    // The last one counts, so that a setting in an alias can be overridden.
    const given = words.at(-1) ?? options?.default;
    // A default that is text, such as "7d", is read as if it had been typed.
    if (typeof given !== "string") return given;
    if (given === "" && words.length === 0) return given;
    const value = kind.parse(given);
    if (value !== undefined) return value;
    // The environment is where secrets are kept, such as a URL with a password in it.
    const mayBeSecret = name === options?.env && !/^[\w .:-]{0,12}$/.test(given);
    throw new UsageError(`${name} takes ${kind.expected}${mayBeSecret ? "" : `, not ${quote(given)}`}`);
  }
  const placeholder = options?.placeholder ?? kind.placeholder ?? "VALUE";
  return { ...options, description, placeholder, wordCount: 1, read } as Flag<FlagValue<T, Options>>;
}

/** On or off. One that is on by default is turned off with `--no-NAME`. */
function toggle(description: string, options: FlagBasics & { default?: boolean } = {}): Flag<boolean> {
  const byDefault = options.default ?? false;
  return { ...options, description, wordCount: 0, read: (words) => (words.length > 0 ? !byDefault : byDefault) };
}

/** Any text that is not empty. */
function text<const Options extends FlagOptions<string> = NoOptions>(
  description: string,
  options?: Options,
): Flag<FlagValue<string, Options>> {
  return withValue(description, TEXT, options);
}

/** The name of something to read. Given twice it is refused, since one of the two would go unread. */
function input<const Options extends FlagOptions<string> = NoOptions>(
  description: string,
  options?: Options,
): Flag<FlagValue<string, Options>> {
  const single = withValue(description, { ...TEXT, placeholder: "PATH" }, options);
  return {
    ...single,
    read(words, name) {
      const count = new Set(words).size;
      if (count > 1) {
        throw new UsageError(`${name} was given ${count} times, but only one can be read`, {
          hint: "Run the command once for each",
        });
      }
      return single.read(words, name);
    },
  };
}

/** A number, which `min`, `max` and `integer` can limit. */
function number<const Options extends FlagOptions<number> & NumberLimits = NoOptions>(
  description: string,
  options?: Options,
): Flag<FlagValue<number, Options>> {
  return withValue(description, numberKind(options ?? {}), options);
}

/** One of a few words, in any letter case. */
function choice<const Choice extends string, const Options extends FlagOptions<NoInfer<Choice>> = NoOptions>(
  description: string,
  choices: readonly Choice[],
  options?: Options,
): Flag<FlagValue<Choice, Options>> {
  return { ...withValue(description, choiceKind(choices), options), choices };
}

/** A length of time such as `30s`, `2h30m` or `7d`, in seconds. */
function duration<const Options extends FlagOptions<string | number> & DurationLimits = NoOptions>(
  description: string,
  options?: Options,
): Flag<FlagValue<number, Options>> {
  return withValue(description, durationKind(options ?? {}), options);
}

/** A size such as `500`, `20K` or `1.5G`, in bytes. */
function size<const Options extends FlagOptions<string | number> = NoOptions>(
  description: string,
  options?: Options,
): Flag<FlagValue<number, Options>> {
  return withValue(description, SIZE, options);
}

/** A date, or a time ago, in epoch seconds. */
function dateTime<const Options extends FlagOptions<string | number> = NoOptions>(
  description: string,
  options?: Options,
): Flag<FlagValue<number, Options>> {
  return withValue(description, TIME, options);
}

/**
 * A value that a function of your own parses.
 *
 * @example
 * flag.custom("Where to post", { expected: "a URL", parse: (text) => (URL.canParse(text) ? text : undefined) });
 */
function custom<T, const Options extends FlagOptions<string> = NoOptions>(
  description: string,
  kind: ValueKind<T>,
  options?: Options,
): Flag<FlagValue<T, Options>> {
  return withValue(description, kind, options);
}

/** Text that may be given many times. With `wordCount: 2`, each use takes two words. With `valueIsOptional`, it may take none. */
function list(
  description: string,
  options: FlagOptions<readonly string[]> & { wordCount?: number; valueIsOptional?: boolean } = {},
): Flag<string[]> {
  const { placeholder = "VALUE", wordCount = 1 } = options;
  const read = (words: string[]): string[] => (words.length > 0 ? words : [...(options.default ?? [])]);
  return { ...options, description, placeholder, wordCount, read };
}

/** The kinds of flag, and ready-made flags that mean the same in every script. */
export const flag = {
  toggle,
  text,
  input,
  number,
  choice,
  duration,
  size,
  dateTime,
  custom,
  list,

  /** `-n`, `--dry-run`. The script itself must check it before each change. */
  dryRun: toggle("Show what would be done, and do nothing", { short: "n" }),
  /** `--json`, which `report` obeys. */
  json: toggle("Report as JSON"),
  /** `-y`, `--yes`, which `confirm` obeys. */
  yes: toggle("Go ahead without asking", { short: "y" }),
  /** `--force`, to allow replacing an output file that the script did not make. */
  force: toggle("Replace an output file that this tool did not make"),
  /** `--exclude GLOB`, for the option of that name in `findFiles` and `walk`. */
  exclude: list("Leave out matching files and directories", { placeholder: "GLOB" }),
  /** `-j N`, `--jobs N`: how many things to do at once, from 1 to 256. */
  jobs: number("How many at once (default: one per core)", { short: "j", integer: true, min: 1, max: 256 }),
};
