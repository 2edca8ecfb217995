/** @module-tag system */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sample } from "../helpers/needs.ts";
import { serveActions } from "../helpers/serve.ts";

const ACTIONS = String.raw`
const number = { pattern: /\d+/, intRange: [0, 100] };
const define = (run, vars) => action({ get: true, run, vars });
export const Add = define(({ a, b }) => ({ Sum: parseInt(a) + parseInt(b) }), { a: number, b: number });
export const AddFirst = Add;
export const Echo = define(({ a }) => ({ Text: a }), { a: { maxLength: 20 } });
export const Raw = define(({ a }) => ({ Text: a }), { a: { anyEncoding: true } });
export const Dotted = define((vars) => vars, { "a.b": null });
export const Count = define((vars) => vars, { n: { intRange: [0, 10] } });
export const Refuse = define(() => "Not today");
export const Own = define(() => ({ Result: "Queued", Job: 7 }));
export const Empty = define(() => ({}));
export const List = define(() => ["x", "y"]);
export const Nothing = define(() => {});
const Five = define(() => 5);
export { Five as Number };
export const Throw = define(() => { throw new Error("hidden"); });
`;

const failed = (...names) => ({
  Result: expect.any(String),
  Errors: names.map((ConstraintName) => expect.objectContaining({ ConstraintName })),
});
const badCallback = { Result: expect.stringContaining("callback must be") };

/** Where a check fails, since the words are ours, and where DWCF has a quirk. */
const OURS = {
  "GetVarsRS, all errors": failed("Range", "NotSet"),
  "GetVarsRS, first error": failed("Range", "NotSet"),
  "a[]=1 is not a scalar": failed("NotScalar"),
  "a[k]=1, with brackets escaped as jQuery does": failed("NotScalar"),
  "invalid UTF-8": failed("Encoding"),
  "letters in an IntRange": failed("Range"),
  "action in another case": { Result: 'Invalid Action: "aDD"' },
  "list return": { Result: "Success", Value: ["x", "y"] },
  "no return": { Result: "Success" },
  "number return": { Result: "Success", Value: 5 },
  "action throws": { Result: expect.not.stringContaining("hidden") },
  "callback of 101 characters": badCallback,
  "callback with a dot": badCallback,
  "empty callback": badCallback,
  "a dot in a name": { Result: "Success", "a.b": "1" },
  "a cookie sets the callback": { Result: "Success" },
  "invalid UTF-8 in the reply": { Result: "Success", Text: "caf\udce9" },
  "a JSON body is not read": { Result: "Success" },
};

const recorded = (context, file) => JSON.parse(readFileSync(sample(context, `dwcf/${file}`), "utf8"));

test("every recorded exchange gives DWCF's reply, but for its quirks", async (context) => {
  const { exchanges } = recorded(context, "wire.json");
  const { send } = await serveActions(ACTIONS, { flags: ["--cookies"] });
  for (const { name, request, response } of exchanges) {
    const reply = await send({ ...request, headers: { "content-type": request.contentType, cookie: request.cookies } });
    expect(reply.json, name).toEqual(OURS[name] ?? JSON.parse(response.body.replace(/^\w+\((.*)\);$/s, "$1")));
    if (OURS[name]) continue;
    expect(reply.headers["content-type"], name).toBe(response.contentType);
    expect(/^\w*/.exec(reply.text)[0], name).toBe(/^\w*/.exec(response.body)[0]);
  }
});

test("what the original client sends from the same origin gets status 200, in the form that it asked for", async (context) => {
  const { cases } = recorded(context, "client.json");
  const { send } = await serveActions(ACTIONS);
  const sameOrigin = cases.filter(({ name }) => !/^(cross|stand-in)/.test(name));
  expect(sameOrigin.length).toBeGreaterThan(5);
  for (const { name, sent, callback } of sameOrigin) {
    const [{ method, query, body, headers }] = sent;
    const reply = await send({ method, query, body, headers: { "content-type": headers["content-type"] } });
    expect(reply.status, name).toBe(200);
    expect(/^\w*/.exec(reply.text)[0], name).toBe(new URLSearchParams(query).get("callback") ?? "");
    if (callback.codeName === "Success") expect(reply.json, name).toEqual(callback.data);
  }
});
