import { quote, script, statIfPossible, usageError } from "../lib/script/mod.ts";
import { allowWideKernels } from "../lib/tools/checksum/md5/wide.ts";
import { flags } from "./md5list/flags.ts";

script({
  summary: "Make, update or verify a list of checksums, many files at a time.",
  usage: [
    "md5list PATH...",
    "md5list [-r PATH] [OUTFILE | --update LIST]",
    "md5list --check [LIST...] [-C DIR] [-r DIR]",
    "md5list --history LIST [NAME...]",
  ],
  operands: ["operands..."],
  flags,
  page: "docs/md5list.md",
  examples: [
    ["md5list -r photos --update photos.md5", "Make a list. Run it again to hash only new and changed files"],
    ["md5list --check photos.md5 -C /mnt/backup -r photos", "Verify a copy, and find what is new or moved in it"],
  ],
  async run(args, context) {
    const { check, update, directory, format, jobs = 1, json, sequential } = args;
    if (sequential && jobs > 1) throw usageError("--sequential contradicts --jobs");
    if (update === undefined && json && format && format !== "json") {
      throw usageError(`--json contradicts --format ${format}`);
    }
    if (update === undefined && (args.dryRun || args.force)) throw usageError("--dry-run and --force are for --update");
    if (check.length === 0 && (args.ignoreMissing || args.strict || args.status)) {
      throw usageError("--ignore-missing, --strict and --status are for --check");
    }
    if (check.length === 0 && (args.beside || args.warn)) {
      throw usageError("--beside and --warn are for --check");
    }
    if (directory !== undefined && !statIfPossible(directory)?.isDirectory()) {
      throw usageError(`-C takes a directory, and ${quote(directory)} is not one`);
    }

    allowWideKernels();
    // Each mode loads only its own code.
    if (check.length > 0) {
      const { checkLists } = await import("./md5list/check.ts");
      await checkLists(args, context);
    } else if (update !== undefined) {
      const { updateList } = await import("./md5list/update.ts");
      await updateList(update, args, context);
    } else if (args.history !== undefined) {
      const { showHistory } = await import("./md5list/history.ts");
      await showHistory(args.history, args, context);
    } else {
      const { makeList } = await import("./md5list/make.ts");
      await makeList(args, context);
    }
  },
});
