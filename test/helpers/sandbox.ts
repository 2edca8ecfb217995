import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { osPath } from "../../lib/fs/names.ts";
import { bytesToText, textToBytes } from "../../lib/text/bytes.ts";
import { shellQuote } from "../../lib/text/quote.ts";
import { PATH } from "./needs.ts";
import { onTestFinished, runningTest } from "./running-test.ts";

export const ROOT = resolve(import.meta.dirname, "../..");
export const TOOLSHED = join(ROOT, "dist/toolshed.cjs");

/** Put before a shell command so that file permissions apply to it even when the tests run as root. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search " : "";

export const AWKWARD_NAMES = [
  "two words",
  " lead",
  "trail ",
  "-dash",
  "tab\there",
  "new\nline",
  "cr\r",
  "back\\slash",
  "\\first",
  "*star",
  "#hash",
  ";semi",
  "caf\udce9",
  "日本語",
  "x) = y",
  "\x1b[31mred",
  "007",
];

export async function until(condition, timeoutMs = 120_000) {
  for (const deadline = Date.now() + timeoutMs; !(await condition()); await setTimeout(5)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${condition}`);
  }
}

/** System tests are about real disks, among other things. */
function parentDirectory() {
  const isSystemTest = runningTest.getStore().task.tags?.includes("system");
  return (!isSystemTest && process.env.TOOLSHED_MEMORY_DIR) || tmpdir();
}

function removeTree(path) {
  try {
    rmSync(path, { recursive: true });
  } catch {
    // Node's own rm cannot reach below PATH_MAX, or into a directory that a test has closed.
    execFileSync("sh", ["-c", 'chmod -R u+rwx "$0"; rm -rf "$0"', path]);
  }
}

/** A real directory of real files, in which real programs run with almost no environment, as under cron. */
export function sandbox(files = {}) {
  const home = realpathSync(mkdtempSync(join(parentDirectory(), "toolshed-")));
  const dir = join(home, "work");
  mkdirSync(dir);
  mkdirSync(join(home, "bin"));
  writeFileSync(
    join(home, "bin/toolshed"),
    `#!/bin/sh\nexec ${shellQuote(process.execPath)} ${shellQuote(TOOLSHED)} "$@"\n`,
    { mode: 0o755 },
  );
  onTestFinished(() => removeTree(home));

  const path = (name) => `${dir}/${name}`;

  function start(program, args, { input = "", env = {} } = {}) {
    const child = spawn(program, args, { cwd: dir, env: { PATH: `${home}/bin:${PATH}`, HOME: home, ...env } });
    onTestFinished(() => void child.kill("SIGKILL"));
    const chunks = { stdout: [], stderr: [] };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => chunks[stream].push(chunk));
    const soFar = (stream) => bytesToText(Buffer.concat(chunks[stream]));
    child.stdin.on("error", () => {});
    if (input !== null) child.stdin.end(typeof input === "string" ? textToBytes(input) : input);
    const done = new Promise((finish, fail) => {
      child.on("error", fail);
      child.on("close", (code, signal) =>
        finish({ code: code ?? signal, stdout: soFar("stdout"), stderr: soFar("stderr") }),
      );
    });
    return { child, done, soFar };
  }

  const box = {
    dir,
    path,
    exists: (name) => existsSync(osPath(path(name))),
    bytes: (name) => readFileSync(osPath(path(name))),
    read: (name) => bytesToText(box.bytes(name)),
    write(name, content) {
      mkdirSync(osPath(name.endsWith("/") ? path(name) : dirname(path(name))), { recursive: true });
      if (!name.endsWith("/"))
        writeFileSync(osPath(path(name)), typeof content === "string" ? textToBytes(content) : content);
    },
    start: (args, options) => start(process.execPath, [TOOLSHED, ...args], options),
    run: (args, options) => box.start(args, options).done,
    startShell: (command, options) => start("bash", ["--norc", "-o", "pipefail", "-c", command], options),
    shell: (command, options) => box.startShell(command, options).done,
    /** Runs a shell command on a pseudo-terminal. Everything it shows comes back as `stdout`. */
    terminal: (command, { env, ...options } = {}) =>
      start("script", ["-qec", `stty cols 100 rows 30; ${command}`, "/dev/null"], {
        input: null,
        env: { TERM: "xterm", ...env },
        ...options,
      }),
  };
  for (const [name, content] of Object.entries(files)) box.write(name, content);
  return box;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
