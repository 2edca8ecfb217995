import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkVars, VarsError } from "../../../../lib/serve.ts";
import { bytesToText } from "../../../../lib/text/bytes.ts";
import { connect } from "../../../../lib/tools/mysql/connect.ts";
import { parseBody, parseForm } from "../../../../lib/tools/serve/request.ts";
import { sample, SYSTEM } from "../../../helpers/needs.ts";
import { sharedMariadb } from "../../../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb("CREATE DATABASE t; CREATE TABLE t.users AS SELECT 'ann' name");

const OUR_NAMES = {
  IsOptional: "optional",
  DoNotCheckEncoding: "anyEncoding",
  AutomaticValidValues: "alwaysValid",
  RegEx: "pattern",
  RegExOverrideErrorMessage: "patternMessage",
  MaxLen: "maxLength",
  MaxByteLen: "maxBytes",
  IntRange: "intRange",
  FloatRange: "floatRange",
  SQLLookup: "lookup",
  AutoVars: "autoVars",
};

function revive(key, value) {
  if (value?.$bytes) return bytesToText(Buffer.from(value.$bytes, "hex"));
  if (key === "RegEx" && value) return new RegExp(...value.slice(1).split(/\/(?=\w*$)/));
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [Object.hasOwn(OUR_NAMES, name) ? OUR_NAMES[name] : name, each]),
  );
}

const recorded = (context, file) => JSON.parse(readFileSync(sample(context, `dwcf/${file}`), "utf8"), revive);

async function outcome(spec, input) {
  try {
    return { values: await checkVars(spec, input) };
  } catch (error) {
    if (!(error instanceof VarsError)) return { thrown: error.name };
    return { errors: error.errors.map(({ VariableName, ConstraintName }) => ({ VariableName, ConstraintName })) };
  }
}

/** What DWCF answered or, where that is a quirk, what the recording says that a port should. */
function expected({ input, values, errors, portShould = "" }) {
  if (portShould.includes("refuse")) return { thrown: "UsageError" };
  if (portShould === "pass") return { values: input };
  const constraint = /^fail (\w+)/.exec(portShould)?.[1];
  if (constraint) return { errors: [{ VariableName: "v", ConstraintName: constraint }] };
  return values ? { values } : { errors };
}

test("every recorded check of DWCF gives the same, but for its quirks", SYSTEM, async (context) => {
  const cases = recorded(context, "validation.json");
  expect(cases.length).toBeGreaterThan(100);
  for (const each of cases) expect(await outcome(each.spec, each.input), each.name).toEqual(expected(each));
});

test("so does every recorded lookup", SYSTEM, async (context) => {
  const { setup, cases } = recorded(context, "lookup.json");
  const database = await connect((await mariadb(context)).url("t"));
  for (const statement of setup) await database.rawQuery(statement);
  // mysqli gives every column as text.
  const asText = (value) =>
    JSON.parse(JSON.stringify(value), (_key, each) => (typeof each === "number" ? String(each) : each));
  const quirks = {
    "earlier variable: it failed": { errors: [{ VariableName: "team", ConstraintName: "Range" }] },
    "earlier variable: it was a rows lookup": { values: { team: expect.anything(), host: "db1" } },
    "SQL error": { thrown: "SqlError" },
  };
  for (const each of cases) {
    expect(asText(await outcome(each.spec, each.input)), each.name).toEqual(
      quirks[each.name] ?? asText(expected(each)),
    );
  }
  database.close();
});

test("a lookup outlives a lost connection, and a marker in a value stays text", SYSTEM, async (context) => {
  const server = await mariadb(context);
  const database = await connect(server.url("t"));
  server.sql(`KILL ${(await database.query("SELECT CONNECTION_ID()")).next()}`);
  const spec = { autoVars: { other: "ann" }, user: { lookup: ["users WHERE name = ?", "%THEVAR%"] } };
  expect(await checkVars(spec, { user: "ann" })).toMatchObject({ user: "ann" });
  await expect(checkVars(spec, { user: "%THEVAR-other%" })).rejects.toThrow("user was not found");
});

test.for([
  [{ maxlength: 1 }, 'has no option "maxlength"'],
  [{ pattern: "a+" }, "must be a RegExp"],
  [{ maxLength: "3" }, "must be a whole number"],
  [{ intRange: [5, 1] }, "must be [min, max]"],
  [{ oneOf: "abc" }, "must be a list"],
  [{ lookup: ["t WHERE a = ?", "%THEVAR-later%"] }, "must be declared before it"],
  [/a/, "takes an object of constraints"],
  [undefined, "takes an object of constraints"],
])("the spec %o is refused", async ([v, message]) => {
  await expect(checkVars({ v, later: null }, { v: "a" })).rejects.toThrow(message);
});

test("oneOf, a pattern's alternatives and flags, and its own message", async () => {
  const spec = { a: { oneOf: ["x", "y"] }, b: { pattern: /a|ab/g }, c: { pattern: /\d/, patternMessage: "One digit" } };
  for (let again = 0; again < 2; again++) {
    expect(await checkVars(spec, { a: "y", b: "ab", c: 1, d: "?" })).toEqual({ a: "y", b: "ab", c: 1 });
  }
  await expect(checkVars(spec, { a: "xy", b: "xab", c: "12" })).rejects.toThrow(
    "a must be one of x, y\nb must match /a|ab/g\nOne digit",
  );
});

test("URLSearchParams is read too", async () => {
  expect(await checkVars({ a: { optional: true } }, new URLSearchParams("a=5"))).toEqual({ a: "5" });
});

test("a number that JSON has rounded is refused", async () => {
  await expect(checkVars({ id: null }, JSON.parse('{"id": 12345678901234567890}'))).rejects.toThrow("send it as text");
});

test("a form is read as URLSearchParams writes it", () => {
  const name = fc.stringMatching(/^[a-z_.é +&=%]{1,8}$/);
  const property = fc.property(fc.array(fc.tuple(name, fc.string({ unit: "grapheme" }))), (pairs) => {
    expect({ ...parseForm(String(new URLSearchParams(pairs))) }).toEqual(Object.fromEntries(pairs));
  });
  fc.assert(property);
});

test("any bytes survive a form and multipart", async () => {
  const property = fc.asyncProperty(fc.uint8Array({ maxLength: 20 }), async (bytes) => {
    const escaped = Buffer.from(bytes).toString("hex").replace(/../g, "%$&");
    expect(parseForm(`a=${escaped}`).a).toBe(bytesToText(bytes));
    const head = Buffer.from('--edge\r\nContent-Disposition: form-data; name="a"\r\n\r\n');
    const body = Buffer.concat([head, bytes, Buffer.from("\r\n--edge--\r\n")]);
    expect((await parseBody(body, "multipart/form-data; boundary=edge")).a).toBe(bytesToText(bytes));
  });
  await fc.assert(property);
});
