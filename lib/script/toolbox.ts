// What the `toolshed` command does when its first word is not a tool: it lists them, suggests one, or
// works on a script of the user's.
import { statIfPossible } from "../fs/stat.ts";
import { quote, shellQuote } from "../text/quote.ts";
import { suggest } from "../text/suggest.ts";
import { bundleScript, saveBundle } from "./bundle/bundle.ts";
import { completionScript } from "./command-line/completion.ts";
import { manualLine } from "./command-line/help.ts";
import { programName, SCRIPT_EXTENSION } from "./command-line/program-name.ts";
import { commandWords, usageError } from "./command-line/words.ts";
import { runAndExit } from "./exit.ts";
import { flag } from "./flag.ts";
import { command, script } from "./script.ts";
import { writeStarter } from "./starter.ts";
import { print } from "./stdout.ts";

type Tools = Record<string, { summary: string }>;

const SCRIPTING_PAGE = "docs/scripting.md";

const run = command({
  summary: "Run a script of your own. It can import toolshed and zx with no node_modules.",
  usage: ["toolshed run FILE.ts [ARG...]"],
  operands: ["words..."],
  examples: [["toolshed run compress-logs.ts /var/log/app --dry-run", "All that follows FILE goes to the script"]],
  page: SCRIPTING_PAGE,
  run() {
    throw usageError("name the script first, before any flag", `Try: ${programName()} run FILE.ts ARG...`);
  },
});

const init = command({
  summary: "Write a starter script, and a tsconfig.json for types. It overwrites nothing.",
  usage: ["toolshed init FILE.ts"],
  operands: ["file"],
  examples: [["toolshed init backup.ts && ./backup.ts --help", "Write one, and try it"]],
  page: SCRIPTING_PAGE,
  run: ({ file }, { info }) => info(...writeStarter(file)),
});

const bundle = command({
  summary: "Make a script into one executable file that needs only Node.",
  usage: ["toolshed bundle FILE.ts [-o OUTPUT]"],
  operands: ["file"],
  flags: {
    output: flag.text("The file to write, or - (default: FILE with no extension)", {
      short: "o",
      placeholder: "OUTPUT",
    }),
    force: flag.force,
  },
  examples: [["toolshed bundle backup.ts -o backup", "Make a file to copy to a server"]],
  page: SCRIPTING_PAGE,
  async run({ file, output = file.replace(SCRIPT_EXTENSION, ""), force }, { write, warn }) {
    const code = await bundleScript(file, warn);
    if (output === "-") await write(code);
    else saveBundle(code, { script: file, output, force });
  },
});

const completion = command({
  summary: "Print tab completion. The same text serves bash and zsh.",
  usage: ["toolshed completion [bash|zsh]"],
  operands: ["shell?"],
  examples: [["source <(toolshed completion)", "In ~/.bashrc or ~/.zshrc"]],
  async run({ shell = "bash" }) {
    if (shell !== "bash" && shell !== "zsh") throw usageError(`completion is for bash and zsh, not ${quote(shell)}`);
    await print(completionScript());
  },
});

/** It must fit 24 lines of 80 columns, with the prompt after it. */
function overview(mainTools: Tools, extras: Tools): string {
  const toolshed = programName();
  const listed = Object.entries(mainTools).filter(([name]) => name !== "eval");
  const nameWidth = Math.max(...listed.map(([name]) => name.length));
  return [
    `Usage: ${toolshed} TOOL [ARG...]   Run a tool. "help TOOL" explains it`,
    `   or: ${toolshed} eval CODE       Run a TypeScript one-liner`,
    `   or: ${toolshed} run FILE.ts     Run a script of your own`,
    "",
    ...listed.map(([name, { summary }]) => `  ${name.padEnd(nameWidth)}  ${summary}`),
    "",
    `Extras: ${Object.keys(extras).join(", ")}`,
    "Also:   init and bundle (start and ship a script), completion, --version",
    manualLine("README.md"),
  ].join("\n");
}

function unknownToolHint(words: string[], names: string[]): string {
  const word = words[0]!;
  const isScript = SCRIPT_EXTENSION.test(word) || statIfPossible(word)?.isFile();
  if (isScript) return `To run that script: ${programName()} run ${words.map((each) => shellQuote(each)).join(" ")}`;
  const meant = suggest(word, names);
  return meant ? `Did you mean ${meant}?` : `For the list, run ${programName()} alone`;
}

export function runToolbox(mainTools: Tools, extras: Tools): void {
  const tools = { ...mainTools, ...extras };
  const words = commandWords();
  const [firstWord = "--help"] = words;
  const names = [...Object.keys(tools), "run", "init", "bundle", "completion"];
  if (["help", "--help", "-h"].includes(firstWord)) return runAndExit(() => print(overview(mainTools, extras)));
  // Whatever follows a misspelt tool was meant for that tool.
  if (!firstWord.startsWith("-") && !names.includes(firstWord)) process.argv.length = 3;

  // The dispatcher starts the tools itself. They are here to be completed.
  const listed = Object.entries(tools).map(([name, { summary }]) => {
    const refuse = (): never => {
      throw usageError(`put the flags after ${name}`);
    };
    return [name, command({ summary, operands: ["words..."], run: refuse })] as const;
  });

  script({
    summary: "Well-known shell recipes, made faster, safer and clearer.",
    operands: ["tool"],
    operandError: "name a tool",
    commands: { ...Object.fromEntries(listed), run, init, bundle, completion },
    page: "README.md",
    run({ tool }) {
      throw usageError(`there is no tool called ${quote(tool)}`, unknownToolHint(words, names));
    },
  });
}
