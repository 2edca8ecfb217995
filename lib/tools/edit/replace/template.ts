// Reads WITH, where it may refer to what was matched.
import { UsageError } from "../../../text/errors.ts";

/** Text, or a piece of the match. */
export type TemplatePart = string | ((match: RegExpExecArray) => string | undefined);

interface CaptureGroups {
  count: number;
  names: string[];
}

const SPECIAL = /\\[\\nrt\d]|\\g<\w+>|\$[$&]|\$\d\d?|\$<[^>]*>|\$\{\w+\}/g;
const ESCAPES: Record<string, string> = { "\\n": "\n", "\\r": "\r", "\\t": "\t", "\\\\": "\\", $$: "$" };
/** As in `\U$1`. Elsewhere, `\U` is more likely part of a Windows path. */
const CHANGES_CASE = /(?<!\\)(?:\\\\)*\\[ULul](?:\\\d|\$[\d&{<]|&)/;

function groupsOf({ source, flags }: RegExp): CaptureGroups {
  // With an empty alternative it matches anything, and the match lists its groups.
  const match = new RegExp(`|${source}`, flags).exec("")!;
  return { count: match.length - 1, names: Object.keys(match.groups ?? {}) };
}

/** Undefined if there is no such group. */
function groupPart(key: string, { count, names }: CaptureGroups): TemplatePart | undefined {
  if (names.includes(key)) return (match) => match.groups?.[key];
  const number = /^\d+$/.test(key) ? Number(key) : 0;
  return number >= 1 && number <= count ? (match) => match[number] : undefined;
}

function partsOf(token: string, groups: CaptureGroups): TemplatePart[] {
  const escaped = ESCAPES[token];
  if (escaped !== undefined) return [escaped];
  if (token === "$&" || token === "\\0" || token === "\\g<0>") return [(match) => match[0]];

  const key = token.replace(/^(\\g|\\|\$)[<{]?|[>}]$/g, "");
  const group = groupPart(key, groups);
  if (group) return [group];
  // With fewer than twelve groups, $12 is the first group and then a 2.
  const firstDigitGroup = /^\$\d\d$/.test(token) ? groupPart(key.charAt(0), groups) : undefined;
  if (firstDigitGroup) return [firstDigitGroup, key.charAt(1)];
  if (token.startsWith("$<") && groups.names.length > 0) throw new UsageError(`FIND has no group for ${token}`);
  return [token];
}

/** A reference to a group that `regExp` does not have is plain text, as `$1` in a shell script is. */
export function parseTemplate(replacement: string, regExp: RegExp): TemplatePart[] {
  if (CHANGES_CASE.test(replacement)) throw new UsageError("WITH cannot change case: \\U and \\L are not supported");
  const groups = groupsOf(regExp);
  const parts: TemplatePart[] = [];
  let position = 0;
  for (const { 0: token, index } of replacement.matchAll(SPECIAL)) {
    parts.push(replacement.slice(position, index), ...partsOf(token, groups));
    position = index + token.length;
  }
  parts.push(replacement.slice(position));

  const joined: TemplatePart[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (typeof part === "string" && typeof last === "string") joined[joined.length - 1] = last + part;
    else if (part !== "") joined.push(part);
  }
  return joined;
}
