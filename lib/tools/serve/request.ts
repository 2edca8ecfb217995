// Reads a request's variables. Bytes that are not UTF-8 are kept, for the checks to refuse: URLSearchParams would
// turn them into valid text.
import type { IncomingMessage } from "node:http";
import { bytesToText } from "../../text/bytes.ts";
import { MIB } from "../../text/units.ts";
import { HttpError } from "./reply.ts";
import { isRecord } from "./vars/spec.ts";

export type Input = Record<string, unknown>;

const MAX_BODY_MIB = 1;
const MAX_VARIABLES = 1000;
const STARTS_AS_JSON = /^\s*\{/;
const NEEDS_DECODING = /[%\x80-\xff]/;
/** PHP's `name[]` and `name[key]`. */
const LIST_NAME = /^([^[]+)\[.*\]/s;

const NOTHING_INHERITED = Object.create(null) as object;

/** It inherits nothing, so a variable may be called `__proto__`. V8 makes a slow table of `Object.create(null)`. */
export function newInput(): Input {
  return Object.create(NOTHING_INHERITED) as Input;
}

function refuseTooMany(count: number): void {
  if (count > MAX_VARIABLES) throw new HttpError(413, `A request may have at most ${MAX_VARIABLES} variables`);
}

/** From a string with a character for each byte, as Node gives a URL or a header. */
function fromByteString(bytes: string): string {
  return bytesToText(Buffer.from(bytes, "latin1"));
}

function percentDecode(text: string): string {
  if (!NEEDS_DECODING.test(text)) return text;
  return fromByteString(
    text.replace(/%([\da-f]{2})/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16))),
  );
}

function addField(input: Input, name: string, value: unknown): void {
  const listName = name.includes("[") ? LIST_NAME.exec(name)?.[1] : undefined;
  input[listName ?? name] = listName === undefined ? value : [value];
}

function parsePairs(text: string, separator: string | RegExp): Input {
  const input = newInput();
  const pairs = text.split(separator, MAX_VARIABLES + 1);
  refuseTooMany(pairs.length);
  for (const pair of pairs) {
    const equals = pair.includes("=") ? pair.indexOf("=") : pair.length;
    if (equals > 0) addField(input, percentDecode(pair.slice(0, equals)), percentDecode(pair.slice(equals + 1)));
  }
  return input;
}

export function parseForm(text: string): Input {
  return parsePairs(text.replaceAll("+", " "), "&");
}

export function parseQuery(url: string): Input {
  return parseForm(url.includes("?") ? url.slice(url.indexOf("?") + 1) : "");
}

export function parseCookies(header = ""): Input {
  return parsePairs(header, /;\s*/);
}

async function parseMultipart(body: Buffer, contentType: string): Promise<Input> {
  const input = newInput();
  // Each byte goes in as a character of its own, so that it comes out as it was.
  const response = new Response(body.toString("latin1"), { headers: { "content-type": contentType } });
  const fields = [...(await response.formData())];
  refuseTooMany(fields.length);
  for (const [name, value] of fields) {
    addField(input, fromByteString(name), typeof value === "string" ? fromByteString(value) : value);
  }
  return input;
}

function parseJson(text: string): Input {
  const value: unknown = JSON.parse(text.replace(/^\ufeff/, ""));
  if (!isRecord(value)) throw new HttpError(400, "A JSON body must be an object");
  refuseTooMany(Object.keys(value).length);
  return value;
}

/** Undefined unless the text is a JSON object. */
export function tryParseJson(text: unknown): Input | undefined {
  try {
    return typeof text === "string" && STARTS_AS_JSON.test(text) ? parseJson(text) : undefined;
  } catch {
    return undefined;
  }
}

export function isJsonType(contentType = ""): boolean {
  return /^application\/([\w.-]+\+)?json\b/i.test(contentType);
}

/** `takesAnyJson` is for other people's programs, which may not say that they send it. */
export async function parseBody(body: Buffer, contentType = "", { takesAnyJson = false } = {}): Promise<Input> {
  if (body.length === 0) return newInput();
  try {
    if (isJsonType(contentType)) return parseJson(bytesToText(body));
    if (/^multipart\/form-data\b/i.test(contentType)) return await parseMultipart(body, contentType);
  } catch (error) {
    // The parser's own message may quote a secret.
    throw error instanceof HttpError ? error : new HttpError(400, "The body is not what its Content-Type says");
  }
  const text = body.toString("latin1");
  if (STARTS_AS_JSON.test(text)) {
    if (takesAnyJson) return tryParseJson(bytesToText(body)) ?? newInput();
    // curl calls any body a form, and fetch calls it text. Its variables would be lost without a word.
    throw new HttpError(400, "Send JSON with Content-Type: application/json");
  }
  return /^application\/x-www-form-urlencoded\b/i.test(contentType) ? parseForm(text) : newInput();
}

export function readBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const refuseLarge = (): void => reject(new HttpError(413, `The body may be at most ${MAX_BODY_MIB} MiB`));
    if (Number(request.headers["content-length"]) > MAX_BODY_MIB * MIB) refuseLarge();
    request.on("data", (chunk: Buffer) => {
      length += chunk.length;
      if (length > MAX_BODY_MIB * MIB) refuseLarge();
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)));
    request.on("error", () => reject(new HttpError(400, "The request was cut short")));
  });
}
