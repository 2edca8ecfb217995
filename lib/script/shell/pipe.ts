// `.pipe()`: sends output on to a command, a file or a stream, no faster than that takes it.
import { createWriteStream } from "node:fs";
import { Duplex, Writable, type Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { osPath } from "../../fs/names.ts";
import { fileError, ToolError, UsageError } from "../../text/errors.ts";
import { holdExit } from "../unfinished.ts";
import type { Command, Source } from "./command.ts";
import { markFailure } from "./failure.ts";

/** Tells which command a target of `pipe` is, and starts one for a template. Undefined for a file or a stream. */
type FindCommand = (target: unknown, values: unknown[]) => Command | undefined;

interface PipeOptions {
  findCommand: FindCommand;
  /** The source is not really run, so a file must not be emptied for it. */
  dryRun: boolean | undefined;
}

export function sourceOf(command: Command, kind: "stdout" | "stderr"): Source {
  const stream = command[kind].addReader();
  return {
    stream,
    done: command.promise,
    isHalted: command.promise.isHalted(),
    start: () => command.start(),
    leave({ atOnce }) {
      command[kind].removeReader(stream);
      if (atOnce) command.abandon();
    },
  };
}

/** Resolves once `stream` has taken everything. A stream such as gzip's finishes only when it is read in turn. */
async function copy(source: Source, stream: Writable): Promise<void> {
  const staysOpen = stream === process.stdout || stream === process.stderr || stream instanceof Duplex;
  const written = finished(stream, { readable: false });
  source.stream.pipe(stream);
  try {
    await (staysOpen ? Promise.race([finished(source.stream), written]) : written);
  } finally {
    source.leave({ atOnce: true });
  }
}

/** The source's result, once both ends are finished. A failure is thrown only then, so that its output is complete. */
async function resultOf(source: Source, copied: Promise<void>): Promise<unknown> {
  const releaseExit = holdExit();
  const [sourceOutcome, copyOutcome] = await Promise.allSettled([source.done, copied]);
  releaseExit();
  if (sourceOutcome.status === "rejected") throw sourceOutcome.reason;
  if (copyOutcome.status === "rejected") throw markFailure(copyOutcome.reason as Error);
  return sourceOutcome.value;
}

function toFile(source: Source, path: string, { dryRun }: PipeOptions): Promise<unknown> {
  if (dryRun) return resultOf(source, Promise.resolve());
  const copied = copy(source, createWriteStream(osPath(path))).catch((cause: unknown) => {
    throw fileError("write", path, cause);
  });
  return resultOf(source, copied);
}

/** As in zx, it gives back the stream, which can be awaited or piped on. */
function toStream(source: Source, stream: Writable, options: PipeOptions): Writable {
  const done = resultOf(source, copy(source, stream));
  const onward: Source = {
    stream: stream as unknown as Readable,
    done,
    isHalted: source.isHalted,
    start: () => source.start(),
    leave(how) {
      source.leave(how);
      stream.destroy();
    },
  };
  const extras: Record<string | symbol, unknown> = {
    then: done.then.bind(done),
    catch: done.catch.bind(done),
    finally: done.finally.bind(done),
    run: () => source.start(),
    pipe: (target: unknown, ...values: unknown[]) => pipe(onward, [target, ...values], options),
  };
  return new Proxy(stream, {
    get: (_, key): unknown => (Object.hasOwn(extras, key) ? extras[key] : Reflect.get(stream, key)),
  });
}

/** `args` are those of `.pipe`: a command, a template with its values, a file's name or a stream. */
export function pipe(source: Source, [target, ...values]: unknown[], options: PipeOptions): unknown {
  if (typeof target === "string") return toFile(source, target, options);
  const next = options.findCommand(target, values);
  if (next?.promise.output) throw new ToolError("cannot pipe to a command that has ended");
  if (next) {
    next.feed(source);
    return next.promise;
  }
  if (target instanceof Writable) return toStream(source, target, options);
  source.leave({ atOnce: true });
  throw new UsageError("pipe takes a command, the name of a file or a stream");
}
