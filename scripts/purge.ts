import { flag, formatNumber, quote, script, toJson, ToolError } from "../lib/script/mod.ts";
import { carryOutPurge } from "../lib/tools/purge/carry-out.ts";
import { plannedPaths, planPurge } from "../lib/tools/purge/plan.ts";
import { describeCutOff, describeTotals } from "../lib/tools/purge/view.ts";

script({
  summary: "Delete the files under DIR. It shows their count and size, and asks first.",
  operands: ["dir"],
  operandError: "name one directory, and put any glob in quotes",
  flags: {
    name: flag.list("Only files that match GLOB", { placeholder: "GLOB" }),
    exclude: flag.exclude,
    olderThan: flag.duration("Only files modified over TIME ago, such as 30d or 6mo", { needsUnit: true }),
    newerThan: flag.duration("Only files modified less than TIME ago, such as 12h", { needsUnit: true }),
    largerThan: flag.size("Only files over this size, such as 5M"),
    smallerThan: flag.size("Only files under this size, such as 1K"),
    keepNewest: flag.number("Keep the N newest files, even if they are old", { integer: true, min: 0 }),
    emptyDirs: flag.toggle("Also remove directories that end up empty"),
    yes: flag.yes,
    dryRun: flag.dryRun,
    json: flag.json,
  },
  page: "docs/purge.md",
  examples: [
    ["purge /var/spool/old --dry-run", "List what would be deleted"],
    [
      "purge backups --name '*.gz' --older-than 30d --keep-newest 3 --yes",
      "Delete old backups without asking, but keep the newest three",
    ],
  ],
  async run(args, { progress, confirm, print, write, note, info, warn, fail, signal }) {
    const { dir, yes, dryRun, json } = args;
    const plan = await planPurge(dir, {
      names: args.name,
      exclude: args.exclude,
      olderThan: args.olderThan,
      newerThan: args.newerThan,
      largerThan: args.largerThan,
      smallerThan: args.smallerThan,
      keepNewest: args.keepNewest,
      emptyDirs: args.emptyDirs,
      onCount: (count) => progress.show(`Finding files: ${formatNumber(count)}`),
      onError: fail,
      signal,
    });
    progress.hide();
    const { totals, mounts = [] } = plan;
    const cutOff = describeCutOff(args);
    for (const mount of mounts) warn(`left ${quote(mount)} alone, since it is a mount point`);

    if (dryRun) {
      const paths = [...plannedPaths(plan)];
      if (json) await print(toJson({ ...totals, paths }));
      else await write(paths.map((path) => `${path}\n`).join(""));
      info(`Would delete ${describeTotals(totals)}${cutOff}`);
      return;
    }

    if (!yes && totals.files + totals.directories > 0) {
      note(`Found ${describeTotals(totals)} in ${quote(dir)}${cutOff}`);
      const agreed = await confirm("Delete them?", { otherwise: "nothing was deleted" });
      if (!agreed) throw new ToolError("nothing was deleted");
    }

    let deleted = { files: 0, bytes: 0, directories: 0 };
    progress.show(() => ({ label: `Deleted ${describeTotals(deleted)}`, done: deleted.files, total: totals.files }));
    try {
      // Files may have changed while the question waited for its answer.
      for await (const soFar of carryOutPurge(plan, { recheck: !yes, onError: fail, signal })) deleted = soFar;
    } finally {
      progress.hide();
      if (json) await print(toJson(deleted));
      else info(`Deleted ${describeTotals(deleted)}`);
    }
  },
});
