// MariaDB writes NEXTVAL(s) in a default or a view as nextval(`shop`.`s`), which would tie a copy to the source.
import { standsAt, tokenize } from "../lexer.ts";

const SEQUENCE_CALL = /(next|last|set)val\(/;
const SEQUENCE_FUNCTIONS = ["NEXTVAL", "LASTVAL", "SETVAL"];

/** Takes the name of `database` out of the sequence calls in one line of a table's or a view's definition. */
export function localizeSequences(line: string, database: string): string {
  if (!SEQUENCE_CALL.test(line)) return line;
  const tokens = tokenize(line);
  const qualifiers = tokens.filter(({ kind, text }, index) => {
    if (kind !== "name" || text !== database || !standsAt(tokens, index + 1, ".")) return false;
    return SEQUENCE_FUNCTIONS.some((name) => standsAt(tokens, index - 2, name, "("));
  });
  return qualifiers.reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end + ".".length), line);
}
