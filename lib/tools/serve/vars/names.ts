// What a variable's name stands for: a key, a dotted path into JSON, or a header.
import { bytesToText } from "../../../text/bytes.ts";

/** What a request has to take values from. Header names are in lower case. */
export interface Source {
  input: Record<string, unknown>;
  headers?: Record<string, string | string[] | undefined>;
}

const HEADER_PREFIX = "header:";

/** In lower case. Undefined if the name is not a header's. */
export function headerOf(name: string): string | undefined {
  return name.startsWith(HEADER_PREFIX) ? name.slice(HEADER_PREFIX.length).trim().toLowerCase() : undefined;
}

/** Whether it has a `*`, and so gives a list. */
export function isListName(name: string): boolean {
  return name.includes("*") && name.split(".").includes("*");
}

function child(parent: unknown, key: string): unknown {
  if (typeof parent !== "object" || parent === null || !Object.hasOwn(parent, key)) return undefined;
  return Array.isArray(parent) && key === "length" ? undefined : (parent as Record<string, unknown>)[key];
}

/** A key that itself has dots, as Kubernetes labels do, wins over a path. */
function follow(parent: unknown, path: string): unknown {
  const whole = child(parent, path);
  if (whole !== undefined || parent === undefined) return whole;
  const [key, ...keys] = path.split(".");
  const rest = keys.join(".");
  if (key !== "*") return keys.length === 0 ? undefined : follow(child(parent, key!), rest);
  if (!Array.isArray(parent)) return undefined;
  if (keys.length === 0) return parent;
  const items = (parent as unknown[]).map((item) => follow(item, rest));
  return isListName(rest) ? items.flat() : items;
}

/** Null if there is none. For a name with a `*`, any other value is a list. */
export function valueOf(name: string, { input, headers = {} }: Source): unknown {
  const header = headerOf(name);
  if (header !== undefined) {
    const value = child(headers, header);
    // Node gives a character for each byte.
    return typeof value === "string" ? bytesToText(Buffer.from(value, "latin1")) : null;
  }
  const value = follow(input, name) ?? null;
  return value !== null && isListName(name) && !Array.isArray(value) ? [value] : value;
}

/** Undefined for anything but a scalar. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  return value instanceof Uint8Array ? bytesToText(value) : undefined;
}
