// What a script's `$` says about its commands, on stderr.
import { ToolError } from "../../text/errors.ts";
import { shellQuote } from "../../text/quote.ts";
import { note, warn } from "../messages.ts";
import { isStdoutClosed } from "../stdout.ts";
import { stopping } from "../stopping.ts";
import { commandName, withHost } from "./failure.ts";
import type { Settings } from "./options.ts";
import type { ShellHooks } from "./shell.ts";

function announce(text: string, settings: Settings): void {
  const inDirectory = settings.cwd ? `cd ${shellQuote(settings.cwd)} && ${text.trim()}` : text.trim();
  const [first, ...rest] = inDirectory.replaceAll("\t", "  ").split("\n");
  note(withHost(`$ ${first}`, settings), ...rest.map((line) => `> ${line}`));
}

/** Other errors of a stopping script are silent, but this one may be a clean-up that its author counts on. */
function warnOfRefusal(text: string, settings: Settings): void {
  if (settings.signal !== stopping.signal || isStdoutClosed()) return;
  const message = withHost(`${commandName(text)} was not run, since the script is stopping`, settings);
  warn(new ToolError(message, { hint: "A command that must run even then belongs in defer()" }));
}

/** With `debug`, every command is printed as it starts, and not only one of a dry run. It may be changed later. */
export function announcements(options: { debug: boolean }): ShellHooks {
  return {
    onStart: (text, settings) => (options.debug || settings.dryRun) && announce(text, settings),
    onRefusal: warnOfRefusal,
  };
}
