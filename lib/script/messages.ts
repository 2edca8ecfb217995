// What a script says to the person who runs it, on stderr.
import { reasonFor, ToolError } from "../text/errors.ts";
import { printable, quote } from "../text/quote.ts";
import { bugLocation } from "./bug-location.ts";
import { scriptName, withProgramName } from "./command-line/program-name.ts";
import { missingImportHint } from "./missing-import.ts";
import { describeFailedCommand, failureOf } from "./shell/failure.ts";
import { stderrColor } from "./terminal.ts";

/** Lines for the person watching. Control characters in them are spelled out. */
export function note(...lines: string[]): void {
  if (lines.length === 0) return;
  process.stderr.write(lines.map((line) => `${printable(String(line))}\n`).join(""));
}

/** One line for a failure that the script's user can act on. Undefined for anything else, which is probably a bug. */
export function explain(error: unknown): string | undefined {
  if (error instanceof ToolError) return error.message;
  if (!(error instanceof Error)) return undefined;
  const failedCommand = describeFailedCommand(error);
  if (failedCommand !== undefined) return failedCommand;

  const { code, syscall, path, dest } = error as NodeJS.ErrnoException & { dest?: string };
  if (code === "ERR_REQUIRE_ESM") return `this needs Node 20.19+ or 22.12+, not ${process.version}`;
  if (syscall === undefined) {
    // fetch says only "fetch failed", and keeps the reason in its cause.
    const reason = explain(error.cause);
    return reason === undefined ? undefined : `${error.message}: ${reason}`;
  }
  if (path === undefined) return error.message;
  const files = dest === undefined ? quote(path) : `${quote(path)} to ${quote(dest)}`;
  return `${files}: ${reasonFor(error)}`;
}

function say(problem: unknown, hints: (string | undefined)[]): void {
  const message = explain(problem) ?? reasonFor(problem);
  // A failed command's message may end with lines of its output.
  const [first, ...rest] = failureOf(problem) ? message.replaceAll("\t", " ").split("\n") : [message];
  process.stderr.write(`${stderrColor.red(`${scriptName()}:`)} ${printable(first!)}\n`);
  note(...rest);
  const hint = hints.filter(Boolean).join(". ");
  if (hint !== "") note(withProgramName(hint));
}

/** A bug is located at once, since a script that runs from cron gets no second try with `--debug`. */
function hintFor(problem: unknown): string | undefined {
  if (problem instanceof ToolError) return problem.hint;
  const location = explain(problem) === undefined ? bugLocation(problem) : undefined;
  return missingImportHint(problem) ?? (location && `At ${location}`);
}

/** Names a problem, in a line or two, without changing the exit code. */
export function warn(problem: unknown): void {
  say(problem, [hintFor(problem)]);
}

/** `warn`, for the error that ends the script. */
export function warnOfEnd(error: unknown, { debug }: { debug: boolean }): void {
  const hasDetails = explain(error) === undefined && !missingImportHint(error) && !debug;
  say(error, [hintFor(error), hasDetails ? "Add --debug for the details" : undefined]);
}

/** Names a problem and makes the exit code 1, while the work goes on. With no problem, the results have said why. */
export function fail(problem?: unknown): void {
  process.exitCode = 1;
  if (problem !== undefined) warn(problem);
}
