import { createServer } from "node:https";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { noise } from "../helpers/data.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";
import { ROOT, sandbox } from "../helpers/sandbox.ts";

const KEY = `${"0f".repeat(16)}-us11`;
const SIGNED = "/a//../b.tar.gz?Signature=a%2Fb+c%3d&x='1'";
const SAMPLE = ["mailchimp-batch", "--file", `${ROOT}/docs/samples/batch.tar.gz`];

const DECODED = [
  { status_code: 200, operation_id: "a", response: { name: "Zoë 日本 😀" } },
  {
    status_code: 400,
    operation_id: "=a",
    response: { title: "Invalid Resource", errors: [{ field: "x" }, { field: "y" }] },
  },
  { status_code: 204, operation_id: null, response: "" },
  { status_code: 200, operation_id: "a", response: null },
  { status_code: 502, operation_id: "b", response: "<html>" },
  ...Array.from({ length: 400 }, (_, n) => ({
    status_code: 200,
    operation_id: `${n}`,
    response: { hash: noise(300, n).toString("hex") },
  })),
];
const WHOLE = { code: 0, stdout: `${JSON.stringify(DECODED, null, 2)}\n` };
const encoded = (results) =>
  JSON.stringify(
    results.map((each) => ({
      ...each,
      response: each.response instanceof Object ? JSON.stringify(each.response) : each.response,
    })),
  );

const answer = (status, body, headers) => (_, response) =>
  response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));

/** The API and the storage host. Each answers from its queue of misbehaviours first. */
async function mailchimp() {
  const box = sandbox({
    "r/1.json": encoded(DECODED.slice(0, 3)),
    "r/2.json": "",
    "r/3.json": "[]",
    "r/._4.json": "\0\x05",
    "r/4.json": encoded(DECODED.slice(3)),
  });
  await box.shell("tar -C r --sort=name -czf archive .");
  const service = { box, archive: box.bytes("archive"), apiQueue: [], storageQueue: [], batch: {} };
  service.storage = await localServer((request, response) =>
    (service.storageQueue.shift() ?? (() => response.end(service.archive)))(request, response),
  );
  service.handle = (request, response) => {
    const batch = {
      id: "b1",
      status: "finished",
      total_operations: 405,
      response_body_url: service.storage.url + SIGNED,
      ...service.batch,
    };
    (service.apiQueue.shift() ?? answer(200, batch))(request, response);
  };
  service.api = await localServer(service.handle);
  service.run = (...args) =>
    box.run(["mailchimp-batch", "--api-url", `${service.api.url}/3.0`, ...args], { env: { MAILCHIMP_API_KEY: KEY } });
  return service;
}

test.concurrent("the recipe: every result decoded, the URL used as it is, and the key kept from storage", async () => {
  const { run, api, storage, storageQueue, box, archive } = await mailchimp();
  storageQueue.push(answer(307, "", { location: `${storage.url}${SIGNED}2` }));
  expect(await run("b1", "--save", "kept")).toEqual({ ...WHOLE, stderr: "2 of 405 operations failed\n" });
  expect(api.requests).toMatchObject([
    { method: "GET", url: "/3.0/batches/b1", headers: { authorization: `Basic ${btoa(`toolshed:${KEY}`)}` } },
  ]);
  expect(storage.requests.map(({ url, headers }) => ({ url, authorization: headers.authorization }))).toEqual([
    { url: SIGNED, authorization: undefined },
    { url: `${SIGNED}2`, authorization: undefined },
  ]);
  expect(box.bytes("kept").equals(archive)).toBe(true);
  expect(await box.run(["mailchimp-batch", "--file", "kept"])).toMatchObject(WHOLE);
  expect((await run("b1", "--save", "kept")).code).toBe(0);
  expect((await run("b1", "--save", "r/1.json")).code).toBe(2);
});

test.concurrent("--save is finished even if the reader of stdout stops early", async () => {
  const { api, box, archive } = await mailchimp();
  await box.shell(`toolshed mailchimp-batch b1 --api-url ${api.url} --save kept | head -1`, {
    env: { MAILCHIMP_API_KEY: KEY },
  });
  expect(box.bytes("kept").equals(archive)).toBe(true);
});

test.concurrent("--timeout also cuts a long Retry-After short", async () => {
  const { run, apiQueue } = await mailchimp();
  apiQueue.push(answer(429, "", { "retry-after": "600" }));
  expect(await run("b1", "--wait", "--timeout", "1ms")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("the time ran out"),
  });
});

test.concurrent("a redirect from the API to another host does not take the key along", async () => {
  const { run, apiQueue, storage, storageQueue } = await mailchimp();
  apiQueue.push(answer(302, "", { location: storage.url }));
  storageQueue.push(answer(401, ""));
  expect((await run("b1")).code).toBe(1);
  expect(storage.requests[0].headers.authorization).toBeUndefined();
});

test.concurrent("transient failures are retried, obeying Retry-After, and no result is printed twice", async () => {
  const { run, api, apiQueue, storage, storageQueue, archive } = await mailchimp();
  const dropAt = (start, end, status, headers) => (_, response) =>
    response
      .writeHead(status, { "content-length": archive.length - start, ...headers })
      .write(archive.subarray(start, end), () => setTimeout(() => response.destroy(), 200));
  apiQueue.push(answer(429, { title: "Too Many Requests" }, { "retry-after": "2" }), (request) =>
    request.socket.destroy(),
  );
  storageQueue.push(
    dropAt(0, 30_000, 200),
    answer(403, "<Error><Code>AccessDenied</Code><Message>Request has expired</Message></Error>"),
    dropAt(30_000, 60_000, 206, { "content-range": `bytes 30000-${archive.length - 1}/${archive.length}` }),
    answer(503, "<html><title>Slow down</title></html>"),
  );
  expect(await run("b1")).toMatchObject({
    ...WHOLE,
    stderr: expect.stringContaining("HTTP 503 (Slow down); trying again"),
  });
  expect(api.requests[1].at - api.requests[0].at).toBeGreaterThan(1990);
  expect(api.requests).toHaveLength(4);
  expect(storage.requests.map(({ headers }) => headers.range)).toEqual([
    undefined,
    "bytes=30000-",
    "bytes=30000-",
    "bytes=60000-",
    "bytes=60000-",
  ]);
});

test.concurrent("only the status tells that a batch is finished", async () => {
  const { run, apiQueue, batch } = await mailchimp();
  const pending = { status: "pending", total_operations: 0, finished_operations: 0, errored_operations: 0 };
  apiQueue.push(answer(200, pending), answer(200, pending));
  expect(await run("b1")).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("batch b1 is pending, with 0 of 0"),
  });
  expect(await run("b1", "--wait")).toMatchObject(WHOLE);
  batch.status = "finalizing";
  expect(await run("b1", "--wait", "--timeout", "1s")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("after 1s, batch b1 is finalizing"),
  });
});

test.concurrent("a batch with no operations is an empty array", async () => {
  const { run, batch } = await mailchimp();
  Object.assign(batch, { response_body_url: "", total_operations: 0 });
  expect(await run("b1")).toMatchObject({ code: 0, stdout: "[]\n" });
});

test.concurrent.for(["no URL", "an empty archive"])(
  "promised results with %s are an error, and write no file",
  async (fault) => {
    const service = await mailchimp();
    const { run, box, batch } = service;
    box.write("request", '{"operations":[{"method":"POST","path":"/x"}]}');
    await box.shell("tar -czf empty r/3.json");
    service.archive = box.bytes("empty");
    if (fault === "no URL") batch.response_body_url = "";
    expect(await run("b1", "--request", "request", "--retry-file", "retry", "--save", "kept")).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("promised 405 results, but there are none"),
    });
    expect(box.exists("retry")).toBe(false);
    expect(box.exists("kept")).toBe(false);
  },
);

test.concurrent("counts that differ from the status are warned of", async () => {
  const { run, batch } = await mailchimp();
  Object.assign(batch, { total_operations: 406, errored_operations: 3 });
  const { code, stderr } = await run("b1");
  expect(code).toBe(0);
  expect(stderr).toContain("promised 406 results, but there are only 405");
  expect(stderr).toContain("the status counts 3 failures, but the results have 2");
});

test.concurrent("a cut-off archive is an error, its array stays open, and it is not saved", async () => {
  const service = await mailchimp();
  service.archive = service.archive.subarray(0, -4);
  const { code, stdout, stderr } = await service.run("b1", "--save", "kept");
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining("the gzip data is cut off") });
  expect(() => JSON.parse(stdout)).toThrow();
  expect((await service.box.shell("ls -A")).stdout).toBe("archive\nr\n");
});

test.concurrent.for([
  [
    "an unknown batch",
    answer(404, { title: "Resource Not Found" }),
    /HTTP 404 \(Resource Not Found\)\n.*about a week\n$/,
  ],
  [
    "a wrong key",
    answer(401, { title: "API Key Invalid", detail: `${KEY}\x1b[2J` }),
    /API Key Invalid: \[the key\]\\x1b\[2J\)\nCheck the API key\n$/,
  ],
  [
    "a refused field",
    answer(400, { title: "Bad", errors: [{ field: "count", message: "is odd" }] }),
    /Bad: count is odd/,
  ],
  ["a login page", answer(200, "<html><title>Sign in</title>"), /not from the Mailchimp API: HTTP 200 \(Sign in\)/],
  ["a long Retry-After", answer(429, "", { "retry-after": "86400" }), /Try again in 1d 00h/],
])("an error from the API is explained: %s", async ([, reply, message]) => {
  const { run, apiQueue } = await mailchimp();
  apiQueue.push(reply);
  expect(await run("b1", "--debug").then(({ stderr }) => (apiQueue.push(reply), stderr))).not.toContain(KEY);
  expect(await run("b1")).toEqual({ code: 1, stdout: "", stderr: expect.stringMatching(message) });
});

test.concurrent("--list reads every page", async () => {
  const all = Array.from({ length: 2001 }, (_, n) => ({ id: `b${n}`, status: "started" }));
  const { run, apiQueue, api } = await mailchimp();
  for (const offset of [0, 1000, 2000])
    apiQueue.push(answer(200, { batches: all.slice(offset, offset + 1000), total_items: 2001 }));
  expect(JSON.parse((await run("--list", "--json")).stdout)).toEqual(all);
  expect(api.requests.at(-1).url).toBe("/3.0/batches?count=1000&offset=2000");
});

test.concurrent("--list is a table even in a pipe, and no format shows the signed URL", async () => {
  const { run, apiQueue } = await mailchimp();
  const batch = {
    id: "0123456789",
    status: "started",
    total_operations: 1200,
    finished_operations: 7,
    errored_operations: 0,
    submitted_at: "2025-12-01",
    completed_at: "",
  };
  async function list(...args) {
    apiQueue.push(answer(200, { batches: [{ ...batch, response_body_url: SIGNED }], total_items: 1 }));
    return (await run("--list", ...args)).stdout;
  }
  expect(await list()).toBe(`id          status   operations  done  failed  submitted   completed
0123456789  started       1,200     7       0  2025-12-01
`);
  expect(await list("--json")).toBe(`${JSON.stringify([batch], null, 2)}\n`);
  expect(await list("--format", "ndjson")).toBe(`${JSON.stringify(batch)}\n`);
  expect(await list("--format", "csv")).toBe(`${Object.keys(batch)}\n${Object.values(batch)}\n`);
});

test.concurrent(
  "HTTPS_PROXY and NO_PROXY are obeyed, with a key from a file that Windows saved",
  SYSTEM,
  async (context) => {
    needs(context, "openssl");
    const { box, handle } = await mailchimp();
    await box.shell(
      "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout tls -out cert",
    );
    box.write("key", Buffer.from(`\ufeff${KEY}\r\n\r\n`, "utf16le"));
    const { port } = await localServer(handle, (listener) =>
      createServer({ key: box.read("tls"), cert: box.read("cert") }, listener),
    );
    const [proxy, tunnels] = [await localServer(() => {}), []];
    proxy.server.on("connect", ({ url }, socket) => {
      tunnels.push(url);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket
        .on("error", () => {})
        .pipe(connect(port, "127.0.0.1").on("error", () => {}))
        .pipe(socket);
    });
    for (const NO_PROXY of ["", "localhost"]) {
      const env = { NODE_EXTRA_CA_CERTS: "cert", HTTPS_PROXY: proxy.url, NO_PROXY };
      expect(
        await box.run(["mailchimp-batch", "b1", "--key-file", "key", "--api-url", `https://localhost:${port}`], {
          env,
        }),
      ).toMatchObject(WHOLE);
      expect(tunnels).toEqual([`localhost:${port}`]);
    }
  },
);

test.concurrent("--errors as CSV and ndjson, and the summary", async () => {
  const { box } = await mailchimp();
  const read = async (...args) =>
    (await box.run(["mailchimp-batch", "--file", "-", ...args], { input: encoded(DECODED) })).stdout;
  expect(await read("--errors", "--format", "ndjson")).toBe(
    `${JSON.stringify(DECODED[1])}\n${JSON.stringify(DECODED[4])}\n`,
  );
  expect(await read("--errors", "--format", "csv")).toBe(`operation_id,status_code,title,detail,fields,response
'=a,400,Invalid Resource,,x y,"{""title"":""Invalid Resource"",""errors"":[{""field"":""x""},{""field"":""y""}]}"
b,502,,,,<html>
`);
  expect(JSON.parse(await read("--summary", "--json"))).toMatchObject({
    statuses: { 200: 402, 204: 1, 400: 1, 502: 1 },
    failures: [{ field: "x", count: 1, operationIds: ["=a"] }, { field: "y" }, { title: "HTTP 502" }],
  });
  expect((await box.run([...SAMPLE, "--summary"])).stdout).toContain(
    "Member Exists: 2 operations\n  billing@example.org is already on the list.\n  ids: add-2, add-5\n",
  );
});

test.concurrent("--retry-file holds only what surely failed", async () => {
  const operation = (operation_id, path = "/x") => ({ method: "POST", path, operation_id });
  const results = [
    ["ok", 200],
    ["bad", 400],
    ["both", 400],
    ["both", 429],
    ["mixed", 200],
    ["mixed", 400],
    ["stranger", 400],
  ];
  const box = sandbox({
    results: JSON.stringify(
      results.map(([operation_id, status_code]) => ({ status_code, operation_id, response: "" })),
    ),
    request: JSON.stringify({ operations: results.slice(0, -1).map(([id], n) => operation(id, `/${n}`)) }, null, 2),
  });
  const run = (retry) =>
    box.run(["mailchimp-batch", "--file", "results", "--request", "request", "--retry-file", retry]);
  for (let again = 0; again < 2; again++)
    expect(await run("retry")).toMatchObject({ code: 1, stderr: expect.stringContaining("left out 2 failures") });
  expect(JSON.parse(box.read("retry"))).toEqual({
    operations: [operation("bad", "/1"), operation("both", "/2"), operation("both", "/3")],
  });
  for (const precious of ["request", "results"]) expect((await run(precious)).code).toBe(2);
});

test.concurrent.for([
  [[], "give one batch id"],
  [["b1"], "no API key"],
  [["--file", "gone"], "no such file"],
  [["--file", "x", "--retry-file", "y"], "go together"],
  [["--file", "x", "--request", "y"], "go together"],
  [["b1", "b2"], "give one batch id"],
  [["b1", "--file", "x"], "give one batch id"],
  [["--list", "--file", "x"], "--list contradicts --file"],
  [["--list", "--summary"], "--list contradicts --summary"],
  [["--file", "x", "--file", "y"], "--file was given 2 times"],
  [["b1", "--key-file", "x", "--key-file", "y"], "--key-file was given 2 times"],
  [["--file", "x", "--retry-file", "r", "--request", "y", "--request", "z"], "--request was given 2 times"],
])("%j is a usage error", async ([args, message]) => {
  expect(await sandbox().run(["mailchimp-batch", ...args])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
