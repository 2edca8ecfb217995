import { createHmac } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { onTestFinished } from "../helpers/running-test.ts";
import { sandbox, until } from "../helpers/sandbox.ts";
import { serveActions, TOKEN } from "../helpers/serve.ts";

const ECHO = "export const Echo = action({ vars: { a: { maxLength: 3 } }, run: (vars) => vars });";
const JSON_TYPE = { "content-type": "application/json" };
/** It runs until the file `go` exists. */
const waiting = (options = "") =>
  `export const Wait = action({ ${options} run: (_, { $ }) => $\`echo >> started; until [ -e go ]; do sleep 0.02; done\` });`;
const startedCount = (box) => (box.exists("started") ? box.read("started").length : 0);
const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

describe.concurrent("starting", () => {
  test.for([
    ["no token", ECHO, {}, "there is no token"],
    ["a misspelt constraint", ECHO.replace("maxLength", "maxLenght"), undefined, "Did you mean maxLength?"],
    ["a misspelt option", ECHO.replace("vars:", "var:"), undefined, "Did you mean vars?"],
    [
      "an export that is no action",
      `${ECHO} export const port = 1;`,
      undefined,
      '"port" of "a.ts" is not a named action',
    ],
    [
      "a header in a signed action's vars",
      ECHO.replace("vars: { a:", 'hmacSecret: "k", vars: { "header:A":'),
      undefined,
      "not signed",
    ],
    [
      "an undefined condition",
      ECHO.replace("vars:", "when: { ref: process.env.UNSET }, vars:"),
      undefined,
      '"ref" in when must',
    ],
    ["a syntax error", "export const = ;", undefined, "a.ts:2:"],
  ])("is refused with %s", async ([, source, env = { TOOLSHED_TOKEN: TOKEN }, message]) => {
    const box = sandbox({ "a.ts": `import { action } from "toolshed/serve";\n${source}` });
    const { code, stderr } = await box.run(["serve", "a.ts", "--listen", "0"], { env });
    expect(code).toBe(2);
    expect(stderr).toContain(message);
  });

  test("a token file may come from Notepad, and a port that is taken is named", async () => {
    const box = sandbox({ token: Buffer.from(`\ufeff${TOKEN}\r\n`, "utf16le") });
    const { post, url } = await serveActions(ECHO, {
      box,
      flags: ["--token-file", "token"],
      env: { TOOLSHED_TOKEN: "" },
    });
    expect((await post("Action=Echo&a=1")).status).toBe(200);
    const second = await box.run(["serve", "actions.ts", "--token-file", "token", "--listen", new URL(url).port]);
    expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining("cannot listen on port") });
  });
});

describe.concurrent("the gate", () => {
  test("the token comes before everything but the page", async () => {
    const { send, url } = await serveActions(ECHO);
    for (const request of [
      { body: "Action=Nope" },
      { query: "callback=f" },
      { method: "OPTIONS" },
      { body: "x".repeat(2e6) },
    ]) {
      expect((await send({ ...request, headers: { authorization: undefined } })).status).toBe(401);
    }
    expect((await fetch(`${url}actions.json`)).status).toBe(401);
    expect(await (await fetch(url)).text()).not.toContain("Echo");
  });

  test("ten wrong tokens shut an address out, and requests with none do not", async () => {
    const { send, post } = await serveActions(ECHO);
    for (let count = 0; count < 12; count++) await send({ headers: { authorization: undefined } });
    expect((await post("Action=Echo&a=1")).status).toBe(200);
    for (let count = 0; count < 10; count++) {
      expect((await send({ headers: { authorization: `Bearer ${TOKEN}x` } })).status).toBe(401);
    }
    expect((await post("Action=Echo&a=1")).status).toBe(429);
  });

  test("a signature opens its own action only, with only the signed variables", async () => {
    const signed = ECHO.replace("Echo", "Hook").replace("vars:", 'hmacSecret: "key", vars:');
    const { send } = await serveActions(ECHO + signed);
    function sendSigned(query, body, key = "key") {
      const signature = `sha256=${createHmac("sha256", key).update(body).digest("hex")}`;
      return send({
        query,
        body,
        headers: { ...JSON_TYPE, authorization: undefined, "x-hub-signature-256": signature },
      });
    }
    expect((await sendSigned("Action=Hook", '{"a":"1","Action":"Nope"}')).json).toEqual({ a: "1", Result: "Success" });
    expect((await sendSigned("Action=Hook&a=2", "{}")).json.Result).toBe("a is required");
    expect((await sendSigned("Action=Hook", '{"a":"1"}', "other")).status).toBe(401);
    expect((await sendSigned("Action=Echo", '{"a":"1"}')).status).toBe(401);
  });

  test("other origins get no access unless --cors names them", async () => {
    const { send } = await serveActions(ECHO, { flags: ["--cors", "http://localhost:1/"] });
    const preflight = (origin) => send({ method: "OPTIONS", headers: { origin, authorization: undefined } });
    expect((await preflight("http://localhost:1")).headers).toMatchObject({
      "access-control-allow-origin": "http://localhost:1",
      "access-control-allow-headers": expect.stringContaining("authorization"),
    });
    expect((await preflight("http://localhost:2")).headers).not.toHaveProperty("access-control-allow-origin");
  });
});

test.concurrent("refusals have real statuses, and 200 for DWCF's client", async () => {
  const { send } = await serveActions(`${ECHO} export const No = action({ run: () => "Not today" });`);
  const statuses = [
    [400, { body: "Action=Echo&a=long" }],
    [400, { body: "Action=Echo", headers: { cookie: "a=1" } }],
    [400, { body: "Action=No" }],
    [404, { body: "Action=__proto__" }],
    [405, { method: "GET", query: "Action=Echo&a=1" }],
  ];
  for (const [status, request] of statuses) {
    expect((await send(request)).status, request.body).toBe(status);
    expect((await send({ ...request, query: `${request.query ?? ""}&AJAX_SendTime=1` })).status).toBe(200);
  }
  expect((await send({ body: '{"Action":"No"}' })).text).toContain("Content-Type: application/json");
  expect((await send({ body: "[1]", headers: JSON_TYPE })).status).toBe(400);
  expect((await send({ body: "{secret", headers: JSON_TYPE })).text).not.toContain("secret");
  expect((await send({ body: `a=${"x".repeat(1 << 20)}` })).status).toBe(413);
  expect((await send({ body: "a=1&".repeat(1001) })).status).toBe(413);
});

test.concurrent.for([
  [401, "none"],
  [413, TOKEN],
])("a client that is refused with %i can finish sending, and so gets to read the reply", async ([status, token]) => {
  const { url } = await serveActions(ECHO);
  const body = Buffer.alloc(16e6);
  const socket = connect({ port: new URL(url).port, host: "127.0.0.1", allowHalfOpen: true });
  socket.write(
    `POST / HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${token}\r\nContent-Length: ${body.length}\r\n\r\n`,
  );
  expect(String(await once(socket, "data"))).toContain(`HTTP/1.1 ${status} `);
  socket.end(body);
  expect(await once(socket, "close"), "whether it ended by an error").toEqual([false]);
});

test.concurrent("a client that is slow with its headers is cut off", async () => {
  const { url } = await serveActions(ECHO);
  const socket = connect(new URL(url).port, "127.0.0.1");
  socket.write("POST / HTTP/1.1\r\n");
  expect(String(await once(socket, "data"))).toContain("408");
  socket.destroy();
});

describe.concurrent("running", () => {
  test("one at a time, with a bounded queue", async () => {
    const { box, post } = await serveActions(waiting("queue: 1,"));
    const calls = [1, 2, 3].map(() => post("Action=Wait"));
    expect((await Promise.race(calls)).status).toBe(429);
    await until(() => startedCount(box) === 1);
    box.write("go", "");
    expect((await Promise.all(calls)).map(({ status }) => status).sort()).toEqual([200, 200, 429]);
  });

  test("side by side, where the action allows it", async () => {
    const { box, post } = await serveActions(waiting("concurrency: 2,"));
    const calls = [1, 2].map(() => post("Action=Wait"));
    await until(() => startedCount(box) === 2);
    box.write("go", "");
    expect(await Promise.all(calls)).toMatchObject([{ status: 200 }, { status: 200 }]);
  });

  test("a timeout ends the whole process group, even a child that ignores SIGTERM", async () => {
    const command = "(trap '' TERM; exec sleep 60) & echo $! > pid; wait";
    const { box, post } = await serveActions(
      `export const Hang = action({ timeout: "2s", run: (_, { $ }) => $\`${command}\` });`,
    );
    expect((await post("Action=Hang")).status).toBe(504);
    await until(() => !isRunning(box.read("pid").trim()));
  });

  test("commands that outlast a failed action keep its turn and its time limit", async () => {
    const commands = "[$`echo $$ >> pids; sleep 60`, $`until [ -s pids ]; do sleep 0.02; done; false`]";
    const { box, post } = await serveActions(
      `export const Both = action({ timeout: 3, queue: 0, run: (_, { $ }) => Promise.all(${commands}) });`,
    );
    expect((await post("Action=Both")).status).toBe(500);
    expect((await post("Action=Both")).status).toBe(429);
    await until(() => !isRunning(box.read("pids").trim()));
  });

  test("a stray exception, or a command that leaves its input unread, does not end the server", async () => {
    const { post, server } = await serveActions(`
      export const Late = action({ vars: { key: { secret: true } }, run({ key }) { setTimeout(() => { throw Error(key); }); } });
      export const Unread = action({ run: (_, { $ }) => $({ input: "x".repeat(5e6) })\`true\` });
      export const Some = action({ run: (_, { $ }) => Promise.all([$\`true\`, $\`false\`.nothrow()]) });`);
    await post("Action=Late&key=hunter2");
    await until(() => server.soFar("stderr").includes("did not await"));
    expect(server.soFar("stderr")).not.toContain("hunter2");
    expect((await post("Action=Unread")).status).toBe(200);
    expect((await post("Action=Some")).status).toBe(500);
  });

  test("a daemon that is left behind does not hold the request, and can go on writing", async () => {
    const command = "(until [ -e go ]; do sleep 0.02; done; echo late; touch wrote) & echo started";
    const { box, post } = await serveActions(
      `export const Start = action({ run: async (_, { $ }) => ({ said: await $\`${command}\`.text() }) });`,
    );
    onTestFinished(() => box.exists("") && box.write("go", ""));
    expect((await post("Action=Start")).json).toEqual({ said: "started\n", Result: "Success" });
    box.write("go", "");
    await until(() => box.exists("wrote"));
  });

  test("SIGTERM lets the running call finish, and refuses the waiting one", async () => {
    const { box, server, post } = await serveActions(waiting("queue: 1,"));
    const calls = [1, 2, 3].map(() => post("Action=Wait"));
    await Promise.race(calls);
    await until(() => startedCount(box) === 1);
    server.child.kill("SIGTERM");
    // Longer than a script usually has to stop in.
    await box.shell("sleep 6; touch go");
    expect((await Promise.all(calls)).map(({ status }) => status).sort()).toEqual([200, 429, 503]);
    expect((await server.done).code).toBe(143);
  });
});

test.concurrent("a failure is a 500 that shows nothing, and the log has no token and no secret", async () => {
  const { post, logLines, server } = await serveActions(`
    const run = ({ key }, { $ }) => $\`echo output; echo \${key} >&2; exit 3\`;
    export const Open = action({ vars: { key: null }, run });
    export const Secret = action({ vars: { user: null, key: { secret: true } }, run });
    export const Loop = action({ run: () => ({ big: 1n }) });
    export const Forgets = action({ run(_, { $ }) { $\`exit 1\`; } });
    export const Env = action({ run: () => ({ token: process.env.TOOLSHED_TOKEN }) });`);
  for (const body of ["Action=Open&key=a%0Ab", "Action=Secret&user=ann&key=hunter2", "Action=Loop"]) {
    expect(await post(body)).toMatchObject({
      status: 500,
      text: '{"Result":"The action failed. The server\'s log says why"}',
    });
  }
  await post("Action=Forgets");
  await until(() => server.soFar("stderr").includes("did not await"));
  expect((await post("Action=Env")).json).toEqual({ Result: "Success" });

  const [open, secret] = await logLines(5);
  expect(open).toMatch(/^\S+Z 127\.0\.0\.1 POST Open 500 \d+ms key="a\\nb" error=".*exited with \d/);
  expect(secret).toMatch(/ POST Secret 500 \d+ms user="ann" error="a command exited with/);
  expect(server.soFar("stdout") + server.soFar("stderr")).not.toMatch(/hunter2|test-token/);
});
