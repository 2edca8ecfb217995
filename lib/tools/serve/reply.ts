// The form of every answer: a JSON object whose `Result` is text.
import { isRecord } from "./vars/spec.ts";

export interface Reply {
  status: number;
  body: { Result: string; [key: string]: unknown };
}

/** Ends a request with a status and a message. */
export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const SUCCESS = "Success";

/** A command's result is an Error even when it is ok. */
function isGoodCommand(value: unknown): boolean {
  return value instanceof Error && "ok" in value && value.ok === true;
}

/** Throws if the action returned an error, or the result of a command that failed, alone or in a list. */
export function replyFor(returned: unknown): Reply {
  const items: unknown[] = Array.isArray(returned) ? returned : [returned];
  const failure = items.find((item) => item instanceof Error && !isGoodCommand(item));
  if (failure instanceof Error) throw failure;
  // A command's output is not for the caller unless the action says so.
  const isOnlyCommands = items.length > 0 && items.every(isGoodCommand);
  if (returned === undefined || returned === null || isOnlyCommands) return { status: 200, body: { Result: SUCCESS } };
  if (returned === false) return { status: 400, body: { Result: "Refused" } };
  if (typeof returned === "string") return { status: returned === SUCCESS ? 200 : 400, body: { Result: returned } };
  if (!isRecord(returned) || "toJSON" in returned) {
    const Value = returned instanceof Map || returned instanceof Set ? [...returned] : returned;
    return { status: 200, body: { Value, Result: SUCCESS } };
  }

  const { Result = SUCCESS } = returned;
  if (typeof Result !== "string") throw new Error("it returned a Result that is not text");
  // A spread with a key after it takes several times as long.
  return { status: 200, body: Object.assign({}, returned, { Result }) };
}
