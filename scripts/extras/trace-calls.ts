import { existsSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { flag, formatCount, openInput, printable, quote, refuseToOverwrite, runInForeground } from "toolshed/script";
import { script, statIfPossible, ToolError, usageError, type Context } from "toolshed/script";

const TOP_CALLERS = 10;
/** Enough to reach a plugin through the six frames of WordPress's HTTP functions. */
const MAX_FRAMES = 12;
const OWN_LOG = { kind: "a log of requests", start: /^\{"time":"[^"]+","pid":\d+,"url":/ };

// Both hooks cut these out of a URL. The second form of a login has a password with an unescaped / ? or #.
const LOGIN = /(?<=\/\/)(?:[^/?#]*|[^/?#:[]*:(?!\d+[/?#]).*)@/;
const SECRET_VALUE = /([?&;][^=&]*(?:key|token|secret|pass|pwd|auth|sig|credential|session|jwt|code)[^=&]*=)[^&]*/;

// The hooks are text, since a bundler may rewrite a function so that its source no longer runs alone.
const nodeHook = (logs: string[], dir: string): string => String.raw`
const fs = require("node:fs");
const { Agent } = require("node:http");
const fetchCaller = new (require("node:async_hooks").AsyncLocalStorage)();

function findCaller() {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 100;
  const stack = String(new Error().stack);
  Error.stackTraceLimit = limit;
  const frames = [];
  for (const text of stack.split("\n")) {
    const [, place, line] = /\((.+):(\d+):\d+\)$/.exec(text) ?? /at (?:async )?(.+):(\d+):\d+$/.exec(text) ?? [];
    if (!place || place === __filename || /^(node:|eval at )/.test(place)) continue;
    const file = place.startsWith("file:") ? require("node:url").fileURLToPath(place) : place;
    frames.push({ file, line: Number(line) });
  }
  const ownFrames = frames.filter(({ file }) => !/[\\/]node_modules[\\/]/.test(file));
  const nearest = (ownFrames.length > 0 ? ownFrames : frames).slice(0, ${MAX_FRAMES});
  return { file: null, line: null, ...nearest[0], stack: nearest.map(({ file, line }) => file + ":" + line) };
}

function append(path, text) {
  try {
    fs.appendFileSync(path, text);
  } catch {
    // A full disk must not break the program. The summary tells of a short log.
  }
}

function record(address, caller) {
  const url = address.replace(${LOGIN}g, "").replace(/#.*/, "").replace(${SECRET_VALUE}gi, "$1***");
  const entry = JSON.stringify({ time: new Date(), pid: process.pid, url, ...caller });
  for (const log of ${JSON.stringify(logs)}) append(log, entry + "\n");
}

const { addRequest } = Agent.prototype;
Agent.prototype.addRequest = function (request, options) {
  const host = request.host?.includes(":") ? "[" + request.host + "]" : request.host;
  const port = [undefined, this.defaultPort].includes(options?.port) ? "" : ":" + options.port;
  const isForProxy = /^https?:/.test(request.path);
  record(isForProxy ? request.path : request.protocol + "//" + host + port + request.path, findCaller());
  return addRequest.apply(this, arguments);
};

// Only the call knows its caller, and only the channel sees each request that it leads to, such as a redirect.
const realFetch = globalThis.fetch;
if (realFetch) globalThis.fetch = function fetch(...args) { return fetchCaller.run(findCaller(), realFetch, ...args); };
require("node:diagnostics_channel").subscribe("undici:request:create", ({ request }) => {
  record(request.origin + request.path, fetchCaller.getStore() ?? findCaller());
});
append(${JSON.stringify(join(dir, "traced"))}, "");
`;

const phpString = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;

const phpHook = (logs: string[], whenTraced: string, whenNoUopz: string): string => String.raw`<?php
// From "toolshed trace-calls". Logs each outgoing request when it is PHP's auto_prepend_file.
(function () {
    if (!extension_loaded('uopz') || ini_get('uopz.disable')) {
        ${whenNoUopz}
        return;
    }
    uopz_allow_exit(true);
    $record = function ($url) {
        if (!is_string($url) || !preg_match('~^(https?|ftps?)://~i', $url)) return;
        $url = preg_replace([${phpString(`~${LOGIN.source}~s`)}, '/#.*/s'], '', $url);
        $url = preg_replace(${phpString(`~${SECRET_VALUE.source}~i`)}, '$1***', $url);
        $frames = debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS);
        $frames = array_filter($frames, fn ($frame) => ($frame['file'] ?? __FILE__) !== __FILE__);
        $ownFrames = array_filter($frames, fn ($frame) => !preg_match('~[\\\\/]vendor[\\\\/]~', $frame['file']));
        $nearest = array_slice($ownFrames ?: $frames, 0, ${MAX_FRAMES});
        ['file' => $file, 'line' => $line] = $nearest[0];
        $stack = array_map(fn ($frame) => $frame['file'] . ':' . $frame['line'], $nearest);
        $time = date_create('now', timezone_open('UTC'))->format('Y-m-d\TH:i:s.v\Z');
        $pid = getmypid();
        $flags = JSON_UNESCAPED_SLASHES | JSON_INVALID_UTF8_SUBSTITUTE;
        $entry = json_encode(compact('time', 'pid', 'url', 'file', 'line', 'stack'), $flags);
        $logs = [${logs.map(phpString).join(", ")}];
        if (!$logs) error_log($entry);
        // The program's own error handler might turn a full disk into an exception.
        set_error_handler(fn ($level, $message) => error_log("trace-calls: $message"));
        foreach ($logs as $log) file_put_contents($log, "$entry\n", FILE_APPEND);
        restore_error_handler();
    };
    $recordCurl = function ($handle) use ($record) {
        $url = curl_getinfo($handle, CURLINFO_EFFECTIVE_URL);
        if ($url) $record(preg_match('~^\w+:/~', $url) ? $url : "http://$url");
    };
    foreach (['fopen', 'file_get_contents', 'file', 'readfile'] as $name) {
        uopz_set_hook($name, fn ($url = null) => $record($url instanceof Stringable ? "$url" : $url));
    }
    if (extension_loaded('curl')) {
        uopz_set_hook('curl_exec', fn ($handle) => $recordCurl($handle));
        uopz_set_hook('curl_multi_add_handle', fn ($multi, $handle) => $recordCurl($handle));
    }
    ${whenTraced}
})();
if (get_cfg_var('trace_calls.earlier_prepend')) require get_cfg_var('trace_calls.earlier_prepend');
`;

/** Returns the environment in which Node and PHP load the hooks, as well as all that they loaded before. */
function installHooks(dir: string, logs: string[]): NodeJS.ProcessEnv {
  const touch = (name: string): string => `@touch(${phpString(join(dir, name))});`;
  const settings = [
    "uopz.exit=1",
    "trace_calls.earlier_prepend=${auto_prepend_file}",
    `auto_prepend_file=${JSON.stringify(join(dir, "hook.php"))}`,
  ];
  writeFileSync(join(dir, "hook.cjs"), nodeHook(logs, dir));
  writeFileSync(join(dir, "hook.php"), phpHook(logs, touch("traced"), touch("no-uopz")));
  writeFileSync(join(dir, "hook.ini"), `${settings.join("\n")}\n`);
  const { NODE_OPTIONS = "", PHP_INI_SCAN_DIR } = process.env;
  return {
    ...process.env,
    NODE_OPTIONS: `--require ${JSON.stringify(join(dir, "hook.cjs"))} ${NODE_OPTIONS}`,
    // An empty item stands for PHP's usual directory, but an empty variable means none.
    PHP_INI_SCAN_DIR: PHP_INI_SCAN_DIR === "" ? dir : [PHP_INI_SCAN_DIR, dir].join(delimiter),
  };
}

interface Caller {
  /** Nearest first. */
  stack: string[];
  count: number;
  urls: Map<string, number>;
}

/** In PHP's error log an entry stands within a line, among other messages. A log may have no `stack`. */
function parseEntry(text: string): { url: string; stack: string[] } | undefined {
  try {
    const json = text.slice(text.indexOf('{"time":'), text.lastIndexOf("}") + 1);
    const {
      url,
      file,
      line,
      stack = file === null ? [] : [[file, line].join(":")],
    } = JSON.parse(json) as Record<string, unknown>;
    if (typeof url !== "string" || !Array.isArray(stack)) return undefined;
    // A recursive loop is one caller, however deep it has gone.
    return { url, stack: stack.length === 0 ? ["(unknown)"] : [...new Set(stack.map(String))] };
  } catch {
    return undefined;
  }
}

async function readCallers(log: string, { warn }: Context): Promise<Caller[]> {
  const callers = new Map<string, Caller>();
  let otherLines = 0;
  for await (const text of createInterface({ input: Readable.from(await openInput(log)) })) {
    const entry = parseEntry(text);
    if (!entry) {
      if (text.trim() !== "") otherLines++;
      continue;
    }
    const key = entry.stack.join("\n");
    const caller = callers.get(key) ?? { stack: entry.stack, count: 0, urls: new Map() };
    callers.set(key, caller);
    caller.count++;
    caller.urls.set(entry.url, (caller.urls.get(entry.url) ?? 0) + 1);
  }
  if (otherLines > 0 && callers.size === 0) throw new ToolError(`${quote(log)} has no line that trace-calls wrote`);
  if (otherLines > 0) warn(`skipped ${formatCount(otherLines, "line")} with no request`);
  return [...callers.values()];
}

/** The nearest frame that is not part of a wrapper which the other callers share. */
function tellingFrame({ stack }: Caller, callers: Caller[]): string {
  const alike = callers.filter((other) => other.stack[0] === stack[0]);
  return stack.find((frame, depth) => alike.some((other) => other.stack[depth] !== frame)) ?? stack[0]!;
}

/** Of equally common ones, the last. */
function commonestUrl({ urls }: Caller): string {
  return [...urls].reduce((best, each) => (each[1] >= best[1] ? each : best))[0];
}

async function summarise(log: string, context: Context): Promise<string[]> {
  const callers = await readCallers(log, context);
  const total = callers.reduce((sum, { count }) => sum + count, 0);
  const top = callers.toSorted((one, other) => other.count - one.count).slice(0, TOP_CALLERS);
  const shorten = (frame: string): string => frame.replace(join(process.cwd(), "/"), "./");
  const places = top.map((caller) => shorten(tellingFrame(caller, callers)));
  const width = Math.max(...places.map((place) => place.length));

  const lines = [`${formatCount(total, "request")} from ${formatCount(callers.length, "caller")} in Node or PHP`];
  for (const [index, caller] of top.entries()) {
    lines.push(`${String(caller.count).padStart(7)}  ${places[index]!.padEnd(width)}  ${commonestUrl(caller)}`);
    if (caller.stack.length > 1) lines.push(...caller.stack.map((frame) => `           at ${shorten(frame)}`));
  }
  if (callers.length > top.length) lines.push(`and ${formatCount(callers.length - top.length, "more caller")}`);
  return lines.map(printable);
}

async function trace(command: string[], log: string | undefined, context: Context): Promise<void> {
  const dir = resolve(mkdtempSync(join(tmpdir(), "trace-calls-")));
  // The summary has a copy of its own, since --log may be a pipe.
  const copy = join(dir, "calls.jsonl");
  const showLines = (lines: string[]): void => lines.forEach((line) => context.info(line));
  const logs = log === undefined ? [copy] : [copy, resolve(log)];
  try {
    for (const path of logs) writeFileSync(path, "", { mode: 0o600 });
    await runInForeground(command, { env: installHooks(dir, logs) });

    const lacksUopz = existsSync(join(dir, "no-uopz"));
    if (lacksUopz) context.warn("PHP was not traced, since its uopz extension is missing or off (Debian: php-uopz)");
    if (existsSync(join(dir, "traced"))) await summarise(copy, context).then(showLines, context.warn);
    else if (!lacksUopz) context.warn("nothing was traced, since no Node program or PHP file loaded the hook");
    const saved = statIfPossible(log ?? copy);
    if (saved?.isFile() && saved.size < statSync(copy).size) context.warn(`${quote(log ?? copy)} lacks some requests`);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

script({
  summary: "Run a Node or PHP program, and show which lines of it make HTTP requests.",
  usage: [
    "trace-calls [--log FILE] -- COMMAND...",
    "trace-calls --print-php [--log FILE]",
    "trace-calls --summary LOG",
  ],
  operands: ["command..."],
  flags: {
    log: flag.text("Write a JSON line for each request to this file", { placeholder: "FILE" }),
    printPhp: flag.toggle("Only print an auto_prepend_file for a web server"),
    summary: flag.input("Show the top callers in a log, and run nothing", {
      placeholder: "LOG",
      conflicts: ["log", "printPhp"],
    }),
    force: flag.force,
  },
  page: "docs/extras.md",
  examples: [
    ["trace-calls -- node sync.mjs", "Show the top callers"],
    ["trace-calls --log calls.jsonl -- php cron.php", "Keep every request too"],
    ["trace-calls --print-php --log /var/log/php/calls.jsonl > trace.php", "Trace a web site"],
    ["trace-calls --summary /var/log/php/calls.jsonl", "See what it has called"],
  ],
  async run({ command, log, printPhp, summary, force }, context) {
    if (summary !== undefined) {
      if (command.length > 0) throw usageError("--summary takes no command");
      return context.print((await summarise(summary, context)).join("\n"));
    }
    if (log === "-") throw usageError("--log needs a file, since stdout belongs to the program");
    if (log && statIfPossible(log)?.isDirectory()) {
      throw usageError(`--log needs a file, and ${quote(log)} is a directory`);
    }
    if (printPhp) {
      if (command.length > 0) throw usageError("--print-php takes no command");
      const complaint = "error_log('trace-calls: nothing is traced, since the uopz extension is missing or off');";
      return context.write(phpHook(log === undefined ? [] : [resolve(log)], "", complaint));
    }
    if (command.length === 0) throw usageError("name a command after --");
    if (log !== undefined) refuseToOverwrite(log, OWN_LOG, force);
    await trace(command, log, context);
  },
});
