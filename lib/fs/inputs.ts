// Reads the files that a user named one after another, as awk and cat do.
import { reasonFor, rethrow, ToolError, type FailureOptions } from "../text/errors.ts";
import { quote } from "../text/quote.ts";
import { openInput } from "./input.ts";

export interface InputsOptions extends FailureOptions {
  signal?: AbortSignal;
}

/** A failure to read or parse an input, with the file's name in it. */
export function inInput(path: string, error: unknown): unknown {
  const isUnnamed =
    error instanceof ToolError ? error.path === undefined : error instanceof Error && "syscall" in error;
  if (path === "-" || !isUnnamed) return error;
  return new ToolError(`${quote(path)}: ${reasonFor(error)}`, { path, hint: (error as ToolError).hint, cause: error });
}

async function openUnzipped(path: string, signal: AbortSignal | undefined): Promise<AsyncIterable<Uint8Array>> {
  const source = await openInput(path, signal);
  if (path === "-") return source;
  const { gunzipIfNeeded } = await import("../text/gunzip.ts");
  return gunzipIfNeeded(source);
}

/** Yields what `read` makes of each file, or of stdin if there is none. `onError` is for one bad file of several. */
export async function* readInputs<T>(
  paths: string[],
  read: (bytes: AsyncIterable<Uint8Array>, path: string) => AsyncIterable<T>,
  { signal, onError = rethrow }: InputsOptions,
): AsyncGenerator<T> {
  for (const path of paths.length > 0 ? paths : ["-"]) {
    try {
      yield* read(await openUnzipped(path, signal), path);
    } catch (cause) {
      const error = inInput(path, cause);
      if (paths.length <= 1 || !(error instanceof ToolError)) throw error;
      onError(error);
    }
  }
}
