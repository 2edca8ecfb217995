import { flag, ROW_FORMATS, script, stdoutIsTerminal, toJson, usageError } from "../lib/script/mod.ts";
import { ToolError } from "../lib/text/errors.ts";
import { connect } from "../lib/tools/mysql/connect.ts";
import { refusePasswordIn } from "../lib/tools/mysql/server.ts";
import { outcomeLine, printResultSets } from "../lib/tools/mysql/views/rows.ts";

const NO_QUERY = "give the query, in single quotes";

script({
  summary:
    "Run one MySQL or MariaDB statement, with its ? marks filled from the VALUEs, which are " +
    "never taken as SQL. A QUERY of - is read from stdin.",
  usage: ["sql QUERY [VALUE...]"],
  operands: ["query", "values..."],
  operandError: NO_QUERY,
  flags: {
    url: flag.text("mysql://user@host:port/db (default: DATABASE_URL)", { placeholder: "URL" }),
    defaultsFile: flag.input("Read the user and password from PATH, not ~/.my.cnf"),
    format: flag.choice("table, tsv (default in a pipe), json, ndjson or csv", ROW_FORMATS, { placeholder: "FORMAT" }),
    json: flag.json,
    keyed: flag.toggle("One JSON object, keyed by the first column"),
    header: flag.toggle("Leave out the column names", { default: true }),
    prefix: flag.custom("Replace each _TBL_ in the query with this", {
      expected: "letters, digits and _",
      placeholder: "TEXT",
      parse: (text) => (/^[\w$]*$/.test(text) ? text : undefined),
    }),
    strict: flag.choice("Strict SQL mode, on or off (default: the server's)", ["on", "off"], {
      placeholder: "STATE",
    }),
    verbose: flag.toggle("Log the query, its values and its time on stderr", { short: "v" }),
  },
  page: "docs/sql.md",
  examples: [
    ["sql 'SELECT id, name FROM users WHERE age > ?' 30", "A table, or TSV in a pipe"],
    ["sql 'SELECT name, value FROM _TBL_options' --prefix wp_ --keyed", "Settings as JSON"],
  ],
  async run(args, { print, note, info, warn, askPassword, stdin, signal }) {
    const { query, values, url, json, keyed, header, prefix, strict } = args;
    const plainFormat = stdoutIsTerminal ? "table" : "tsv";
    const format = args.format ?? (json || keyed ? "json" : plainFormat);
    if (query.trim() === "") throw usageError(NO_QUERY);
    if (keyed && format !== "json") throw usageError("--keyed is always JSON");
    refusePasswordIn(url);
    const text = query === "-" ? (await stdin.lines()).join("\n") : query;

    const database = await connect(url, {
      optionFile: args.defaultsFile,
      rules: prefix === undefined ? [] : [["_TBL_", prefix]],
      strict: strict === undefined ? undefined : strict === "on",
      debug: args.verbose ? note : undefined,
      warn,
      askPassword,
      signal,
    });
    let wasCut = false;
    const outcome = await printResultSets(database.batches(text, values), {
      format,
      header,
      keyed,
      width: args.format === "table" ? Infinity : undefined,
      onCut() {
        wasCut = true;
      },
    });
    database.close();
    if (wasCut) note("The table was cut to fit. To see all of it, add --format table or --json");
    if (database.inTransaction || !database.autocommit) {
      const state = database.inTransaction ? "a transaction open" : "autocommit off";
      throw new ToolError(`the statement left ${state}, and what it did not commit is rolled back`, {
        hint: "Each run has its own connection, so a transaction must start and COMMIT in one statement",
      });
    }

    if (!outcome) return;
    if (format === "json") await print(toJson(outcome));
    else if (format === "ndjson") await print(toJson(outcome, 0));
    else info(outcomeLine(outcome));
  },
});
