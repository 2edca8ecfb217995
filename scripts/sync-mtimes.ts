import { flag, quote, script, toJson, ToolError } from "../lib/script/mod.ts";
import { looksSwapped } from "../lib/tools/mtimes/direction.ts";
import { syncMtimes } from "../lib/tools/mtimes/sync-mtimes.ts";
import { summaryLine } from "../lib/tools/mtimes/view.ts";

script({
  summary: "Copy modification times from SOURCE onto the same paths in MIRROR.",
  operands: ["source", "mirror"],
  operandError: "name two directories, SOURCE and MIRROR",
  flags: {
    checksum: flag.toggle("Also skip files whose content differs (slower)"),
    exclude: flag.exclude,
    yes: flag.yes,
    dryRun: flag.dryRun,
    json: flag.json,
  },
  page: "docs/sync-mtimes.md",
  examples: [
    ["sync-mtimes photos /mnt/backup/photos --dry-run", "List the paths whose times would be set"],
    ["sync-mtimes photos /mnt/backup/photos --checksum", "Set the times, but only where the content is the same"],
  ],
  async run({ source, mirror, checksum, exclude, yes, dryRun, json, quiet }, context) {
    const { progress, confirm, print, info, warn, fail, stdin, signal } = context;
    const mayWarn = !yes && !(dryRun && quiet);
    if (mayWarn && (await looksSwapped(source, mirror, { exclude, signal }))) {
      const hint = "The original comes first, and then the copy. Are they swapped?";
      warn(new ToolError(`nearly every time in ${quote(mirror)} would move forward`, { hint }));
      const mustAsk = stdin.isTerminal && !dryRun;
      if (mustAsk && !(await confirm(`Overwrite the times in ${quote(mirror)}?`)))
        throw new ToolError("no time was set");
    }

    const counts = { set: 0, already: 0, skipped: 0, missing: 0 };
    progress.show(() => summaryLine(counts, { dryRun }));

    for await (const synced of syncMtimes(source, mirror, { checksum, exclude, dryRun, onError: fail, signal })) {
      counts[synced.outcome]++;
      if (synced.outcome === "set" && dryRun && !json) await print(synced.path);
    }

    if (json) await print(toJson(counts));
    else info(summaryLine(counts, { dryRun }));
  },
});
