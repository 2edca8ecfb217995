#!/usr/bin/env node
// Only dispatches, and imports no tool up front, so that none pays for another.
import { basename } from "node:path";

type Tools = Record<string, { summary: string; start: () => Promise<unknown> }>;

const MAIN_TOOLS: Tools = {
  md5list: { summary: "Make or verify a list of checksums", start: () => import("./md5list.ts") },
  "ping-monitor": {
    summary: "Log whether hosts answer, and report the outages",
    start: () => import("./ping-monitor.ts"),
  },
  filecount: { summary: "Count the files and bytes under each directory", start: () => import("./filecount.ts") },
  "mailchimp-batch": {
    summary: "Read a Mailchimp batch's results, and see what failed",
    start: () => import("./mailchimp-batch.ts"),
  },
  fictionpress: { summary: "List, fetch and bind an author's chapters", start: () => import("./fictionpress.ts") },
  mask: { summary: "Pack a small grey picture to embed in a program", start: () => import("./mask.ts") },
  eval: { summary: "Run a one-liner with the library at hand", start: () => import("./eval.ts") },
  replace: { summary: "Replace text in files, with a preview", start: () => import("./replace.ts") },
  "replace-var": { summary: "Set NAME=VALUE in a config file", start: () => import("./replace-var.ts") },
  "sync-mtimes": { summary: "Copy modification times onto a mirror", start: () => import("./sync-mtimes.ts") },
  purge: { summary: "Delete many files, after showing how many", start: () => import("./purge.ts") },
  "kill-matching": { summary: "End processes by name, gently first", start: () => import("./kill-matching.ts") },
  "mysql-copy": { summary: "Copy a MySQL database, and prove that it arrived", start: () => import("./mysql-copy.ts") },
  sql: { summary: "Run a MySQL query with values, safely", start: () => import("./sql.ts") },
  serve: { summary: "Serve checked admin actions over HTTP", start: () => import("./serve.ts") },
};

const EXTRAS: Tools = {
  "open-in-ide": {
    summary: "Open an error page's file link in your editor",
    start: () => import("./extras/open-in-ide.ts"),
  },
  "trace-calls": {
    summary: "Find the code that makes runaway HTTP calls",
    start: () => import("./extras/trace-calls.ts"),
  },
  "tmux-config": { summary: "Print a screen-like tmux config", start: () => import("./extras/tmux-config.ts") },
  rsa: { summary: "Work through textbook RSA, step by step", start: () => import("./extras/rsa.ts") },
};

const TOOLS = { ...MAIN_TOOLS, ...EXTRAS };

function isTool(word: string | undefined): word is string {
  return word !== undefined && Object.hasOwn(TOOLS, word);
}

/** Starts a tool as if its own script had been run with `words`. */
function startTool(name: string, words: string[]): void {
  process.argv = [process.argv[0]!, name, ...words];
  void TOOLS[name]!.start();
}

function dispatch(words: string[]): void {
  const [first, second, ...rest] = words;
  // For tab completion the shell sends the whole command line, as in: --get-yargs-completions toolshed mask enc
  const completedTool = first === "--get-yargs-completions" && rest.length > 1 ? rest[0] : undefined;

  if (isTool(first)) {
    startTool(first, words.slice(1));
  } else if (first === "help" && second !== undefined) {
    dispatch([second, "--help", ...rest]);
  } else if (isTool(completedTool)) {
    startTool(completedTool, [first!, ...rest]);
  } else if (first === "run" && second !== undefined && !second.startsWith("-")) {
    void import("../lib/script/loader/run-file.ts").then(({ runFile }) => runFile(second, rest));
  } else {
    process.argv = [process.argv[0]!, "toolshed", ...words];
    void import("../lib/script/toolbox.ts").then(({ runToolbox }) => runToolbox(MAIN_TOOLS, EXTRAS));
  }
}

// Nothing runs before Node 20. On its early versions most tools do, and the others say the same as this.
if (parseInt(process.versions.node) < 20) {
  console.error(`toolshed: this needs Node 20.19+ or 22.12+, not ${process.version}`);
  process.exit(2);
}

const [, ownPath = "", ...words] = process.argv;
// For programName(), in whichever copy of the kit is loaded next.
Reflect.set(globalThis, Symbol.for("toolshed.dispatcher"), ownPath);
// A symlink that is named after a tool runs that tool.
const ownName = basename(ownPath);
dispatch(isTool(ownName) ? [ownName, ...words] : words);
