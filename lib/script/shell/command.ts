// One command, from its start to its result. zx starts it and holds the promise; this decides when and how it ends.
import type { ChildProcess, SpawnOptions } from "node:child_process";
import { Readable } from "node:stream";
import { inspect } from "node:util";
import type { Options, ProcessOutput, ProcessPromise } from "zx/core";
import { endProcesses, type EndOptions } from "../../process/end.ts";
import { asBuffer, textToBytes } from "../../text/bytes.ts";
import { reasonFor } from "../../text/errors.ts";
import { isCommandResult, writeBytes } from "../stdout.ts";
import { stopping, timeToStopMs } from "../stopping.ts";
import { stderrIsTerminal, stdoutIsTerminal } from "../terminal.ts";
import { holdExit } from "../unfinished.ts";
import { Capture, zxStore } from "./capture.ts";
import { adoptFailure, markFailure, nameFailure } from "./failure.ts";
import { launchHere, type Launch } from "./launch.ts";
import { onlyLine } from "./only-line.ts";
import { timeoutInMs, type Settings } from "./options.ts";
import { Relay } from "./relay.ts";
import { launchOn } from "./ssh/launch.ts";
import { haltedCommand, zxMethods } from "./zx.ts";

/** What feeds a command's stdin. */
export interface Source {
  stream: Readable;
  /** Settles when it has ended, and rejects if it failed. */
  done: Promise<unknown>;
  /** Whether it was made with `halt`, and waits for `start`. */
  isHalted: boolean;
  start(): void;
  /** Tells it that it is no longer read. It is stopped when it next writes, or else `atOnce`. */
  leave(options: { atOnce: boolean }): void;
}

export interface CommandHooks {
  onStart?: (text: string, settings: Settings) => void;
  onSpawn?: (child: ChildProcess) => void;
  /** Called when its signal stops it. */
  onAbort?: () => void;
}

/** How long output may still come after a command has been ended. */
const LAST_OUTPUT_MS = 500;
/** Of a script's time to stop, what is left for its `finally` blocks after its commands have been killed. */
const TIME_AFTER_KILL_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function inputFor({ input }: Settings): Options["input"] {
  if (typeof input === "string") return asBuffer(textToBytes(input));
  if (input instanceof Uint8Array) return asBuffer(input);
  // One of our commands is fed as a pipe's source is. One of zx's has a stream.
  if (input instanceof Promise) return "line" in input ? undefined : (input as ProcessPromise).stdout;
  // zx would take a result's text, which corrupts binary output.
  return isCommandResult(input) ? input.buffer() : input;
}

export class Command {
  readonly settings: Settings;
  readonly promise: ProcessPromise;
  readonly stdout = new Capture();
  readonly stderr = new Capture();
  readonly #hooks: CommandHooks;
  readonly #sources: Source[] = [];
  readonly #stderrRelay: Relay;
  #text: string | undefined;
  #launch: Launch | undefined;
  #timeout: { ms: number; first?: NodeJS.Signals };
  #timer: NodeJS.Timeout | undefined;
  #whyStopped: string | undefined;
  /** Resolves when the processes that are being ended are gone. */
  #ending: Promise<void> | undefined;
  #shown: Promise<void> | undefined;
  #hasClosed = false;
  #releaseExit: (() => void) | undefined;

  constructor(text: string | Promise<string>, settings: Settings, hooks: CommandHooks) {
    this.settings = settings;
    this.#hooks = hooks;
    this.#timeout = { ms: timeoutInMs(settings.timeout), first: settings.timeoutSignal };
    this.#stderrRelay = new Relay({ host: settings.host, isTerminal: stderrIsTerminal });
    this.stderr.filter = (chunk) => this.#passStderrOn(this.#launch?.filterStderr?.(chunk) ?? chunk);
    this.stdout.onUnread = () => this.abandon();
    this.promise = haltedCommand(text, settings, {
      input: inputFor(settings),
      store: zxStore(this.stdout, { stderr: this.stderr, stdoutBytes: () => this.#stdoutBytes() }),
      spawn: ((finished: string, _words: string[], options: SpawnOptions) =>
        this.#spawn(finished, options)) as Options["spawn"],
    });
    void Object.assign(this.promise, { finalize: (result: ProcessOutput) => void this.#settle(result) });
    if (settings.input instanceof Readable) {
      settings.input.on("error", (error) => this.stop(`lost its input (${reasonFor(error)})`));
    }
    if (settings.show) this.#shown = this.#showStdout();
  }

  start(): void {
    if (this.#releaseExit) return;
    this.#releaseExit = holdExit();
    this.settings.signal?.addEventListener("abort", this.#onAbort);
    zxMethods().run.call(this.promise);
    for (const source of this.#sources) source.start();
  }

  /** Ends the command and all that it has started. It then fails, whatever its exit code. */
  stop(why: string, options?: EndOptions): void {
    for (const source of this.#sources) source.leave({ atOnce: true });
    if (this.#hasClosed) return;
    this.#whyStopped ??= why;
    this.#ending ??= this.#end(options);
  }

  /** Ends a command whose output nobody reads any more. That is not a failure. */
  abandon(): void {
    if (this.#hasClosed || this.stdout.hasReaders || this.#whyStopped) return;
    const hasExitedItself = typeof this.#launch?.child.exitCode === "number";
    if (!hasExitedItself) void this.promise.nothrow();
    this.#ending ??= this.#end();
  }

  async kill(signal: NodeJS.Signals): Promise<void> {
    if (!this.#hasClosed) await this.#launch?.send(signal);
  }

  /** Sets the time limit, which counts from now or from the command's start. */
  limitTime(ms: number, first = this.#timeout.first): void {
    this.#timeout = { ms, first };
    clearTimeout(this.#timer);
    if (!this.#launch || this.#hasClosed || !(ms > 0)) return;
    const timeOut = (): void => this.stop(`timed out after ${ms / 1000} s`, { first });
    this.#timer = setTimeout(timeOut, Math.min(ms, LONGEST_TIMER_MS));
  }

  /** Gives it `source` as its stdin. It fails if the source does. */
  feed(source: Source): void {
    this.#sources.push(source);
    // It is awaited only once this command has ended.
    source.done.catch(() => {});
    if (this.#launch) this.#connect(source);
    if (!source.isHalted) this.start();
  }

  #connect({ stream }: Source): void {
    const { stdin } = this.#launch!.child;
    if (!stdin || this.settings.dryRun) return void stream.resume();
    stream.pipe(stdin, { end: false });
    stream.once("end", () => this.#sources.every((source) => source.stream.readableEnded) && stdin.end());
  }

  readonly #onAbort = (): void => {
    const isScriptStopping = this.settings.signal?.reason === stopping.signal.reason;
    const graceMs = isScriptStopping ? timeToStopMs() - TIME_AFTER_KILL_MS : undefined;
    this.#hooks.onAbort?.();
    this.stop("was stopped", { graceMs });
  };

  #spawn(text: string, options: SpawnOptions): ChildProcess {
    this.#text = text;
    const { host, dryRun } = this.settings;
    if (!this.#ending) this.#hooks.onStart?.(text, this.settings);
    // A process that does nothing keeps the command's streams and its result real.
    if (dryRun || this.#ending) this.#launch = launchHere(":", {}, { env: process.env });
    else if (host === undefined) this.#launch = launchHere(text, this.settings, options);
    else this.#launch = launchOn(host, text, this.settings);

    const { child } = this.#launch;
    this.stdout.throttle(child.stdout);
    this.stderr.throttle(child.stderr);
    for (const source of this.#sources) this.#connect(source);
    this.limitTime(this.#timeout.ms);
    this.#hooks.onSpawn?.(child);
    return child;
  }

  async #end(options?: EndOptions): Promise<void> {
    if (!this.#launch) return;
    const { child, send } = this.#launch;
    await endProcesses(send, options);
    this.stdout.stopThrottling();
    this.stderr.stopThrottling();
    if (this.#hasClosed) return;

    // Something that we could not end, such as a daemon, may still hold its pipes.
    function cutOff(): void {
      child.kill("SIGKILL");
      for (const pipe of child.stdio) pipe?.destroy();
    }
    // If we were held up, output may be waiting in the pipe: let it be read first.
    const timer = setTimeout(() => setImmediate(cutOff), LAST_OUTPUT_MS);
    child.once("close", () => clearTimeout(timer));
  }

  #passStderrOn(chunk: Buffer): Buffer {
    if (this.stdout.isStreamed) this.stderr.keepOnlyTheEnd();
    if (chunk.length > 0 && !this.promise.isQuiet()) process.stderr.write(this.#stderrRelay.next(chunk));
    return chunk;
  }

  async #showStdout(): Promise<void> {
    const relay = new Relay({ host: this.settings.host, isTerminal: stdoutIsTerminal });
    const reader = this.stdout.addReader();
    try {
      for await (const chunk of reader) await writeBytes(relay.next(chunk as Buffer));
      await writeBytes(relay.rest({ endsLine: stdoutIsTerminal }));
    } catch (error) {
      this.stdout.removeReader(reader);
      this.stop("was stopped");
      // Nobody awaits this, so it ends the script as a failed `print` does.
      queueMicrotask(() => {
        throw error;
      });
    }
  }

  #stdoutBytes(): Buffer {
    if (this.settings.show) return Buffer.alloc(0);
    // Whatever handles a failure must be able to look at it without another error.
    return this.promise.output?.ok ? this.stdout.whole() : this.stdout.kept();
  }

  async #settle(result: ProcessOutput): Promise<void> {
    this.#hasClosed = true;
    const { signal } = this.settings;
    const wasInterrupted = signal?.aborted === true && signal.reason === stopping.signal.reason;
    this.stdout.end();
    this.stderr.end();
    process.stderr.write(this.#stderrRelay.rest({ endsLine: true }));
    if (!this.settings.dryRun) {
      for (const source of this.#sources) source.leave({ atOnce: !result.ok });
    }

    const outcomes = await Promise.allSettled([this.#ending, this.#shown, ...this.#sources.map(({ done }) => done)]);
    const failedSource = outcomes.find((outcome) => outcome.status === "rejected");
    clearTimeout(this.#timer);
    signal?.removeEventListener("abort", this.#onAbort);

    // zx's own `buffer` goes by way of text, which corrupts binary output.
    result.buffer = () => this.#stdoutBytes();
    Object.assign(result, { line: () => onlyLine(result.stdout, this.#text ?? "", this.settings) });
    if (this.stdout.isCut) Object.assign(result, { [inspect.custom]: () => result.message });
    if (failedSource) adoptFailure(result, failedSource.reason);
    else if (this.#text === undefined) adoptFailure(result, result.cause);
    else if (!result.ok || this.#whyStopped) this.#nameFailure(markFailure(result, { wasInterrupted }), this.#text);
    zxMethods().finalize.call(this.promise, result);
    this.#releaseExit?.();
  }

  #nameFailure(result: ProcessOutput, text: string): void {
    nameFailure(result, {
      text,
      settings: this.settings,
      whyStopped: this.#whyStopped,
      whyNotRun: this.#launch?.whyNotRun?.(),
      isQuiet: this.promise.isQuiet(),
      unseenStdout: this.stdout.isStreamed ? "" : this.stdout.kept().subarray(-10_000).toString(),
    });
  }
}
