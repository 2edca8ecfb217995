import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { needs, SYSTEM } from "../../helpers/needs.ts";
import { ROOT, sandbox } from "../../helpers/sandbox.ts";
import { sharedMariadb } from "../../helpers/shared-mariadb.ts";

/** Bundles main.ts, removes the sources, and runs the bundle where Node can find nothing else. */
async function runBundled(box, { setUp = "true", env = "" } = {}) {
  expect(await box.shell("toolshed bundle src/main.ts -o main && rm -r src")).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
  expect(box.read("main")).not.toContain(`"${ROOT}`);
  return box.shell(`${setUp} && env -i HOME="$HOME" PATH="$PATH" ${env} ./main`);
}

test.for(["commonjs", "module"])("a bundle has the script's imports, and runs in a %s package", async (type) => {
  const box = sandbox({
    "package.json": JSON.stringify({ type }),
    "src/node_modules/pad/index.js": 'module.exports = (text) => require("util").format("[%s]", text)',
    "src/node_modules/pad/package.json": "{}",
    "src/level.ts": "export enum Level { High = 7 }",
    "src/plugins/a.ts": "export default 'plugin'",
    "src/main.ts": `\ufeff#!/usr/bin/env -S toolshed run
      import pad from "pad";
      import { $ } from "zx";
      import { print } from "toolshed/script";
      import { Level } from "./level.js";
      const name = (await $\`echo a\`).stdout.trim();
      print(pad(Level.High), (await import(\`./plugins/\${name}.ts\`)).default);`,
  });
  expect(await runBundled(box)).toEqual({ code: 0, stdout: "[7] plugin\n", stderr: "" });
});

const EVERY_TOPIC = `
  import * as fs from "node:fs";
  import { createServer } from "node:http";
  import * as t from "toolshed";
  import { callAction } from "toolshed/client";
  import { script } from "toolshed/script";
  import { checkVars } from "toolshed/serve";
  const all = async (items) => { const list = []; for await (const item of items) list.push(item); return list; };
  script({ summary: "All.", async run(_, { print, report }) {
    const files = await t.findFiles("data", { name: "[a-z]*" });
    const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
    await new Promise((listening) => server.on("listening", listening));
    const url = "http://127.0.0.1:" + server.address().port;
    const mask = await t.maskFromImage(fs.readFileSync("ring.bmp"));
    await t.updateChecksumList("sums", "data");
    await print({
      hashed: (await all(t.hashFiles(files))).length,
      unchanged: (await t.updateChecksumList("sums", "data")).findings.length === 0,
      counted: (await t.countFiles("data", { size: "disk" })).total.files,
      found: (await all(t.searchFiles("a.env", "A="))).length,
      diff: (await all(t.replaceInFiles(["a.env"], [["1", "2"]], { dryRun: true })))[0].diff.includes("+A=2"),
      set: (await t.setVariable("a.env", { name: "A", value: "b c" })).changed,
      stories: (await t.readCatalogue("author.html")).stories.length > 0,
      results: (await all(t.readBatchResults("batch.tar.gz"))).flat().length,
      width: (await t.maskFromImage(await t.renderMask(t.decodeMask(t.encodeMask(mask))))).width > 0,
      synced: (await all(t.syncMtimes("data/1", "data/2", { dryRun: true }))).length > 0,
      probe: (await all(t.watchTargets([url], { count: 1 })))[0].status,
      stopped: (await t.stopProcesses(await t.findProcesses(process.env.SLEEPER, { full: true }))).length,
      purged: (await all(t.carryOutPurge(await t.planPurge("data")))).at(-1).files,
      checked: (await checkVars({ n: { intRange: [1, 2] } }, { n: "2" })).n,
      called: typeof (await callAction("Go", {}, { url })).outcome,
    });
    await report([{ name: "日本" }], { format: "csv" });
    await report([{ name: "日本" }], { format: "table", header: false });
  } });`;

test("each topic of the library works in a bundle, workers included", async () => {
  const box = sandbox({ "src/main.ts": EVERY_TOPIC, "a.env": "A=1\n" });
  cpSync(`${ROOT}/docs/samples`, box.dir, { recursive: true });
  const setUp = `mkdir -p data/{1..8} && for d in data/*; do seq 800 | split -l 1 -a 3 - $d/; done
    (exec -a sleeper-$$ sleep 600 > /dev/null 2>&1 &)`;
  const { stdout, stderr } = await runBundled(box, { setUp, env: "SLEEPER=sleeper-$$" });
  expect(stderr).toBe("");
  const [json, rows] = stdout.split(/(?<=^}\n)/m);
  expect(JSON.parse(json)).toEqual({
    ...{ hashed: 6400, unchanged: true, counted: 6400, found: 1, diff: true, set: true, stories: true, results: 6 },
    ...{ width: true, synced: true, probe: "ok", stopped: 1, purged: 6400, checked: "2", called: "string" },
  });
  expect(rows).toBe("name\n日本\n日本\n");
  expect((await box.shell("./main --verson")).stderr).toContain("Did you mean --version?");
});

const database = sharedMariadb("CREATE DATABASE shop; CREATE TABLE shop.orders AS SELECT 42 AS item");

test("MySQL and ping work in a bundle", SYSTEM, async (context) => {
  needs(context, "ping");
  const { socket } = await database(context);
  const box = sandbox({
    "src/main.ts": `import { copyDatabase, query, watchTargets } from "toolshed";
      const { ok } = await copyDatabase(process.env.DATABASE_URL, process.env.DATABASE_URL.replace("shop", "copy"));
      console.log(ok, (await query("SELECT item FROM copy.orders")).next());
      for await (const { status } of watchTargets(["localhost"], { count: 1 })) console.log(status);`,
  });
  const env = `DATABASE_URL='mysql://root@localhost/shop?socket=${socket}'`;
  expect(await runBundled(box, { env })).toEqual({ code: 0, stdout: "true 42\nok\n", stderr: "" });
});

test("the built library loads a file later only in the ways that the bundler knows", () => {
  const files = readdirSync(`${ROOT}/dist`).filter((name) => /^(mod|script|serve|shared-.*)\.js$/.test(name));
  const code = files.map((name) => readFileSync(`${ROOT}/dist/${name}`, "utf8")).join("");
  const known = /createRequire\d*\(import\.meta\.url\)\("|new URL\("[\w-]+-worker\.ts", import\.meta\.url\)/g;
  const others = code.replace(known, "").match(/(createRequire\d*|new URL)\(.*import\.meta\.url.*/g) ?? [];
  // yargs makes one, for the config files that we never let it read. A help does without the package's directory.
  expect(others).toEqual(
    others.map(() =>
      expect.stringMatching(
        /^createRequire\d*\(import\.meta\.url\)( : void 0|\.resolve\("toolshed\/package.json"\)\))?;$/,
      ),
    ),
  );
});

test.for([
  ["a computed import", "await import(process.argv[2]!)", /main\.ts:1:7: .*\nA bundle can hold only/],
  [
    "createRequire",
    "import { createRequire as r } from 'node:module'; r(import.meta.url)('a')",
    /it uses createRequire/,
  ],
  ["a package that reads its folder", "import 'reader'", /"node_modules\/reader\/index.js": it uses __dirname/],
  ["a native addon", "import 'addon'", /a\.node/],
  ["a missing package", "import 'left-pad'", /"left-pad"\nOnly toolshed/],
  ["a missing export", "import { flags } from 'toolshed/script'; flags.x", /for import "flags"/],
  ["an npm: import", "import 'npm:left-pad'", /\nRun `npm install left-pad`/],
  ["a $ that is not imported", "await $`date`", /\nAdd this line at the top: import { \$ }/],
])("%s is refused", async ([, source, message]) => {
  const box = sandbox({
    "main.ts": source,
    "node_modules/reader/index.js": 'require("fs").readdirSync(__dirname)',
    "node_modules/addon/index.js": 'require("./a.node")',
    "node_modules/addon/a.node": "",
  });
  expect(await box.run(["bundle", "main.ts"])).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(box.exists("main")).toBe(false);
});

test("it replaces an older bundle, but nothing else", async () => {
  const box = sandbox({ "a.ts": "console.log(import.meta.filename)", plain: "console.log(1)", notes: "mine" });
  const codeOf = async (words) => (await box.shell(`toolshed bundle ${words}`)).code;
  expect((await box.run(["bundle", "a.ts"])).stderr).toContain("is the bundle's own path");
  expect(await codeOf("a.ts")).toBe(0);
  expect(await codeOf("a.ts -o notes")).toBe(2);
  expect(box.read("notes")).toBe("mine");
  expect(await codeOf("plain --force")).toBe(2);
  expect(box.read("plain")).toBe("console.log(1)");
  expect(statSync(box.path("a")).mode & 0o100).toBe(0o100);
  expect((await box.shell("./a")).stdout).toBe(`${box.path("a")}\n`);
});
