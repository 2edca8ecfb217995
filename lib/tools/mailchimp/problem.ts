// Reads what went wrong from a response, which may have any shape.

/** What Mailchimp says about an operation that failed. Each part is empty where it says nothing. */
export interface BatchProblem {
  /** The kind of failure, such as `Member Exists`. */
  title: string;
  /** Why it failed, with what Mailchimp says of each field. */
  detail: string;
  /** The fields of the request that were refused, each once. */
  fields: string[];
}

/** Members that a bulk call refused for one reason, although its status was a success. */
export interface Refusal {
  /** How many members. */
  count: number;
  /** Their addresses, as far as they are given. */
  addresses: string[];
  /** Such as `ERROR_CONTACT_EXISTS`. It may be empty, as may `reason` and `field`. */
  code: string;
  /** What Mailchimp says about it, and about the field. */
  reason: string;
  /** The field that was refused. */
  field: string;
}

/** One reason for a failure. `field` may be empty. */
interface Cause {
  field: string;
  reason: string;
}

export const NO_REASON = "No reason given";

/** A property of a value that may not be an object at all. */
function propertyOf(value: unknown, key: string): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  return (value as Record<string, unknown>)[key];
}

function textProperty(value: unknown, key: string): string {
  const property = propertyOf(value, key);
  return typeof property === "string" ? property : "";
}

function listProperty(value: unknown, key: string): unknown[] {
  const property = propertyOf(value, key);
  return Array.isArray(property) ? property : [];
}

function fieldsIn(response: unknown): string[] {
  const fields = listProperty(response, "errors").map((error) => textProperty(error, "field"));
  return [...new Set(fields.filter((field) => field !== ""))];
}

/** Mailchimp's general sentence and then its exact ones. A sentence that only points to those is left out. */
function explain(general: string, messages: string[]): string {
  const exact = messages.filter((message) => message !== "").join("; ");
  if (exact === "" || general.includes(exact)) return general;
  return general === "" || /\berrors\W array/i.test(general) ? exact : `${general} ${exact}`;
}

/** An audience gives an error for each address, and a segment one for a list of them. */
function readRefusal(error: unknown): Refusal {
  const named = [propertyOf(error, "email_address"), ...listProperty(error, "email_addresses")];
  const addresses = named.filter((address) => typeof address === "string");
  return {
    count: Math.max(1, addresses.length),
    addresses,
    code: textProperty(error, "error_code"),
    reason: explain(textProperty(error, "error"), [textProperty(error, "field_message")]),
    field: textProperty(error, "field"),
  };
}

export function countMembers(refusals: Refusal[]): number {
  return refusals.reduce((sum, { count }) => sum + count, 0);
}

/** The refusals in the response to a call that succeeded. */
export function refusalsIn(response: unknown): Refusal[] {
  const refusals = listProperty(response, "errors").map(readRefusal);
  const stated = propertyOf(response, "error_count");
  const unlisted = typeof stated === "number" ? stated - countMembers(refusals) : 0;
  if (unlisted > 0) refusals.push({ count: unlisted, addresses: [], code: "", reason: NO_REASON, field: "" });
  return refusals;
}

/** A cause for each item of `errors` that says something, or else the one in `detail`. */
export function causesIn(response: unknown): Cause[] {
  const detail = textProperty(response, "detail");
  const causes = listProperty(response, "errors")
    .map((error) => ({ field: textProperty(error, "field"), message: textProperty(error, "message") }))
    .filter(({ field, message }) => field !== "" || message !== "")
    .map(({ field, message }) => ({ field, reason: explain(detail, [message]) }));
  return causes.length > 0 ? causes : [{ field: "", reason: detail }];
}

export function failureProblem(response: unknown): BatchProblem {
  const errors = listProperty(response, "errors");
  const messages = errors.map((error) => {
    const field = textProperty(error, "field");
    const message = textProperty(error, "message");
    return errors.length > 1 && field !== "" && message !== "" ? `${field}: ${message}` : message;
  });
  const detail = explain(textProperty(response, "detail"), messages);
  return { title: textProperty(response, "title"), detail, fields: fieldsIn(response) };
}

function describeRefusal({ addresses, reason }: Refusal): string {
  return addresses.length === 0 ? reason : `${addresses.join(", ")}: ${reason}`;
}

export function refusalProblem(response: unknown): BatchProblem {
  const refusals = refusalsIn(response);
  if (refusals.length === 0) return { title: "", detail: "", fields: [] };
  return { title: "Members Refused", detail: refusals.map(describeRefusal).join("; "), fields: fieldsIn(response) };
}
