import { UsageError } from "../text/errors.ts";
import { addCleanUp, tempDir, type TempDirOptions } from "./clean-up.ts";
import type { Flag } from "./flag.ts";
import { fail, note, warn } from "./messages.ts";
import { createProgress, type Progress } from "./progress.ts";
import { askFor, askPassword, askYesOrNo, type ConfirmOptions } from "./prompt.ts";
import { printRows, type ReportOptions } from "./rows/printer.ts";
import { announcements } from "./shell/announce.ts";
import { createShell, currentSettings } from "./shell/shell.ts";
import type { Shell } from "./shell/types.ts";
import { createStdin, type Stdin } from "./stdin.ts";
import { print, write, writeStyled } from "./stdout.ts";
import { stopping } from "./stopping.ts";
import { stdinIsTerminal } from "./terminal.ts";
import { $, announcing } from "./top-level.ts";
import { holdExit } from "./unfinished.ts";

/** The second argument of `run`. */
export interface Context {
  /** Runs a command. It throws if the command fails, and stops the command when the script is stopped. */
  $: Shell;
  /** Shows a progress bar on stderr, if that is a terminal. */
  progress: Progress;
  /** Prints rows: as a table on a terminal, as TSV in a pipe, and as JSON with `--json`. */
  report: <Row>(rows: Iterable<Row> | AsyncIterable<Row>, options?: ReportOptions<Row>) => Promise<void>;
  /** Asks on the terminal, and resolves to the answer. With `--yes` it is true at once. With no terminal it exits 2. */
  confirm: (question: string, options?: ConfirmOptions) => Promise<boolean>;
  /** Asks on the terminal for a value, until it passes the flag's checks. With no terminal it exits 2. */
  ask: <T>(flag: Flag<T>) => Promise<NonNullable<T>>;
  /** Asks for the password of `who` without showing it. Undefined where there is no terminal to ask on. */
  askPassword: ((who: string) => Promise<string>) | undefined;

  /** Prints a line of results on stdout. An object or a list is printed as JSON. */
  print: (...values: unknown[]) => Promise<void>;
  /** `print` with no line end, for text or bytes. */
  write: (content: string | Uint8Array) => Promise<void>;
  /** `write` for text with the script's own colours in it. Pass other people's text through `printable` first. */
  writeStyled: (text: string) => Promise<void>;

  /** Prints lines on stderr. */
  note: (...lines: string[]) => void;
  /** A `note` that `-q` silences, such as a closing count. */
  info: (...lines: string[]) => void;
  /** Names a problem on stderr: a message, or anything that was thrown. The exit code stays as it is. */
  warn: (problem: unknown) => void;
  /** A `warn` that makes the exit code 1. The script goes on. */
  fail: (problem?: unknown) => void;

  /** Makes a private directory, and returns its full path. It is removed when the script ends, however it does. */
  tempDir: (options?: TempDirOptions) => string;
  /** Has `step` run when the script ends, however it does, before those deferred earlier. Its `$` works even then. */
  defer: (step: ($: Shell & { $: Shell }) => unknown) => void;

  /** Reads standard input as lines, text, JSON, CSV or bytes. */
  stdin: Stdin;
  /** Aborted on SIGINT, SIGTERM and SIGHUP. The script then has five seconds to save its work. */
  signal: AbortSignal;
}

function noTerminalHint(args: Record<string, unknown>): string {
  if (!("yes" in args)) return "Run it in a terminal";
  return "dryRun" in args ? "Add --yes to go ahead, or --dry-run to look" : "Add --yes to go ahead";
}

export function createContext(args: Record<string, unknown>, signal: AbortSignal): Context {
  const quiet = args.quiet === true;
  const format = args.json === true ? "json" : undefined;
  announcing.debug = args.debug === true;
  return {
    $,
    progress: createProgress({ quiet, signal: stopping.signal }),
    report: (rows, options) => printRows(rows, { ...options, format: options?.format ?? format }).finally(holdExit()),
    async confirm(question, options) {
      if (args.yes === true) return true;
      return askYesOrNo(question, { ...options, hint: noTerminalHint(args), signal });
    },
    ask: (flag) => askFor(flag, signal),
    askPassword: stdinIsTerminal ? (who) => askPassword(who, signal) : undefined,
    print,
    write,
    writeStyled,
    note,
    info: quiet ? () => {} : note,
    warn,
    fail,
    tempDir,
    defer(step) {
      if (typeof step !== "function") throw new UsageError("defer takes a function: write defer(($) => $`...`)");
      // A later `$.cwd` must not move the clean-up to another directory.
      const settings = currentSettings($);
      addCleanUp((cleanUpSignal) => {
        const shell = createShell({ ...settings, signal: cleanUpSignal }, announcements(announcing));
        // Every other function of a script takes `{ $ }`, so that form works too.
        return step(Object.defineProperty(shell, "$", { value: shell }) as Shell & { $: Shell });
      });
    },
    stdin: createStdin({ signal }),
    signal,
  };
}
