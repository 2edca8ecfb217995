import { errorCode, reasonFor, ToolError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { missingImportHint } from "../missing-import.ts";
import { OTHER_PACKAGES_HINT } from "./imports.ts";

/** What loading a script threw, as the error to show. */
export function asStartError(error: unknown): unknown {
  if (errorCode(error) === "ERR_MODULE_NOT_FOUND") {
    return new UsageError(reasonFor(error), { hint: OTHER_PACKAGES_HINT, cause: error });
  }
  if (!(error instanceof Error)) return error;
  const isInTheSource = error.name === "SyntaxError" && !error.stack?.includes("at JSON.parse");
  if (isInTheSource) return new UsageError(error.message, { cause: error });

  // The loader and the tools have their own copies of the library, so `instanceof` does not know every error.
  if (error instanceof ToolError || !("hint" in error)) return error;
  const options = { hint: (error as ToolError).hint, cause: error };
  return error.name === "UsageError" ? new UsageError(error.message, options) : new ToolError(error.message, options);
}

/** For a file that a tool loads: whatever went wrong, the tool cannot start. */
export function loadError(error: unknown, file: string): UsageError {
  const known = asStartError(error);
  const hint = known instanceof ToolError ? known.hint : missingImportHint(known);
  return new UsageError(`cannot load ${quote(file)}: ${reasonFor(known)}`, { hint, cause: error });
}
