// What the `toolshed` command does when its first word is not a tool: it lists them, suggests one, or
// works on a script of the user's.
import { statIfPossible } from "../fs/stat.ts";
import { quote, shellQuote } from "../text/quote.ts";
import { suggest } from "../text/suggest.ts";
import { bundleScript, saveBundle } from "./bundle/bundle.ts";
import { completionScript } from "./command-line/completion.ts";
import { commandWords, usageError } from "./command-line/words.ts";
import { flag } from "./flag.ts";
import { command, script } from "./script.ts";
import { writeStarter } from "./starter.ts";

const run = command({
  summary: "Run a script of your own. It may import toolshed, toolshed/script and zx, and needs no node_modules.",
  usage: ["toolshed run FILE.ts [ARG...]"],
  operands: ["words..."],
  examples: [["toolshed run compress-logs.ts /var/log/app --dry-run", "All that follows FILE goes to the script"]],
  run() {
    throw usageError("name the script first, before any flag", "Try: toolshed run FILE.ts ARG...");
  },
});

const init = command({
  summary: "Write a starter script, and a tsconfig.json that gives an editor the types. It overwrites nothing.",
  usage: ["toolshed init FILE.ts"],
  operands: ["file"],
  examples: ["toolshed init backup.ts"],
  run: ({ file }, { info }) => info(...writeStarter(file)),
});

const bundle = command({
  summary: "Make a script into one executable file that needs only Node.",
  usage: ["toolshed bundle FILE.ts [-o OUTPUT]"],
  operands: ["file"],
  flags: {
    output: flag.text("The file to write, or - for stdout (default: FILE without its extension)", {
      short: "o",
      placeholder: "OUTPUT",
    }),
    force: flag.force,
  },
  examples: ["toolshed bundle backup.ts -o backup"],
  async run({ file, output = file.replace(/\.[cm]?[jt]s$/, ""), force }, { write, warn }) {
    const code = await bundleScript(file, warn);
    if (output === "-") await write(code);
    else saveBundle(code, { script: file, output, force });
  },
});

const completion = command({
  summary: "Print tab completion for bash and zsh.",
  examples: [["source <(toolshed completion)", "In ~/.bashrc or ~/.zshrc"]],
  run: (_args, { print }) => print(completionScript()),
});

type Tools = Record<string, { summary: string }>;

function unknownToolHint(words: string[], names: string[]): string {
  const word = words[0]!;
  const isScript = /\.[cm]?[jt]s$/.test(word) || statIfPossible(word)?.isFile();
  if (isScript) return `To run that script: toolshed run ${words.map((each) => shellQuote(each)).join(" ")}`;
  const meant = suggest(word, names);
  return meant ? `Did you mean ${meant}?` : "For the list, run toolshed alone";
}

export function runToolbox(mainTools: Tools, extras: Tools): void {
  const tools = { ...mainTools, ...extras };
  const words = commandWords();
  const [firstWord = "help"] = words;
  const names = [...Object.keys(tools), "run", "init", "bundle", "completion"];
  process.argv[1] = "toolshed";
  // Whatever follows a misspelt tool was meant for that tool.
  if (!firstWord.startsWith("-") && !names.includes(firstWord)) {
    process.argv = [process.argv[0]!, "toolshed", firstWord === "help" ? "--help" : firstWord];
  }

  // The dispatcher starts the tools itself. They are here to be listed and completed.
  const listed = Object.entries(tools).map(([name, { summary }]) => {
    const refuse = (): never => {
      throw usageError(`put the flags after ${name}`);
    };
    const group = name in extras ? "Extras" : undefined;
    return [name, command({ summary, group, operands: ["words..."], run: refuse })] as const;
  });

  script({
    summary: "Well-known shell recipes, made faster, safer and clearer.",
    usage: ["toolshed TOOL [--help]"],
    operands: ["tool"],
    operandError: "name a tool",
    commands: { ...Object.fromEntries(listed), run, init, bundle, completion },
    run({ tool }) {
      throw usageError(`there is no tool called ${quote(tool)}`, unknownToolHint(words, names));
    },
  });
}
