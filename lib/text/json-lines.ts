import { reasonFor, ToolError } from "./errors.ts";
import { formatNumber } from "./units.ts";

/** Much deeper than this, printing a value would overflow the stack. */
export const MAX_JSON_DEPTH = 1000;

const STRING_OR_BRACKET = /"[^"\\]*(?:\\.[^"\\]*)*"?|[{[\]}]/g;

function notJson(where: string, cause: unknown): ToolError {
  return new ToolError(`${where} is not valid JSON: ${reasonFor(cause)}`, { cause });
}

function refuseDeepNesting(value: unknown, depth: number): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > MAX_JSON_DEPTH) {
    throw new ToolError(`the JSON is nested deeper than the limit of ${formatNumber(MAX_JSON_DEPTH)} levels`);
  }
  for (const item of Array.isArray(value) ? value : Object.values(value)) refuseDeepNesting(item, depth + 1);
}

/** Undefined, which no JSON stands for, if the text is not one document. */
function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The index of the line that closes all the brackets which have been opened from line `start` on. */
function closingLine(lines: string[], start: number): number {
  let open = 0;
  for (let index = start; index < lines.length; index++) {
    for (const [token] of lines[index]!.matchAll(STRING_OR_BRACKET)) {
      if (token === "{" || token === "[") open++;
      if (token === "}" || token === "]") open--;
    }
    if (open <= 0) return index;
  }
  return lines.length - 1;
}

/** Each document starts on a new line, and may take several. */
function parseSeveral(text: string): unknown[] {
  const lines = text.split("\n");
  const documents: unknown[] = [];
  for (let index = 0; index < lines.length; index++) {
    if (lines[index]!.trim() === "") continue;
    const oneLine = tryParse(lines[index]!);
    if (oneLine !== undefined) {
      documents.push(oneLine);
      continue;
    }
    const end = closingLine(lines, index);
    try {
      documents.push(JSON.parse(lines.slice(index, end + 1).join("\n")));
    } catch (error) {
      throw notJson(documents.length === 0 ? "the input" : `line ${index + 1}`, error);
    }
    index = end;
  }
  return documents;
}

/** The values of one or more JSON documents, as a log has them or as jq writes them. Blank lines do not count. */
export function parseJsonDocuments(text: string): unknown[] {
  if (text.trim() === "") throw new ToolError("the input is empty, where JSON was expected");
  const only = tryParse(text);
  const documents = only === undefined ? parseSeveral(text) : [only];
  refuseDeepNesting(documents, 0);
  return documents;
}

/** The value of one JSON document, or a list of the values of several. */
export function parseJsonText(text: string): unknown {
  const documents = parseJsonDocuments(text);
  return documents.length === 1 ? documents[0] : documents;
}
