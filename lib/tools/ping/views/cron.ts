import { resolve } from "node:path";
import { longName } from "../../../script/command-line/yargs-setup.ts";
import type { Flag } from "../../../script/mod.ts";
import { UsageError } from "../../../text/errors.ts";
import { shellQuote } from "../../../text/quote.ts";
import { CRON_RUN_SECONDS } from "../monitor/schedule.ts";

interface CronOptions<Key extends string> {
  targets: readonly string[];
  /** Every flag that the line must carry. One whose placeholder is FILE names a file, and CMD a shell command. */
  flags: Record<Key, Flag<unknown>>;
  values: Record<NoInfer<Key>, string | number | boolean | undefined>;
}

/** Keeps a line the same from version to version, so that users can compare it. Any other flag follows these. */
const FLAG_ORDER = [
  "interval",
  "timeout",
  "log",
  "downAfter",
  "upAfter",
  "onDown",
  "onUp",
  "webhook",
  "prometheus",
  "targets",
  "ca",
  "engine",
  "maxLoss",
  "maxLatency",
  "webhookFormat",
  "ipv4",
  "ipv6",
  "locate",
  "groupAlerts",
  "force",
];
/** Debian's cron refuses a longer command. */
const MAX_COMMAND_BYTES = 998;

// Cron turns % into a newline unless it is escaped, and crons differ on a backslash before a backslash or a %.
// Closing and reopening the quotes after each backslash means that no cron sees either pair.
function cronQuote(word: string): string {
  if (/[\n\r]/.test(word)) {
    throw new UsageError("a crontab line cannot hold a line break", { hint: "Put the command in a script" });
  }
  const withoutPairs = shellQuote(word).replace(/\\(?=[\\%])/g, "\\''");
  return withoutPairs.replaceAll("%", "\\%");
}

function flagWords(key: string, flag: Flag<unknown>, value: string): string[] {
  const name = `--${longName(key, flag)}`;
  if (flag.wordCount === 0) return [flag.short === undefined ? name : `-${flag.short}`];
  // Cron starts in the home directory.
  return [name, flag.placeholder === "FILE" ? resolve(value) : value];
}

/** A crontab line that starts a run of one minute, every minute. `program` is the words that start ping-monitor. */
export function crontabLine<Key extends string>(program: readonly string[], options: CronOptions<Key>): string {
  const { targets, flags, values } = options;
  const keys = [...new Set([...FLAG_ORDER, ...Object.keys(flags)])].filter((key): key is Key => key in flags);
  const defaultOf = (key: Key): unknown => flags[key].read([], key);
  const given = keys.filter((key) => values[key] !== defaultOf(key));

  const words = [...program, "--duration", `${CRON_RUN_SECONDS}s`, ...targets];
  for (const key of given) words.push(...flagWords(key, flags[key], String(values[key])));
  let command = words.map(cronQuote).join(" ");

  // The user's commands may name files by relative paths.
  const hasHooks = given.some((key) => flags[key].placeholder === "CMD");
  if (hasHooks) command = `cd ${cronQuote(process.cwd())} && ${command}`;

  if (Buffer.byteLength(command) > MAX_COMMAND_BYTES) {
    throw new UsageError(`the command is longer than the ${MAX_COMMAND_BYTES} bytes that cron takes`, {
      hint: "List the targets in a file for --targets, or put the command in a script",
    });
  }
  return `* * * * * ${command}`;
}
