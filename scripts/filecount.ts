import { flag, formatNumber, script, stdoutIsTerminal, toJson, usageError } from "../lib/script/mod.ts";
import { countFiles, ROW_KINDS } from "../lib/tools/count/count-files.ts";
import { SORT_KEYS } from "../lib/tools/count/rows.ts";
import { countColumns, countLines } from "../lib/tools/count/view.ts";

script({
  summary: "Count the files, and the bytes, under each directory.",
  usage: ["filecount [PATH...]"],
  operands: ["dirs..."],
  flags: {
    depth: flag.number("Levels of directories to list (default: 1)", { short: "d", integer: true, min: 0 }),
    by: flag.choice("Group by dir, ext (extension) or file", ROW_KINDS, {
      default: "dir",
      placeholder: "WHAT",
    }),
    inodes: flag.toggle("Count directories, symlinks and other entries too"),
    size: flag.toggle("Also show disk use in bytes, as du counts it", { short: "s" }),
    apparent: flag.toggle("Show file lengths in place of disk use"),
    sort: flag.choice("Sort by name, count or size", SORT_KEYS, { placeholder: "KEY" }),
    top: flag.number("Only the N largest rows (with --by file: 20)", { integer: true, min: 1 }),
    all: flag.toggle("Also list directories whose count is 0", { short: "a" }),
    name: flag.list("Only files that match GLOB", { placeholder: "GLOB" }),
    olderThan: flag.duration("Only files modified more than TIME ago, such as 30d", { needsUnit: true }),
    newerThan: flag.duration("Only files modified less than TIME ago, such as 12h", { needsUnit: true }),
    largerThan: flag.size("Only files over this size, such as 5M"),
    smallerThan: flag.size("Only files under this size, such as 1K"),
    exclude: flag.exclude,
    oneFileSystem: flag.toggle("Do not enter other file systems", { short: "x" }),
    jobs: flag.jobs,
    json: flag.json,
  },
  page: "docs/filecount.md",
  examples: [
    ["filecount /var -x --inodes --depth 2 --top 10", "Find what is using up the inodes"],
    ["filecount /var /home --by file --newer-than 1d", "Find the large files that changed today"],
    ["filecount ~/photos --by ext --size", "See which kinds of file take the space"],
  ],
  async run(args, { progress, report, print, write, fail, signal }) {
    const { dirs, depth, by, inodes, top, all, olderThan, newerThan, exclude, oneFileSystem, jobs, json } = args;
    if (by !== "dir" && depth !== undefined)
      throw usageError(`--depth lists directories, so it does not go with --by ${by}`);
    if (by !== "dir" && inodes) throw usageError(`--inodes counts by directory, so it does not go with --by ${by}`);

    let size: "disk" | "apparent" | undefined;
    if (args.apparent) size = "apparent";
    else if (args.size || args.sort === "size" || by === "file") size = "disk";

    // A table and a top list both put the largest rows first.
    const asTable = stdoutIsTerminal && !json;
    let sort = args.sort;
    if (asTable || top !== undefined) sort ??= size ? "size" : "count";

    const counts = await countFiles(dirs.length > 0 ? dirs : ".", {
      depth,
      by,
      inodes,
      size,
      sort,
      top,
      all,
      olderThan,
      newerThan,
      name: args.name,
      largerThan: args.largerThan,
      smallerThan: args.smallerThan,
      exclude,
      oneFileSystem,
      jobs,
      onCount: (files) => progress.show(`Counting files: ${formatNumber(files)}`),
      onError: fail,
      signal,
    });
    progress.hide();

    const rows = dirs.length > 1 ? [...counts.rows, { name: "(total)", ...counts.total }] : counts.rows;
    if (json) await print(toJson(counts));
    else if (asTable) await report(rows, { columns: countColumns(counts.total, { by, sort }) });
    else await write(countLines(rows));
  },
});
