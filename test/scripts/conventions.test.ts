// Holds every tool to docs/conventions.md.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { ROOT, sandbox, TOOLSHED, until } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";
import { TOOLS } from "../helpers/tools.ts";

const SAMPLES = `${ROOT}/docs/samples`;
/** Other people's text: it would retitle a terminal. */
const ODD = "\x1b]0;odd\x07";

/**
 * `works`, where there is one, does the main job with results on stdout, `json` says whether it also takes --json, `cannotStart` is
 * exit 2, and `waits` goes on until a signal comes.
 */
const TABLE = {
  md5list: { works: "-r t", json: true, cannotStart: "--check gone", waits: "" },
  "ping-monitor": { works: "report ping.log", json: true, cannotStart: "report gone", waits: "tcp://127.0.0.1:1" },
  filecount: { works: "t", json: true, cannotStart: "gone" },
  eval: { works: `'findFiles("t")'`, json: true, cannotStart: "'1 +'", waits: "lines" },
  "mailchimp-batch": {
    works: "--file batch.json --summary",
    json: true,
    cannotStart: "--file gone",
    waits: "--file -",
  },
  fictionpress: { works: "author.html --format titles", json: true, cannotStart: "gone", waits: "-" },
  mask: { works: `info ${ROOT}/test/fixtures/mask/ring.msk`, json: true, cannotStart: "info gone", waits: "info -" },
  replace: { works: "A B t --dry-run", cannotStart: "'' x t", waits: "a b" },
  "replace-var": { works: "A 2 t/*/f --dry-run", cannotStart: "A 2 gone", waits: "A - t/*/f" },
  "sync-mtimes": { works: "t m --dry-run", json: true, cannotStart: "t gone" },
  purge: { works: "t --dry-run", json: true, cannotStart: "gone" },
  "kill-matching": { works: '"$MARKER" --full --dry-run', json: true, cannotStart: "'' --dry-run" },
  "mysql-copy": { works: '"$DATABASE_URL" "$DATABASE_URL"2 --dry-run', json: true, cannotStart: "a b", database: true },
  sql: {
    works: "'SELECT * FROM t'",
    json: true,
    cannotStart: "'DO 1' --url mysql://127.0.0.1:1",
    waits: "'DO SLEEP(60)'",
    database: true,
  },
  serve: { cannotStart: "gone", waits: "actions.ts --listen 0" },
};

const mariadb = sharedMariadb(
  `CREATE DATABASE d; CREATE TABLE d.t AS SELECT '${ODD}' a; CREATE TABLE d.\`${ODD}\` (a INT)`,
);

/** Without `context`, no database is started. */
async function setUp(tool, context) {
  const box = sandbox({
    [`t/${ODD}/f`]: `A=1 # ${ODD}\n`,
    [`m/${ODD}/f`]: `A=1 # ${ODD}\n`,
    "actions.ts": 'import { action } from "toolshed/serve"; export const Go = action({ run() {} });',
    "ping.log": `1766000000 ${ODD} ok time=1ms\n`,
    "batch.json": JSON.stringify([{ status_code: 400, operation_id: ODD, response: JSON.stringify({ title: ODD }) }]),
    "author.html": readFileSync(`${SAMPLES}/author.html`, "utf8").replaceAll("Lamp Room", ODD),
  });
  await box.shell("touch -d @1000 m/*/f");
  const env = {
    MARKER: randomUUID(),
    TOOLSHED_TOKEN: "token",
    ...(TABLE[tool].database && context && { DATABASE_URL: (await mariadb(context)).url("d") }),
  };
  if (tool === "kill-matching") {
    const sleeper = box.startShell(`exec -a "$MARKER${ODD}" sleep 60`, { env });
    await until(() => readFileSync(`/proc/${sleeper.child.pid}/cmdline`, "utf8").startsWith(env.MARKER));
  }
  return { box, env, command: (words) => `${process.execPath} ${TOOLSHED} ${tool} ${words}` };
}

test("the table has every tool", () => {
  expect(Object.keys(TABLE).sort()).toEqual(TOOLS.toSorted());
});

describe.concurrent.for(Object.keys(TABLE))("%s", (tool) => {
  const { works, json, cannotStart, waits, database } = TABLE[tool];
  const options = database ? SYSTEM : {};

  test("--help fits a screen and has examples and its page, and loads no other package", async () => {
    const box = sandbox({
      "spy.cjs":
        'process.on("exit", () => Object.keys(require.cache).forEach((path) => /node_modules|dist.packages/.test(path) && console.error(path)))',
    });
    const { code, stdout, stderr } = await box.shell(`node --require ./spy.cjs ${TOOLSHED} ${tool} --help`);
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(stdout).toMatch(/^Usage: [^]*--quiet[^]*^Examples:\n {2}# .*\n {2}\S/m);
    expect(stdout.split("\n").length).toBeLessThanOrEqual(41);
    const [, text, page] = /^([^]*)\nManual: (.*)\n$/.exec(stdout);
    expect(text).not.toMatch(/.{81}/);
    expect(readFileSync(page, "utf8")).toContain(`toolshed ${tool} `);
  });

  test("bad usage is exit 2 in a line or two, with a stack trace only for --debug", async () => {
    const { box, command } = await setUp(tool);
    for (const words of ["--no-such-flag", cannotStart]) {
      expect(await box.shell(command(words))).toEqual({
        code: 2,
        stdout: "",
        stderr: expect.stringMatching(new RegExp(`^${tool}: .+\n(.+\n)?$`)),
      });
    }
    expect((await box.shell(command(`${cannotStart} --debug`))).stderr).toMatch(/^ +at /m);
  });

  if (works !== undefined) {
    test(
      "under cron, results go to stdout with no colour or bars; a closed pipe is quiet, and a full disk is not",
      options,
      async (context) => {
        const { box, env, command } = await setUp(tool, context);
        const run = (words) => box.shell(`PATH=/usr/bin:/bin FORCE_COLOR=3 ${command(words)}`, { env });
        const { code, stdout, stderr } = await run(`${works} -q`);
        expect(code).toBe(0);
        expect(stdout).not.toBe("");
        expect(stderr.replace(/^\d+ of \d+ operations? failed\n/, "")).toBe("");
        expect(stdout).not.toContain("\x1b[");
        expect(await run(`${works} -q | true`)).toMatchObject({
          code: 0,
          stderr: expect.not.stringContaining(`${tool}:`),
        });
        expect(await run(`${works} > /dev/full`)).toMatchObject({
          code: 1,
          stderr: expect.stringContaining("no space left"),
        });
        if (json) expect(JSON.parse((await run(`${works} --json`)).stdout.split(/\n(?=\{)/)[0])).toBeInstanceOf(Object);
      },
    );

    test("on a terminal, other people's text stays text, and NO_COLOR is obeyed", options, async (context) => {
      needs(context, "script");
      const { box, env, command } = await setUp(tool, context);
      const { code, stdout } = await box.terminal(command(works), { env: { ...env, NO_COLOR: "1" } }).done;
      expect(code).toBe(0);
      expect(stdout).not.toMatch(/\x1b\]|\x07|\x1b\[[\d;]*m/);
      if (tool !== "mask") expect(stdout).toContain("\\x1b]0;odd\\x07");
    });
  }

  if (waits !== undefined) {
    test("SIGINT and SIGTERM end it as 130 and 143", options, async (context) => {
      const { box, env, command } = await setUp(tool, context);
      const stopped = async (signal) =>
        (
          await box.shell(`timeout --preserve-status -s ${signal} 2 ${command(waits)} > /dev/null`, {
            env,
            input: null,
          })
        ).code;
      expect(await Promise.all(["INT", "TERM"].map(stopped))).toEqual([130, 143]);
    });
  }
});
