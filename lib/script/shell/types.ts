// The part of zx's `$` that scripts use. zx's own types need @types/fs-extra, which a user may not have.
import type { Duplex, Readable, Writable } from "node:stream";

/** The options of `$`, as in `$({ nothrow: true })`. */
export interface ShellOptions {
  /** The directory to run in. */
  cwd?: string;
  /** Run on this machine, through `ssh`. It is a name as ssh takes it, such as `web1` or `deploy@web1`. */
  host?: string;
  /** The whole environment. Default: the script's. */
  env?: NodeJS.ProcessEnv;
  /** Variables to add to the environment. */
  addEnv?: NodeJS.ProcessEnv;
  /** What the command reads on its stdin. Another command, or its result, gives its stdout. */
  input?: string | Uint8Array | Readable | CommandResult | RunningCommand;
  /** Resolve even if the command fails. */
  nothrow?: boolean;
  /** Do not pass the command's stderr on. */
  quiet?: boolean;
  /** Show stdout as it comes, and do not keep it. With `host`, each line has the host before it. */
  show?: boolean;
  /** Show the command and its output on stderr. */
  verbose?: boolean;
  /** Print the command on stderr, run nothing, and succeed. */
  dryRun?: boolean;
  /** End the command after this long, and fail. It is text such as `"30s"` or `"5m"`, or milliseconds. */
  timeout?: number | string;
  /** `"inherit"` gives the command the script's terminal. */
  stdio?: "pipe" | "inherit" | "ignore" | ("pipe" | "inherit" | "ignore")[];
  /** Stop the command on this signal, in place of the script's. */
  signal?: AbortSignal;
}

/** A command that has ended. `text`, `lines`, `json` and `buffer` give its stdout alone. */
export interface CommandResult extends Error {
  /** Whether the command succeeded. */
  readonly ok: boolean;
  /** Null if a signal ended it. */
  readonly exitCode: number | null;
  /** The signal that ended it, or null. */
  readonly signal: NodeJS.Signals | null;
  /** What it printed on stdout. */
  readonly stdout: string;
  /** What it printed on stderr. */
  readonly stderr: string;
  /** Returns the one line of its stdout, without the line end. It throws if there is none, or more than one. */
  line(): string;
  /** Returns its stdout as text, with its last line end. */
  text(): string;
  /** Returns its stdout as a list of lines, or split at `delimiter`. */
  lines(delimiter?: string | RegExp): string[];
  /** Returns its stdout, parsed as JSON. */
  json<T = unknown>(): T;
  /** Returns its stdout as a Buffer. */
  buffer(): Buffer;
}

/** A command that is running. `for await` gives the lines of its stdout as they come. */
export interface RunningCommand extends Promise<CommandResult>, AsyncIterable<string> {
  /** Its process id, once it has started. */
  readonly pid: number | undefined;
  /** Resolves to its exit code, and does not reject if the command fails. */
  readonly exitCode: Promise<number | null>;
  /** A stream to the command's stdin. */
  readonly stdin: Writable;
  /** A stream of its stdout. */
  readonly stdout: Readable;
  /** A stream of its stderr. */
  readonly stderr: Readable;
  /** Waits for the command, and resolves to the one line of its stdout, without the line end. */
  line(): Promise<string>;
  /** Waits for the command, and resolves to its stdout as text, with its last line end. */
  text(): Promise<string>;
  /** Waits for the command, and resolves to its stdout as a list of lines, or split at `delimiter`. */
  lines(delimiter?: string | RegExp): Promise<string[]>;
  /** Waits for the command, and resolves to its stdout, parsed as JSON. */
  json<T = unknown>(): Promise<T>;
  /** Waits for the command, and resolves to its stdout as a Buffer. */
  buffer(): Promise<Buffer>;
  /** Makes it resolve even if the command fails. */
  nothrow(): RunningCommand;
  /** Hides the command's stderr. */
  quiet(): RunningCommand;
  /** Ends the command after this long. A bare number is milliseconds. */
  timeout(limit: number | string): RunningCommand;
  /** Sends a signal to the command and its children. The default is `SIGTERM`. */
  kill(signal?: NodeJS.Signals): Promise<void>;
  /** Sends its stdout to another command, to a file or to a stream. */
  pipe(next: RunningCommand): RunningCommand;
  pipe(pieces: TemplateStringsArray, ...values: unknown[]): RunningCommand;
  pipe(filter: Duplex): PipedStream;
  pipe(file: string | Writable): Promise<CommandResult>;
  /** Handles its failure, which is a `CommandError`. */
  catch<T = never>(onFailure?: ((error: CommandError) => T | PromiseLike<T>) | null): Promise<CommandResult | T>;
}

/** A command whose stdout goes through a stream such as `createGzip()`, and can be piped on from there. */
export type PipedStream = Promise<CommandResult> & Pick<RunningCommand, "pipe">;

/** What a command that failed throws. It is the command's result, so it has `exitCode` and `stderr`. */
export type CommandError = CommandResult;

/**
 * Runs a shell command. Each `${value}` arrives as exactly its text, and a list becomes one word for each item. An
 * option can also be assigned, as in `$.cwd = "/srv"`, and then holds for every later command.
 */
export interface Shell extends ShellOptions {
  (pieces: TemplateStringsArray, ...values: unknown[]): RunningCommand;
  (options: ShellOptions): Shell;
}
