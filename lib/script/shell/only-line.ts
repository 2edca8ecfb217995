import { ToolError } from "../../text/errors.ts";
import { commandName, markFailure, withHost } from "./failure.ts";
import type { Settings } from "./options.ts";

/** For `.line()`. No line at all, or several, would make a wrong name or path without anyone noticing. */
export function onlyLine(stdout: string, text: string, settings: Settings): string {
  const lines = stdout.replace(/\r?\n$/, "").split("\n");
  if (settings.dryRun || (stdout !== "" && lines.length === 1)) return lines[0]!;
  const printed = stdout === "" ? "nothing" : `${lines.length} lines`;
  const message = withHost(`${commandName(text)} printed ${printed}, where one line was expected`, settings);
  throw markFailure(new ToolError(message, { hint: "For any number of lines, use .lines()" }));
}
