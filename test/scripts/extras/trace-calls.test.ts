import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { describe, expect, onTestFinished, test } from "vitest";
import { needs, SYSTEM } from "../../helpers/needs.ts";
import { ROOT, sandbox, until } from "../../helpers/sandbox.ts";

async function listen(server) {
  server.on("request", ({ url }, response) => {
    if (url === "/moved") response.writeHead(302, { location: "/here" });
    response.end("ok");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** `HOST` in a file stands for a server of the test's own. */
async function setUp(files) {
  const host = await listen(createServer());
  const box = sandbox();
  for (const [name, lines] of Object.entries(files)) box.write(name, lines.join("\n").replaceAll("HOST", host));
  const entries = () => box.read("log").split("\n").filter(Boolean).map(JSON.parse);
  return {
    box,
    host,
    entries,
    trace: (command, options) => box.shell(`toolshed trace-calls --log log -- ${command}`, options),
    calls: () =>
      entries().map(({ file, line, url }) => `${file.slice(box.dir.length + 1)}:${line} ${url.replace(host, "HOST")}`),
  };
}

const SECRET_URLS = {
  "http://ann:hunter2@HOST/a": "http://HOST/a",
  "http://ann:hun@ter2@HOST/a": "http://HOST/a",
  "http://HOST/a?page=2&api_key=hunter2&Access_Token=hunter2": "http://HOST/a?page=2&api_key=***&Access_Token=***",
  "http://HOST/@ann?to=a@b#hunter2": "http://HOST/@ann?to=a@b",
};

describe("Node", () => {
  test("logs http and fetch in both kinds of module, in child processes, and through packages", async () => {
    const { trace, calls } = await setUp({
      "main (1).mjs": [
        'import { get } from "node:http"; import { execSync } from "node:child_process"; import client from "client";',
        'await new Promise((done) => get("http://HOST/get", (response) => done(response.resume())));',
        'await fetch(new Request("http://HOST/moved")); await fetch("data:,x");',
        'await client("http://HOST/package");',
        'execSync("node child.cjs");',
      ],
      "node_modules/client/index.js": ["module.exports = async (url) => { await null; await fetch(url); };"],
      "node_modules/timer/index.js": ['setTimeout(() => fetch("http://HOST/timer"), 1);'],
      "child.cjs": ['require("timer");', 'require("http").request("http://HOST/child", { agent: false }).end();'],
    });
    expect((await trace("node 'main (1).mjs'")).code).toBe(0);
    expect(calls()).toEqual([
      "main (1).mjs:2 http://HOST/get",
      "main (1).mjs:3 http://HOST/moved",
      "main (1).mjs:3 http://HOST/here",
      "main (1).mjs:4 http://HOST/package",
      "child.cjs:2 http://HOST/child",
      "node_modules/timer/index.js:1 http://HOST/timer",
    ]);
  });

  test("logs https", SYSTEM, async (context) => {
    needs(context, "openssl");
    const { box, trace, calls } = await setUp({
      "a.js": ['require("https").get(process.argv[2], (r) => r.resume());'],
    });
    await box.shell(
      "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=a -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert",
    );
    const host = await listen(createTlsServer({ key: box.read("key"), cert: box.read("cert") }));
    expect((await trace(`node a.js https://${host}/a`, { env: { NODE_EXTRA_CA_CERTS: "cert" } })).code).toBe(0);
    expect(calls()).toEqual([`a.js:1 https://${host}/a`]);
  });

  test("leaves credentials out", async () => {
    const lines = Object.keys(SECRET_URLS).map((url) => `require("http").get("${url}", (r) => r.resume());`);
    const { trace, entries, host } = await setUp({ "a.js": lines });
    await trace("node a.js");
    expect(entries().map(({ url }) => url.replace(host, "HOST"))).toEqual(Object.values(SECRET_URLS));
  });

  test("keeps NODE_OPTIONS", async () => {
    const { box } = await setUp({ "first.cjs": ['globalThis.word = "kept";'] });
    const { stdout } = await box.shell("toolshed trace-calls -- env node -p word", {
      env: { NODE_OPTIONS: "-r ./first.cjs" },
    });
    expect(stdout).toBe("kept\n");
  });

  test("names the line of a TypeScript source, and runs from its own source", async () => {
    const { box, calls } = await setUp({ "a.ts": ["type Unused = 1;", "", 'void fetch("http://HOST/a");'] });
    const tsx = `${ROOT}/node_modules/.bin/tsx`;
    await box.shell(
      `${tsx} --tsconfig ${ROOT}/tsconfig.json ${ROOT}/scripts/extras/trace-calls.ts --log log -- ${tsx} a.ts`,
    );
    expect(calls()).toEqual(["a.ts:3 http://HOST/a"]);
  });

  test("without --log it shows the top callers, and leaves no file", async () => {
    const { box, host } = await setUp({
      "a.mjs": ['await fetch("http://HOST/once");', 'for (const n of [1, 2, 3]) await fetch("http://HOST/" + n);'],
      "tmp dir/": [],
    });
    expect(await box.shell("toolshed trace-calls -- node a.mjs", { env: { TMPDIR: box.path("tmp dir") } })).toEqual({
      code: 0,
      stdout: "",
      stderr: `4 requests from 2 callers in Node or PHP\n      3  ./a.mjs:2  http://${host}/3\n      1  ./a.mjs:1  http://${host}/once\n`,
    });
    expect(readdirSync(box.path("tmp dir"))).toEqual([]);
  });
});

test("callers behind one wrapper are told apart, each with its commonest URL, in --summary too", async () => {
  const { box, host, trace } = await setUp({
    "client.mjs": ["export const get = (path) => fetch(`http://HOST/${path}`);"],
    "a.mjs": [
      'import { get } from "./client.mjs";',
      'for (const path of ["x", "x", "y"]) await get(path);',
      'await get("z");',
    ],
  });
  const { stderr } = await trace("node a.mjs");
  expect(stderr).toContain(`3  ./a.mjs:2  http://${host}/x\n           at ./client.mjs:1\n`);
  expect(stderr).toContain(`1  ./a.mjs:3  http://${host}/z\n`);
  expect(await box.run(["trace-calls", "--summary", "log"])).toEqual({ code: 0, stdout: stderr, stderr: "" });
});

test("--summary reads PHP's error log, with entries that have no stack, and refuses any other file", async () => {
  const entry = '{"time":"2026-01-01T00:00:00.000Z","pid":1,"url":"http://a/","file":"/a.php","line":2}';
  const box = sandbox({ log: `[01-Jan-2026] ${entry}\r\nPHP Warning: {}\n${entry.slice(0, 50)}`, notes: "mine\n" });
  expect(await box.run(["trace-calls", "--summary", "log"])).toEqual({
    code: 0,
    stdout: "1 request from 1 caller in Node or PHP\n      1  /a.php:2  http://a/\n",
    stderr: "trace-calls: skipped 2 lines with no request\n",
  });
  expect((await box.run(["trace-calls", "--summary", "notes"])).code).toBe(1);
});

describe("PHP", () => {
  test("logs the frames behind a wrapper", SYSTEM, async (context) => {
    needs(context, "php");
    const { box, trace, entries } = await setUp({
      "a.php": ["<?php function get() { file('http://HOST/'); }", "get();"],
    });
    await trace("php a.php");
    expect(entries()).toMatchObject([{ stack: [box.path("a.php:1"), box.path("a.php:2")] }]);
  });

  test("logs streams and curl but not local files, and exit still works", SYSTEM, async (context) => {
    needs(context, "php");
    const { trace, calls } = await setUp({
      "a.php": [
        "<?php namespace App; require 'vendor/client.php';",
        "echo file_get_contents('http://HOST/contents'); file_get_contents(__FILE__); fopen('php://memory', 'r');",
        "fopen(mode: 'r', filename: 'http://HOST/open');",
        "$curl = curl_init('http://HOST/curl'); curl_exec($curl);",
        "curl_setopt($curl, CURLOPT_URL, 'ann:hunter2@HOST/again'); curl_exec($curl);",
        "get('http://HOST/package');",
        "curl_multi_add_handle(curl_multi_init(), curl_init('http://HOST/multi'));",
        "exit(7); echo 'too far';",
      ],
      "vendor/client.php": ["<?php function get($url) { file($url); }"],
    });
    expect(await trace("php a.php")).toMatchObject({ code: 7, stdout: "okokok" });
    expect(calls()).toEqual([
      "a.php:2 http://HOST/contents",
      "a.php:3 http://HOST/open",
      "a.php:4 http://HOST/curl",
      "a.php:5 http://HOST/again",
      "a.php:6 http://HOST/package",
      "a.php:7 http://HOST/multi",
    ]);
  });

  test("leaves credentials out, even of a URL that PHP refuses", SYSTEM, async (context) => {
    needs(context, "php");
    const urls = { ...SECRET_URLS, "http://ann:hun/ter2@HOST/a": "http://HOST/a" };
    const { trace, entries, host } = await setUp({
      "a.php": ["<?php", ...Object.keys(urls).map((url) => `@file('${url}');`)],
    });
    await trace("php a.php");
    expect(entries().map(({ url }) => url.replace(host, "HOST"))).toEqual(Object.values(urls));
  });

  test("keeps php.ini, PHP_INI_SCAN_DIR and an earlier auto_prepend_file", SYSTEM, async (context) => {
    needs(context, "php");
    const { trace, calls } = await setUp({
      "php.ini": ["auto_prepend_file=first.php"],
      "more/a.ini": ["precision=3"],
      "first.php": ["<?php $word = 'kept';"],
      "a.php": ["<?php echo $word, M_PI; file('http://HOST/a');"],
    });
    expect((await trace("php -c php.ini a.php", { env: { PHP_INI_SCAN_DIR: ":more" } })).stdout).toBe("kept3.14");
    expect(calls()).toEqual(["a.php:1 http://HOST/a"]);
  });

  test("says that uopz is missing, and counts nothing", SYSTEM, async (context) => {
    needs(context, "php");
    const { trace } = await setUp({ "a.php": ["<?php echo 'ran';"] });
    expect(await trace("php a.php", { env: { PHP_INI_SCAN_DIR: "" } })).toEqual({
      code: 0,
      stdout: "ran",
      stderr: expect.stringMatching(/^trace-calls: PHP was not traced.*php-uopz\)\n$/),
    });
  });

  test("--print-php traces each page that a web server runs", SYSTEM, async (context) => {
    needs(context, "php");
    const { box, calls } = await setUp({
      "index.php": ["<?php echo file_get_contents('http://HOST/a'); exit; echo 1;"],
    });
    await box.shell("toolshed trace-calls --print-php --log log > trace.php");
    const server = box.startShell("exec php -d auto_prepend_file=trace.php -S 127.0.0.1:0");
    await until(() => server.soFar("stderr").includes("started"));
    const [url] = /http:[^)]+/.exec(server.soFar("stderr"));
    expect(await (await fetch(url)).text()).toBe("ok");
    expect(await (await fetch(url)).text()).toBe("ok");
    expect(calls()).toEqual(["index.php:1 http://HOST/a", "index.php:1 http://HOST/a"]);
  });
});

describe("the command", () => {
  const WAITS = `let n = 0; for (const s of ["SIGINT", "SIGTERM"]) process.on(s, () => { n++; setTimeout(() => process.exit(40 + n), 300); }); console.log("ready"); setTimeout(() => {}, 30000);`;

  test("keeps its input, arguments, output and exit code, and is not said to make no calls", async () => {
    const words = [
      "trace-calls",
      "--",
      "sh",
      "-c",
      'cat; echo "$@"; echo err >&2; exit 9',
      "sh",
      "007",
      "--help",
      "$x",
    ];
    expect(await sandbox().run(words, { input: "caf\udce9\n" })).toEqual({
      code: 9,
      stdout: "caf\udce9\n007 --help $x\n",
      stderr: "err\ntrace-calls: nothing was traced, since no Node program or PHP file loaded the hook\n",
    });
  });

  test.for([
    ["TERM", "SIGTERM"],
    ["KILL", "SIGKILL"],
    ["PIPE", 141],
  ])("ended by SIG%s, it ends trace-calls as %s", async ([signal, ending]) => {
    expect((await sandbox().run(["trace-calls", "--", "sh", "-c", `kill -${signal} $$`])).code).toBe(ending);
  });

  test.for(["SIGINT", "SIGTERM"])("gets %s, and chooses the exit code", async (signal) => {
    const running = sandbox().start(["trace-calls", "--", "node", "-e", WAITS]);
    await until(() => running.soFar("stdout"));
    running.child.kill(signal);
    expect(await running.done).toMatchObject({ code: 41, stderr: expect.stringMatching(/^0 requests/) });
  });

  test("gets a terminal's Ctrl-C once", async (context) => {
    needs(context, "script");
    const running = sandbox({ "a.js": WAITS }).terminal("exec toolshed trace-calls -- node a.js");
    await until(() => running.soFar("stdout").includes("ready"));
    running.child.stdin.write("\x03");
    expect((await running.done).code).toBe(41);
  });

  test.for([
    ["", "name a command"],
    ["-- ./gone", 'cannot run "./gone"'],
    ["--log gone/log -- echo ran", "cannot write"],
    ["--log . -- echo ran", "directory"],
    ["--log notes -- echo ran", "is not a log of requests"],
  ])("is not run by: trace-calls %s", async ([words, message]) => {
    const box = sandbox({ notes: "mine" });
    expect(await box.shell(`toolshed trace-calls ${words}`)).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect(box.read("notes")).toBe("mine");
  });
});
