// How the text after a flag becomes a value.
import { parseAge, tryParseDuration, parseTime } from "../text/time.ts";
import { tryParseBytes } from "../text/units.ts";

/** How `flag.custom` parses a value, and how it describes one in the help and in errors. */
export interface ValueKind<T> {
  /** Completes "--flag takes ...". */
  expected: string;
  /** Returns undefined for text that is not what is `expected`. */
  parse: (text: string) => T | undefined;
  /** What the help calls the value. */
  placeholder?: string;
}

export interface NumberLimits {
  min?: number;
  max?: number;
  /** Refuse a fraction. */
  integer?: boolean;
}

export interface DurationLimits {
  /** Such as `"20ms"`. */
  min?: string;
  max?: string;
  /** Refuse a bare number, where someone might mean days by it. */
  needsUnit?: boolean;
}

/** Not empty, since an empty value is usually a shell variable that was never set. */
export const TEXT: ValueKind<string> = {
  expected: "a value",
  placeholder: "TEXT",
  parse: (text) => (text === "" ? undefined : text),
};

export const SIZE: ValueKind<number> = {
  expected: "a size such as 500, 20K, 5M or 1.5G",
  placeholder: "SIZE",
  parse: tryParseBytes,
};

export const TIME: ValueKind<number> = {
  expected: "a date (2025-12-01, '2025-12-01 18:00', yesterday), epoch seconds, or a time ago (7d, '2 hours ago')",
  placeholder: "WHEN",
  parse: (text) => parseTime(text),
};

/** `a, b or c`. */
export function listWithOr(words: readonly string[]): string {
  if (words.length < 2) return words.join("");
  return `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

export function choiceKind<Choice extends string>(choices: readonly Choice[]): ValueKind<Choice> {
  function parse(text: string): Choice | undefined {
    const exact = choices.find((choice) => choice === text);
    return exact ?? choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
  }
  return { expected: listWithOr(choices), placeholder: "NAME", parse };
}

function describeRange(min: number | string | undefined, max: number | string | undefined): string {
  if (min !== undefined && max !== undefined) return ` from ${min} to ${max}`;
  if (min !== undefined) return ` from ${min} up`;
  if (max !== undefined) return ` up to ${max}`;
  return "";
}

export function numberKind({ min, max, integer }: NumberLimits): ValueKind<number> {
  // Number() alone would also take "", "0x10" and "1e3".
  const form = integer ? /^-?\d{1,15}$/ : /^-?(\d{1,15}(\.\d*)?|\.\d+)$/;
  function parse(text: string): number | undefined {
    if (!form.test(text)) return undefined;
    const value = Number(text);
    return value >= (min ?? -Infinity) && value <= (max ?? Infinity) ? value : undefined;
  }
  return { expected: `${integer ? "a whole number" : "a number"}${describeRange(min, max)}`, placeholder: "N", parse };
}

export function durationKind({ min, max, needsUnit }: DurationLimits): ValueKind<number> {
  const fewestSeconds = tryParseDuration(min ?? "") ?? 0;
  const mostSeconds = tryParseDuration(max ?? "") ?? Number.MAX_SAFE_INTEGER;
  function parse(text: string): number | undefined {
    const seconds = needsUnit ? parseAge(text) : tryParseDuration(text);
    if (seconds === undefined) return undefined;
    return seconds >= fewestSeconds && seconds <= mostSeconds ? seconds : undefined;
  }
  const range = describeRange(min, max);
  const expected = needsUnit
    ? `a time with its unit${range}, such as 12h, 30d, 6mo or 1y`
    : `a time${range}, such as 500ms, 30s, 5m, 2h or 7d`;
  return { expected, placeholder: "TIME", parse };
}
