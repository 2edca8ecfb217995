import { pathFrom } from "../../lib/fs/names.ts";
import { setV8Flag } from "../../lib/process/v8-flag.ts";
import { formatCount, statIfPossible, toJson, usageError, type Context } from "../../lib/script/mod.ts";
import { updateChecksumList } from "../../lib/tools/checksum/updating/update-list.ts";
import { damageNote, updateFindingsText, updateSummary } from "../../lib/tools/checksum/views/findings.ts";
import { HashingView } from "../../lib/tools/checksum/views/progress.ts";
import { hashOptions, type Md5listArgs } from "./flags.ts";

const MANY_FILES = 200_000;
const LINES_PER_WRITE = 4096;

export async function updateList(list: string, args: Md5listArgs, context: Context): Promise<void> {
  const { operands, exclude, format, algorithm, force, dryRun, json } = args;
  const { progress, print, writeStyled, note, info, warn, fail, signal } = context;
  const roots = [...args.recursive, ...operands];
  if (operands.some((path) => !statIfPossible(pathFrom(args.directory, path))?.isDirectory())) {
    throw usageError("--update takes no OUTFILE", "To list files as well as directories, give -r for each");
  }
  if (roots.length === 0)
    throw usageError("--update needs the directory that the list is for", "Try: toolshed md5list -r DIR --update LIST");
  if (list === "-") throw usageError("--update needs a file, not stdin");

  const view = new HashingView(context, args);
  let hashed = 0;
  let savesMemory = false;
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
    onCount(count) {
      view.showFound(count);
      if (count < MANY_FILES || savesMemory) return;
      savesMemory = true;
      // On a large machine, V8 would let the garbage grow to three times the data.
      setV8Flag("--heap-growing-percent=20");
    },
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
  const lines = json ? [] : report.findings;
  for (let start = 0; start < lines.length; start += LINES_PER_WRITE) {
    await writeStyled(updateFindingsText(lines.slice(start, start + LINES_PER_WRITE)));
  }
  for (const warning of report.warnings) warn(warning);
  info(updateSummary(list, report, dryRun));
  if (report.counts.failed > 0) {
    note(...damageNote(report.findings));
    note("A FAILED file keeps its old digest. Restore it from a backup, or touch it to have its new content listed.");
  }
}
