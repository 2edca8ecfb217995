import { flag, ignoreClosedPipe, script, toJson } from "../lib/script/mod.ts";
import { copyDatabase } from "../lib/tools/mysql/copy/copy-database.ts";
import { refusePasswordIn } from "../lib/tools/mysql/server.ts";
import { COPY_COLUMNS, copyBar, copyFailure, copyRows, DOUBT_WARNING } from "../lib/tools/mysql/views/copy.ts";

script({
  summary:
    "Copy a MySQL or MariaDB database, and prove that it arrived. Each side is a URL such as " +
    "mysql://user@host:port/db. Their passwords go in the variables MYSQL_SOURCE_PWD and MYSQL_TARGET_PWD.",
  operands: ["source", "target"],
  operandError: "name two databases, SOURCE and TARGET",
  flags: {
    replace: flag.toggle("Drop what the target has, once the dump is complete"),
    tables: flag.list("Only these tables: names or globs, with commas", { placeholder: "LIST" }),
    exclude: flag.list("Leave out these tables", { placeholder: "LIST" }),
    checksum: flag.toggle("Compare content too, which is slower", { conflicts: ["verify"] }),
    verify: flag.toggle("Do not verify the copy", { default: true }),
    strict: flag.toggle("Fail if the source's user may not see everything", { conflicts: ["verify"] }),
    allowRounding: flag.toggle("Accept FLOATs that the dump rounds to six digits"),
    defaultsFile: flag.input("Read the user and password from PATH, not ~/.my.cnf"),
    dryRun: flag.dryRun,
    json: flag.json,
  },
  page: "docs/mysql-copy.md",
  examples: [
    ["mysql-copy mysql:///shop 'mysql://db2/shop?ssl=verify' --checksum", "From the local socket to another server"],
    ["mysql-copy mysql:///shop mysql:///test --replace --exclude 'log_*'", "Refresh a test copy"],
  ],
  async run(args, { progress, report, print, warn, fail, askPassword, signal }) {
    const { source, target, replace, strict, allowRounding, dryRun } = args;
    refusePasswordIn(source);
    refusePasswordIn(target);
    const comparison = args.checksum ? "content" : "counts";

    const copy = await copyDatabase(source, target, {
      tables: args.tables.flatMap((list) => list.split(",")),
      exclude: args.exclude.flatMap((list) => list.split(",")),
      replace,
      verify: args.verify ? comparison : "nothing",
      strict,
      allowRounding,
      dryRun,
      optionFile: args.defaultsFile,
      askPassword,
      onProgress: (step) => progress.show(copyBar(step)),
      warn,
      signal,
    });
    progress.hide();

    // The exit code must still say whether the copy is good.
    ignoreClosedPipe();
    if (args.json) await print(toJson(copy));
    else await report(copyRows(copy, { dryRun }), { format: "table", columns: COPY_COLUMNS });

    if (!copy.ok) fail(copyFailure(copy));
    else if (copy.hidden.length > 0 && args.verify && !dryRun) warn(DOUBT_WARNING);
  },
});
