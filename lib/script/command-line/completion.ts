import type { Argv } from "yargs";
import type { AnySpec } from "../spec.ts";
import { scriptName } from "./program-name.ts";
import { allFlags, commandsOf, firstSentence, longName, newParser, yargsOption } from "./yargs-setup.ts";

/** The first word when the shell asks for completions, as yargs's completion scripts do. */
export const COMPLETION_FLAG = "--get-yargs-completions";

/** yargs goes by the login shell, which need not be the one that is asking. Plain words, as for bash, suit both. */
function useShell(shell: "bash" | "zsh"): void {
  process.env.SHELL = shell;
  delete process.env.ZSH_NAME;
}

function scriptFor(shell: "bash" | "zsh"): string {
  useShell(shell);
  let text = "";
  newParser()
    .completion()
    .parseSync(["completion"], {}, (_error, _args, output) => {
      text = output;
    });
  // Its comments would tell the reader to install it in another way.
  return text.replace(/^#.*\n/gm, "").trimEnd();
}

/** What bash or zsh must load to complete the running script's command line. */
export function completionScript(): string {
  return [
    `# In ~/.bashrc or ~/.zshrc:  source <(${scriptName()} completion)`,
    'if [ -n "$ZSH_VERSION" ]; then',
    "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }",
    scriptFor("zsh"),
    "else",
    scriptFor("bash"),
    "fi",
  ].join("\n");
}

function addFlags(parser: Argv, command: AnySpec): Argv {
  for (const [key, flag] of Object.entries(allFlags(command))) {
    parser.option(longName(key, flag), { ...yargsOption(flag), choices: flag.choices, global: false });
  }
  return parser;
}

/** What may follow `words`, the first of which is the script's name and the last the one being typed. */
export async function completionsFor(spec: AnySpec, words: string[]): Promise<string[]> {
  useShell("bash");
  const commands = commandsOf(spec);
  const chosen = commands.find(([name]) => words.slice(1, -1).includes(name));
  const parser = addFlags(newParser(), chosen ? chosen[1] : spec);
  if (!chosen) {
    for (const [name, { summary }] of commands) parser.command(name, firstSentence(summary));
  }

  const current = words.at(-1) ?? "";
  const offered = await parser.getCompletion(words);
  // yargs offers everything, even "--C" for -C.
  const fitting = offered.filter((word) => word.startsWith(current) && !/^--.$/.test(word));
  // With nothing on offer the shell completes file names, which is what an operand needs.
  return current === "" ? fitting.filter((word) => !word.startsWith("-")) : fitting;
}
