import { quote, statIfPossible, toJson, usageError, type Context } from "../../lib/script/mod.ts";
import { checkEvents, type CheckEvent } from "../../lib/tools/checksum/checking/check.ts";
import type { Finding } from "../../lib/tools/checksum/checking/report.ts";
import { checkFindingsText, checkSummary, damageNote, rebasedNote } from "../../lib/tools/checksum/views/findings.ts";
import { HashingView } from "../../lib/tools/checksum/views/progress.ts";
import { hashOptions, type Md5listArgs } from "./flags.ts";

/** The lists after `--check`, and then the operands, as in `-c *.md5`. */
function listsToCheck({ check, operands, beside }: Md5listArgs, { stdin }: Context): string[] {
  const named = check.filter((path) => path !== "");
  // An operand that is not there was probably meant as a place for the results.
  const absent = operands.find((path) => path !== "-" && !statIfPossible(path));
  if (absent !== undefined && named.length > 0) {
    throw usageError(`--check takes no OUTFILE, and there is no list ${quote(absent)}`);
  }
  const lists = [...new Set([...named, ...operands])];
  if (lists.length === 0 && stdin.isTerminal) throw usageError("name the list to check, or pipe it in");
  if (lists.length === 0) lists.push("-");
  if (beside && lists.includes("-")) throw usageError("--beside needs a list that is in a folder, not on stdin");
  return lists;
}

/** As with `md5sum --status`, only a list that cannot be used at all is still named. */
async function setExitCode(events: AsyncIterable<CheckEvent>, { fail }: Context): Promise<void> {
  for await (const event of events) {
    if (event.type === "unusable") fail(event.error);
    if (event.type === "report" && !event.report.ok) fail();
  }
}

/** `--strict` has nothing to switch on, since an unreadable line always fails the check. */
export async function checkLists(args: Md5listArgs, context: Context): Promise<void> {
  const { recursive: roots, exclude, algorithm, ignoreMissing, quiet } = args;
  const { print, writeStyled, note, info, fail } = context;
  const json = args.json || args.format === "json";
  if (args.format && !json) throw usageError("--check recognises the list's format by itself");
  if (args.status && json) throw usageError("--status contradicts --json");

  const lists = listsToCheck(args, context);
  const options = { ...hashOptions(args, context), roots, exclude, algorithm, ignoreMissing, beside: args.beside };
  if (args.status) return setExitCode(checkEvents(lists, options), context);

  const view = new HashingView(context, args);
  const findings: Finding[][] = [];
  for await (const event of checkEvents(lists, { ...options, measure: view.needsSizes })) {
    switch (event.type) {
      case "hashed":
        view.showBatch(event);
        break;
      case "rebased":
        info(rebasedNote(event.from, args.directory));
        break;
      case "error":
      case "unusable":
        fail(event.error);
        break;
      case "findings":
        if (event.findings.length > 0) fail();
        if (!json) await writeStyled(checkFindingsText(event.findings));
        break;
      case "report": {
        const { report } = event;
        const shownName = lists.length > 1 ? event.list : undefined;
        const needsSummary = report.listed > 0 && !(report.ok && quiet);
        if (json) await print(toJson({ list: shownName, ...report }));
        else if (needsSummary) await writeStyled(checkSummary(report, shownName));
        note(...(report.notes ?? []));
        findings.push(report.findings);
      }
    }
  }
  if (!json) note(...damageNote(findings.flat()));
}
