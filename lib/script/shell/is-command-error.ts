import type { CommandError } from "./types.ts";

/**
 * Whether `error` is from a command that failed. In a `catch` block, this gives it its type.
 *
 * @example
 * if (isCommandError(error) && error.exitCode === 24) warn("some files vanished");
 */
export function isCommandError(error: unknown): error is CommandError {
  return error instanceof Error && error.name === "CommandError";
}
