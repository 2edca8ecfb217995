// Reads the operations of a batch request, which may be too large to parse in one piece.
import { openInput } from "../../fs/input.ts";
import { statIfPossible } from "../../fs/stat.ts";
import { ToolError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { operationIdOf } from "./batch-result.ts";
import { arrayItems, parseObject, type Wrapping } from "./json-array.ts";

export interface Operation {
  /** Empty if it has none. */
  id: string;
  method: string;
  path: string;
  json: string;
}

type Endpoint = Pick<Operation, "method" | "path">;

export interface RequestSource {
  /** The path of the original request, which has passed `checkRequest`. */
  request: string;
  signal?: AbortSignal;
}

/** An object with an `operations` array among its members, or that array alone. */
const REQUEST: Wrapping = {
  opening: /^(?:\{[^[]*?"operations"\s*:\s*)?\[/,
  closing: /^\]\s*(?:(?:,[^]*)?\}\s*)?$/,
  expected: 'a batch request, {"operations": [...]}',
};

function parseOperation(json: string, itemNumber: number): Operation {
  const fields = parseObject(json, itemNumber);
  if (typeof fields.path !== "string") {
    throw new ToolError(`item ${itemNumber} has no path, so this is not a batch request`);
  }
  const method = typeof fields.method === "string" ? fields.method : "";
  return { id: operationIdOf(json, fields) ?? "", method, path: fields.path, json };
}

/** Yields the operations in the file at `path`, a few hundred at a time. */
export async function* readOperations(path: string, signal?: AbortSignal): AsyncGenerator<Operation[]> {
  let countBefore = 0;
  try {
    const input = await openInput(path, signal);
    for await (const items of arrayItems(input, REQUEST)) {
      yield items.map((item, index) => parseOperation(item, countBefore + index + 1));
      countBefore += items.length;
    }
  } catch (cause) {
    if (!(cause instanceof ToolError)) throw cause;
    throw new ToolError(`cannot read ${quote(path)}: ${cause.message}`, { path, cause });
  }
}

/** Reads the first few operations, to catch the wrong file before the download. It must be one that can be read again. */
export async function checkRequest(path: string, signal?: AbortSignal): Promise<void> {
  const stats = statIfPossible(path);
  if (!stats?.isFile() || stats.size === 0) {
    throw new UsageError(`${quote(path)} is not a file with a batch request in it`);
  }
  const operations = readOperations(path, signal);
  try {
    await operations.next();
  } catch (cause) {
    if (!(cause instanceof ToolError)) throw cause;
    throw new UsageError(cause.message, { path, cause });
  } finally {
    await operations.return(undefined);
  }
}

/** The method and path of each of `ids` that is in the request. Either is empty if an id's operations differ in it. */
export async function findEndpoints(
  ids: Set<string>,
  { request, signal }: RequestSource,
): Promise<Map<string, Endpoint>> {
  const endpoints = new Map<string, Endpoint>();
  for await (const operations of readOperations(request, signal)) {
    for (const { id, method, path } of operations) {
      if (!ids.has(id)) continue;
      const endpoint = endpoints.get(id) ?? { method, path };
      if (endpoint.method !== method) endpoint.method = "";
      if (endpoint.path !== path) endpoint.path = "";
      endpoints.set(id, endpoint);
    }
  }
  return endpoints;
}
