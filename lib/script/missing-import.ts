// zx's own command makes these names global, so a script that was written for it imports none of them.

const FROM_THE_KIT = ["$", "print", "script", "flag"];
const FROM_ZX = ["argv", "cd", "chalk", "echo", "fs", "glob", "os", "path", "question", "retry", "sleep", "which"];

export function importHint(name: string): string {
  const from = FROM_THE_KIT.includes(name) ? "toolshed/script" : "zx";
  return `Add this line at the top: import { ${name} } from "${from}";`;
}

/** The line to add, if the error says that one of those names is not defined. */
export function missingImportHint(error: unknown): string | undefined {
  if (!(error instanceof ReferenceError)) return undefined;
  const name = error.message.replace(" is not defined", "");
  return FROM_THE_KIT.includes(name) || FROM_ZX.includes(name) ? importHint(name) : undefined;
}
