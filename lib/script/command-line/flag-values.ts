// Two things about a flag's value that yargs gets wrong.
import type { Flags } from "../spec.ts";
import { usageError } from "./words.ts";
import { longName } from "./yargs-setup.ts";

/** How many words follow each flag, by each way of typing it. */
type WordCounts = Map<string, number>;

function wordCountsOf(flags: Flags): WordCounts {
  const counts: WordCounts = new Map();
  for (const [key, flag] of Object.entries(flags)) {
    counts.set(`--${longName(key, flag)}`, flag.wordCount);
    if (flag.short) counts.set(`-${flag.short}`, flag.wordCount);
  }
  return counts;
}

/** `-F:` and `-eF,` end in a value, which yargs would take for more flags. It does read `-F=x`. */
function splitAttachedValue(word: string, counts: WordCounts): [flags: string, value: string] | undefined {
  if (!/^-[^-]/.test(word)) return undefined;
  let index = 1;
  while (counts.get(`-${word[index]}`) === 0) index++;
  const value = word.slice(index + 1);
  if (counts.get(`-${word[index]}`) !== 1 || value === "" || /^=./s.test(value)) return undefined;
  return [word.slice(0, index + 1), value];
}

/** How many of the following words belong to `word`. In `-qj 4`, that is up to the last letter. */
function valueCount(word: string, counts: WordCounts): number {
  const isGroup = /^-\w{2,}$/.test(word) && [...word.slice(1, -1)].every((letter) => counts.get(`-${letter}`) === 0);
  return counts.get(isGroup ? `-${word.at(-1)}` : word) ?? 0;
}

/** The words, with an empty value after each flag that stands without its optional one, as `-c` does in `-cq FILE`. */
export function withEmptyValues(words: string[], flags: Flags): string[] {
  const optional = wordCountsOf(Object.fromEntries(Object.entries(flags).filter(([, flag]) => flag.valueIsOptional)));
  if (optional.size === 0) return words;
  const counts = wordCountsOf(flags);
  const lettersOf = (word: string): string[] => [...word.slice(1)].map((letter) => `-${letter}`);
  const isToggleOrOptional = (flag: string): boolean => counts.get(flag) === 0 || optional.has(flag);
  const isFlag = (word: string): boolean => word.startsWith("--") || counts.has(word.slice(0, 2));

  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const split = words.slice(0, end).flatMap((word) => {
    const isGroup = /^-\w{2,}$/.test(word) && lettersOf(word).every(isToggleOrOptional);
    return isGroup && lettersOf(word).some((flag) => optional.has(flag)) ? lettersOf(word) : word;
  });
  const filled = split.flatMap((word, index) =>
    optional.has(word) && isFlag(split[index + 1] ?? "--") ? [word, ""] : word,
  );
  return filled.concat(words.slice(end));
}

/** A value may start with a dash, but in `--backup $UNSET --dry-run` the next flag must not be taken for it. */
function refuseSwallowedFlag(flag: string, value: string, counts: WordCounts): void {
  if (!counts.has(value)) return;
  throw usageError(
    `${flag} needs a value, but is followed by ${value}`,
    `If that is its value, write ${flag}=${value}`,
  );
}

/**
 * The words, with each attached value as a word of its own. Throws if a flag's value is plainly missing. The flags end
 * at `--`, or at the word that has `wordsBeforeEnd` other words than flags before it.
 */
export function tidyFlagValues(words: string[], flags: Flags, wordsBeforeEnd = Infinity): string[] {
  const counts = wordCountsOf(flags);
  const tidy: string[] = [];
  let otherWords = 0;
  let index = 0;
  while (index < words.length && words[index] !== "--") {
    const word = words[index]!;
    const isFlag = /^-./s.test(word);
    if (!isFlag && otherWords++ === wordsBeforeEnd) return [...tidy, "--", ...words.slice(index)];
    const values = words.slice(index + 1, index + 1 + valueCount(word, counts));
    if (counts.get(word) === 1) refuseSwallowedFlag(word, values[0] ?? "", counts);
    tidy.push(...(splitAttachedValue(word, counts) ?? [word]), ...values);
    index += 1 + values.length;
  }
  return tidy.concat(words.slice(index));
}
