import { formatCount, toJson, usageError, type Context } from "../../lib/script/mod.ts";
import { updateChecksumList } from "../../lib/tools/checksum/updating/update-list.ts";
import { updateFindingsText, updateSummary } from "../../lib/tools/checksum/views/findings.ts";
import { HashingView } from "../../lib/tools/checksum/views/progress.ts";
import { hashOptions, type Md5listArgs } from "./flags.ts";

export async function updateList(list: string, args: Md5listArgs, context: Context): Promise<void> {
  const { recursive: roots, exclude, format, algorithm, force, dryRun, json } = args;
  const { progress, print, writeStyled, note, info, warn, fail, signal } = context;
  if (roots.length === 0)
    throw usageError("--update needs the directory that the list is for", "Try: md5list -r DIR --update LIST");
  if (args.outfile.length > 0)
    throw usageError("--update takes no OUTFILE", "To list several directories, give -r for each");
  if (list === "-") throw usageError("--update needs a file, not stdin");

  const view = new HashingView(context, args);
  let hashed = 0;
  signal.addEventListener("abort", () => {
    if (!dryRun) info(`Stopped after ${formatCount(hashed, "file")}. The same command goes on from there.`);
  });

  const report = await updateChecksumList(list, roots, {
    ...hashOptions(args, context),
    exclude,
    format,
    algorithm,
    force,
    dryRun,
    measure: view.needsSizes,
    onCount: (count) => view.showFound(count),
    onBatch(batch) {
      hashed += batch.results.length;
      view.showBatch(batch);
    },
    onError: fail,
  });
  progress.hide();

  // Set first, since a closed pipe ends the run.
  if (!report.ok) fail();
  if (json) await print(toJson(report));
  else await writeStyled(updateFindingsText(report.findings));
  for (const warning of report.warnings) warn(warning);
  info(updateSummary(list, report, dryRun));
  if (report.counts.failed > 0) {
    note("A FAILED file keeps its old digest. Restore it from a backup, or touch it to have its new content listed.");
  }
}
