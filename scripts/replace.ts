import { commandWords, flag, formatCount, quote, script, statIfPossible, usageError } from "../lib/script/mod.ts";
import { replaceInFiles, replaceInStream } from "../lib/tools/edit/replace.ts";
import type { Pair } from "../lib/tools/edit/replace/substitute.ts";
import { backupFlag, styledDiff } from "../lib/tools/edit/view.ts";

/** `-e`, alone or after other short flags, or its long form. */
const EXPRESSION_FLAG = /^(-[a-z]*e|--expression(=.*)?)$/s;

function comesBeforeExpressions(operand: string): boolean {
  const words = commandWords();
  return words.indexOf(operand) < words.findIndex((word) => EXPRESSION_FLAG.test(word));
}

function inPairs(texts: string[]): Pair[] {
  const pairs: Pair[] = [];
  for (let index = 0; index < texts.length; index += 2) pairs.push([texts[index]!, texts[index + 1]!]);
  return pairs;
}

/** The first two operands are a pair, unless -e comes before them. */
function pairsAndPaths(operands: string[], expressions: string[]): { pairs: Pair[]; paths: string[] } {
  const [find, replacement, ...paths] = operands;
  const hasTwo = find !== undefined && replacement !== undefined;
  if (hasTwo && (expressions.length === 0 || comesBeforeExpressions(find))) {
    return { pairs: [[find, replacement], ...inPairs(expressions)], paths };
  }

  if (expressions.length === 0) throw usageError("give the text to find, and the text to put in its place");
  const missing = operands.find((path) => path !== "-" && !statIfPossible(path));
  if (missing) throw usageError(`there is no file ${quote(missing)}`, "After -e FIND WITH, every other word is a path");
  return { pairs: inPairs(expressions), paths: operands };
}

script({
  summary: "Replace text in files, or in a directory's text files, and change nothing else.",
  usage: ["replace FIND WITH PATH...", "COMMAND | replace FIND WITH"],
  operands: ["operands..."],
  flags: {
    expression: flag.list("Make another replacement, after the previous one", {
      short: "e",
      placeholder: "FIND WITH",
      wordCount: 2,
    }),
    regex: flag.toggle("FIND is a RegExp, and WITH may use $1 or \\1"),
    ignoreCase: flag.toggle("Ignore case", { short: "i" }),
    include: flag.list("In a directory, edit only files that match GLOB", { placeholder: "GLOB" }),
    exclude: flag.exclude,
    backup: backupFlag,
    dryRun: flag.dryRun,
  },
  page: "docs/replace.md",
  examples: [
    ["replace old.example.org new.example.org /etc/nginx --dry-run", "See the diff first"],
    ["replace --regex '^Port \\d+' 'Port 2222' sshd_config --backup .orig", "Use a pattern, and keep the original"],
  ],
  async run(args, { stdin, write, writeStyled, info, fail, signal }) {
    const { regex, ignoreCase, include, exclude, backup, dryRun } = args;
    const { pairs, paths } = pairsAndPaths(args.operands, args.expression);

    if (paths.every((path) => path === "-")) {
      if (paths.length === 0 && stdin.isTerminal) throw usageError("name the files to edit, or pipe some text in");
      let matches = 0;
      for await (const block of replaceInStream(stdin.bytes(), pairs, { regex, ignoreCase })) {
        matches += block.matches;
        await write(block.bytes);
      }
      if (matches === 0) fail();
      info(`Replaced ${formatCount(matches, "match", "matches")}`);
      return;
    }

    const options = { regex, ignoreCase, include, exclude, backup, dryRun, onError: fail, signal };
    let matchCount = 0;
    let changedCount = 0;
    try {
      for await (const { matches, changed, diff } of replaceInFiles(paths, pairs, options)) {
        matchCount += matches;
        if (changed) changedCount++;
        if (diff) await writeStyled(styledDiff(diff));
      }
      if (matchCount === 0) fail();
    } finally {
      // A run that was stopped still says what it changed. One that could not start has nothing to say.
      if (matchCount > 0 || process.exitCode === 1) {
        const verb = dryRun ? "Would replace" : "Replaced";
        info(`${verb} ${formatCount(matchCount, "match", "matches")}, changing ${formatCount(changedCount, "file")}`);
      }
    }
  },
});
