// What GitHub, GitLab and Alertmanager send.
import fc from "fast-check";
import { createHmac } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkVars } from "../../lib/serve.ts";
import { freePort } from "../helpers/free-port.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { ROOT, sandbox, until } from "../helpers/sandbox.ts";
import { serveActions, TOKEN } from "../helpers/serve.ts";

const EXAMPLE = readFileSync(`${ROOT}/docs/samples/webhooks.ts`, "utf8");
const PAGE = readFileSync(`${ROOT}/docs/serve.md`, "utf8");
const COMMIT = "0123456789".repeat(4);
const PUSH = { ref: "refs/heads/main", head_commit: { id: COMMIT }, callback: "https://example.org/" };
const env = { DEPLOY_SECRET: "deploy-secret", ALERT_TOKEN: "alert-token" };

async function serveExample(options) {
  const box = sandbox({
    deploy: '#!/bin/sh\necho "$1" >> deployed; until [ -e go ]; do sleep 0.02; done',
    "../bin/logger": '#!/bin/sh\necho "$@" >> logged',
  });
  for (const name of ["deploy", "../bin/logger"]) chmodSync(box.path(name), 0o755);
  const served = await serveActions(EXAMPLE.replace("/srv/app", "."), { box, env, ...options });

  function fromGitHub(event, payload, { asForm = false, secret = env.DEPLOY_SECRET, headers } = {}) {
    const body = asForm ? `payload=${encodeURIComponent(JSON.stringify(payload))}` : JSON.stringify(payload);
    const own = {
      authorization: undefined,
      "content-type": asForm ? "application/x-www-form-urlencoded" : "application/json",
      "x-github-event": event,
      "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    };
    return served.send({ query: "Action=Deploy", body, headers: { ...own, ...headers } });
  }
  return { ...served, fromGitHub };
}

describe.concurrent("GitHub", () => {
  test.for([false, true])("a push is answered before its deploy ends (as a form: %s)", async (asForm) => {
    const { box, fromGitHub, logLines } = await serveExample();
    expect(await fromGitHub("push", PUSH, { asForm })).toMatchObject({ status: 202, json: { Result: "Success" } });
    await logLines(2);
    box.write("go", "");
    expect(await logLines(3)).toEqual([
      expect.stringMatching(/ Deploy 202 \d+ms head_commit.id="0123/),
      expect.stringMatching(/ Deploy started 0ms background=true /),
      expect.stringMatching(/ Deploy 200 \d+ms background=true /),
    ]);
    expect(box.read("deployed")).toBe(`${COMMIT}\n`);
  });

  test("other events and branches are ignored, bad requests refused, and the log says why", async () => {
    const { box, fromGitHub, logLines, post } = await serveExample();
    const ignored = { status: 200, json: { Result: "Ignored" } };
    expect(await fromGitHub("ping", { hook_id: 1, "header:X-GitHub-Event": "push" })).toMatchObject(ignored);
    expect(await fromGitHub("push", { ref: "refs/heads/topic" })).toMatchObject(ignored);
    expect((await fromGitHub("ping", {}, { secret: "wrong" })).status).toBe(401);
    expect((await fromGitHub("push", { ...PUSH, head_commit: { id: "$(reboot)" } })).status).toBe(400);
    expect((await post("Action=Nope")).status).toBe(404);
    expect((await logLines(5)).map((line) => line.replace(/^.* POST (.*) \d+ms/, "$1"))).toEqual([
      'Deploy 200 note="Ignored, since header:X-GitHub-Event does not match"',
      'Deploy 200 note="Ignored, since ref does not match"',
      'Deploy 401 error="The signature is wrong"',
      'Deploy 400 error="head_commit.id must match /[0-9a-f]{40}/"',
      '- 404 error="Invalid Action: \\"Nope\\""',
    ]);
    expect(box.exists("deployed")).toBe(false);
  });

  test("a deploy that fails logs its last lines, without the secrets", async () => {
    const { box, fromGitHub, logLines } = await serveExample();
    box.write("deploy", '#!/bin/sh\necho "with $DEPLOY_SECRET"; echo first >&2; echo last >&2; exit 3');
    await fromGitHub("push", PUSH);
    expect((await logLines(3))[2]).toMatch(/ 500 .*exited with 3.* stdout="with \*\*\*" stderr="first\\nlast"$/);
  });

  test("SIGTERM lets a background call finish, and logs that the waiting one was not run", async () => {
    const { box, fromGitHub, server } = await serveExample();
    await fromGitHub("push", PUSH);
    await fromGitHub("push", PUSH);
    await until(() => box.exists("deployed"));
    server.child.kill("SIGTERM");
    await until(() => server.soFar("stdout").includes(" 503 "));
    box.write("go", "");
    expect(await server.done).toMatchObject({
      code: 143,
      stdout: expect.stringMatching(/ 200 \d+ms background=true .*\n$/),
    });
    expect(box.read("deployed")).toBe(`${COMMIT}\n`);
  });

  test("an unset secret is warned of, and matches nothing", async () => {
    const { fromGitHub, send, server } = await serveExample({ env: { ALERT_TOKEN: "" } });
    await until(() => /hmacSecret of Deploy is empty[^]*token of DiskFull is empty/.test(server.soFar("stderr")));
    expect((await fromGitHub("push", PUSH, { secret: "" })).status).toBe(401);
    const headers = { authorization: undefined, "x-gitlab-token": "" };
    expect((await send({ query: "Action=DiskFull", headers })).status).toBe(401);
  });

  test.for([
    [["--behind-proxy"], 200, "192.0.2.2"],
    [[], 429, "127.0.0.1"],
  ])("with %j, one caller's stale token gives the next %i", async ([flags, status, address]) => {
    const { send, fromGitHub, logLines } = await serveExample({ flags });
    for (let count = 0; count < 10; count++) {
      await send({ headers: { authorization: "Bearer stale", "x-forwarded-for": `198.51.100.${count}, 192.0.2.1` } });
    }
    expect((await send({ query: "Action=DiskFull", headers: { "x-forwarded-for": "192.0.2.2" } })).status).toBe(status);
    expect((await logLines(11))[10]).toContain(` ${address} `);
    expect((await fromGitHub("ping", {})).status).toBe(200);
  });
});

test.concurrent("an action's token opens that action alone, however it is sent", async () => {
  const { send, url } = await serveActions(`
    export const Own = action({ token: "own", vars: { "header:X-Event": { optional: true } }, run: (vars) => vars });
    export const Other = action({ run: () => {} });`);
  const basic = `Basic ${btoa("anyone:own")}`;
  for (const way of [{ "x-gitlab-token": "own" }, { authorization: "Bearer own" }, { authorization: basic }]) {
    const headers = { authorization: undefined, "content-type": "text/xml", "x-event": "Push Hook", ...way };
    const reply = await send({ query: "Action=Own", body: "<push/>", headers });
    expect(reply.json).toEqual({ "header:X-Event": "Push Hook", Result: "Success" });
    expect((await send({ query: "Action=Other", headers })).status).toBe(401);
  }
  const headers = { authorization: "Bearer own" };
  expect((await send({ query: "Action=Own", body: "Action=Other&callback=a.b", headers })).json).toHaveProperty(
    ["header:X-Event"],
    null,
  );
  expect((await send({ body: "Action=Other", headers })).status).toBe(401);
  expect((await fetch(`${url}actions.json`, { headers })).status).toBe(401);

  const listed = await (await fetch(`${url}actions.json?x`, { headers: { authorization: `Bearer ${TOKEN}` } })).json();
  expect(listed.Actions.map(({ name }) => name)).toEqual(["Own", "Other"]);
  expect(await (await fetch(`${url}?from=wiki`)).text()).toContain("<h1>Actions</h1>");
});

test.concurrent("a background action has the same queue and time limit", async () => {
  const { post, logLines } = await serveActions(
    "export const Slow = action({ background: true, queue: 0, timeout: 3, run: (_, { $ }) => $`sleep 600` });",
  );
  const statuses = await Promise.all([1, 2].map(async () => (await post("Action=Slow")).status));
  expect(statuses.sort()).toEqual([202, 429]);
  expect((await logLines(4))[3]).toMatch(/ 504 \d+ms background=true error="The action was stopped after 3 s"$/);
});

describe("names", () => {
  test.for([
    ["a path", "a.b.0.c", { a: { b: [{ c: "x" }] } }, "x"],
    ["a key with a dot", "a.b", { "a.b": "top", a: { b: "x" } }, "top"],
    ["an inner key with a dot", "labels.app.io/name", { labels: { "app.io/name": "x" } }, "x"],
    ["a list", "a.*.b", { a: [{ b: "x" }, { b: 2 }] }, ["x", 2]],
    ["lists in a list", "a.*.b.*", { a: [{ b: ["x"] }, { b: ["y", "z"] }] }, ["x", "y", "z"]],
    ["an empty list", "a.*", { a: [] }, []],
    ["one value for a list, as the page sends it", "a.*", { "a.*": "x" }, ["x"]],
  ])("%s", async ([, name, input, value]) => {
    expect(await checkVars({ [name]: { maxLength: 3 } }, input)).toEqual({ [name]: value });
  });

  test.for([
    ["one bad item", "a.*", { a: ["x", "long"] }, "at most 3"],
    ["an item that lacks the key", "a.*.b", { a: [{ b: "x" }, {}] }, "is required"],
    ["an item that is a list", "a.*.b", { a: [{ b: ["x"] }] }, "single value"],
    ["too many items", "a.*", { a: Array(1001).fill("x") }, "at most 1000 items"],
    ["what is only inherited", "a.constructor.name", { a: {} }, "is required"],
    ["a list's length", "a.length", { a: [] }, "is required"],
  ])("%s is refused", async ([, name, input, message]) => {
    await expect(checkVars({ [name]: { maxLength: 3 } }, input)).rejects.toThrow(message);
  });

  test("whatever the body, only checked text comes out", async () => {
    const { body } = fc.letrec((tie) => ({
      body: fc.dictionary(fc.constantFrom("a", "b", "*", "a.*", "a.*.b", "*.b"), tie("value")),
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom("ok", "bad", null, 1),
        fc.array(tie("value"), { maxLength: 2 }),
        tie("body"),
      ),
    }));
    const property = fc.asyncProperty(body, async (input) => {
      const vars = await checkVars({ "a.*.b": { oneOf: ["ok"] } }, input).catch((error) => error);
      if (vars instanceof Error) expect(vars.name).toBe("VarsError");
      else expect(vars["a.*.b"].filter((item) => item !== "ok")).toEqual([]);
    });
    await fc.assert(property);
  });
});

test("the docs' receiver and nginx block work with the real programs", SYSTEM, async (context) => {
  needs(context, "nginx", "prometheus-alertmanager");
  expect(PAGE).toContain(EXAMPLE);
  const { box, url, logLines } = await serveExample({ flags: ["--behind-proxy"] });
  const block = (language) => new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``).exec(PAGE)[1];
  const [proxyPort, alertPort] = [await freePort(), await freePort()];
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  const server = `server { listen 127.0.0.2:${proxyPort}; ${block("nginx").replace("http://127.0.0.1:8080/", url)} }`;
  box.write(
    "nginx.conf",
    `daemon off; master_process off; pid pid; events {} http { access_log off; ${temporary.join("")} ${server} }`,
  );
  box.startShell("exec nginx -p . -e stderr -c nginx.conf");
  const proxied = `http://127.0.0.2:${proxyPort}/hooks/`;
  await until(() =>
    fetch(proxied, { headers: { "x-forwarded-for": "192.0.2.9" } }).then(
      ({ ok }) => ok,
      () => false,
    ),
  );
  expect((await logLines(1))[0]).toMatch(/Z 127\.0\.0\.\d GET - 200/);

  box.write("alert-token", `${env.ALERT_TOKEN}\n`);
  const receivers = block("yaml").replace("http://127.0.0.1:8080/", proxied).replace("/etc/prometheus", box.dir);
  box.write("am.yml", `route: { receiver: toolshed, group_wait: 0s, group_by: [alertname] }\n${receivers}`);
  const flags = `--config.file am.yml --storage.path am --cluster.listen-address= --web.listen-address 127.0.0.1:${alertPort}`;
  box.startShell(`exec prometheus-alertmanager ${flags}`);
  const body = JSON.stringify([{ labels: { alertname: "DiskFull", instance: "web1:9100" } }]);
  const request = { method: "POST", body, headers: { "content-type": "application/json" } };
  await until(() =>
    fetch(`http://127.0.0.1:${alertPort}/api/v2/alerts`, request).then(
      ({ ok }) => ok,
      () => false,
    ),
  );
  await until(() => box.exists("logged") && box.read("logged") !== "");
  expect(box.read("logged")).toBe("--tag disk-full -- web1:9100\n");
});
