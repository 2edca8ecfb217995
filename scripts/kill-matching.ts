import { flag, formatCount, ignoreClosedPipe, quote, script, toJson, ToolError } from "../lib/script/mod.ts";
import { findProcesses } from "../lib/tools/processes/find.ts";
import { parseSignal, stopProcesses, type Stopped } from "../lib/tools/processes/stop.ts";
import { outcomeCounts, processRecords, processTable } from "../lib/tools/processes/view.ts";

const SIGNAL_NAME = { expected: "a signal such as HUP or 9", placeholder: "NAME", parse: parseSignal };

/** As for kill, `-9` and `-HUP` name the signal. */
function withSignalFlag(word: string, index: number, words: string[]): string {
  const isSignal = /^-[A-Z\d]+$/.test(word) && parseSignal(word.slice(1)) !== undefined;
  return isSignal && !words.slice(0, index).includes("--") ? `--signal=${word.slice(1)}` : word;
}
process.argv = process.argv.map(withSignalFlag);

script({
  summary:
    "End the processes that have TEXT in their name. It lists them and asks first. " +
    "Then it sends TERM, and later KILL to any that are still running.",
  operands: ["text"],
  operandError: "give one TEXT to match, in quotes if it has spaces",
  flags: {
    full: flag.toggle("Look for TEXT in the whole command line", { short: "f" }),
    exact: flag.toggle("TEXT must be the whole name", { short: "x" }),
    user: flag.text("Only this user's processes", { short: "u", placeholder: "USER" }),
    signal: flag.custom("Send this signal (or write -9, -HUP). KILL then follows only with --grace", SIGNAL_NAME, {
      short: "s",
    }),
    grace: flag.duration("Time to wait before KILL (default: 5s)"),
    yes: flag.yes,
    dryRun: flag.dryRun,
    json: flag.json,
  },
  page: "docs/kill-matching.md",
  examples: [
    ["kill-matching 'worker.py --queue mail' --full --dry-run", "See what would be ended"],
    ["kill-matching php-fpm --user www-data --grace 10s", "Give them ten seconds to clean up"],
  ],
  async run(args, { confirm, print, writeStyled, note, info, fail, signal }) {
    const { text, full, exact, user, signal: first = "SIGTERM", grace, yes, dryRun, json } = args;
    // The processes are to be ended even if nobody reads the list.
    ignoreClosedPipe();

    const found = await findProcesses(text, { full, exact, user });
    if (found.length === 0) {
      fail(`no process has ${quote(text)} in its ${full ? "command line" : "name"}`);
      if (json) await print(toJson([]));
      return;
    }

    if (!json) await writeStyled(`${processTable(found).join("\n")}\n`);
    // With JSON on stdout, whoever is asked still has to see the list.
    if (json && !yes && !dryRun) note(...processTable(found, { color: false }));

    const count = formatCount(found.length, "process", "processes");
    let results: Stopped[] = [];
    if (!dryRun) {
      const agreed = await confirm(`Send ${first} to ${count}?`, { otherwise: "no signal was sent" });
      if (!agreed) throw new ToolError("no signal was sent");
      results = await stopProcesses(found, { first, grace, onError: fail, signal });
    }

    if (json) await print(toJson(processRecords(found, results)));
    else if (dryRun) info(`Would signal ${count}`);
    else info(`Of ${count}: ${outcomeCounts(results)}`);
  },
});
