import { flag, formatCount, quote, script, statIfPossible, ToolError, usageError } from "../lib/script/mod.ts";
import { setVariable } from "../lib/tools/edit/set-variable.ts";
import { SYNTAX_NAMES, SYNTAXES } from "../lib/tools/edit/syntax/table.ts";
import type { ChangedLine } from "../lib/tools/edit/variable/changed-line.ts";
import { backupFlag, changeLines, changeNotes, styledDiff } from "../lib/tools/edit/view.ts";

script({
  summary:
    "Set NAME=VALUE in a config file, quoted so that it reads back the same. A VALUE of - is read from stdin, for secrets.",
  operands: ["name", "value", "file"],
  operandError: "give NAME, VALUE and FILE",
  flags: {
    syntax: flag.choice(`${SYNTAX_NAMES.join(", ")} (default: detected from FILE)`, SYNTAX_NAMES),
    section: flag.custom("Only in this section, or sshd Match block", {
      expected: "a name without its brackets",
      placeholder: "NAME",
      parse: (text) => (/^[^[\]\r\n]+$/.test(text) ? text : undefined),
    }),
    add: flag.toggle("Add the name if it is missing, or an item to a list"),
    append: flag.toggle("Add a line, unless that very line is there"),
    verbatim: flag.toggle("Write VALUE as given, with no quoting or escaping"),
    backup: backupFlag,
    dryRun: flag.dryRun,
  },
  page: "docs/replace-var.md",
  examples: [
    ["replace-var GRUB_TIMEOUT 2 /etc/default/grub --dry-run", "See the diff first"],
    ["openssl rand -hex 20 | replace-var DB_PASSWORD - .env --add", "Set a secret without showing it"],
  ],
  async run(args, { stdin, writeStyled, info, warn }) {
    const { name, value, file, syntax, section, add, append, verbatim, backup, dryRun } = args;
    if (!statIfPossible(file)) {
      // It is not quoted, since in the wrong order it may be a secret.
      throw usageError(
        "the file does not exist, and none is created",
        "The order is: toolshed replace-var NAME VALUE FILE",
      );
    }
    if (section !== undefined && syntax !== undefined && !SYNTAXES[syntax].sections) {
      throw usageError(`${syntax} files have no sections`);
    }

    const isSecret = value === "-";
    const lines = isSecret ? await stdin.lines() : [value];
    if (lines.length === 0) {
      throw usageError("stdin was empty, so nothing was changed", "For an empty value, give '' as VALUE");
    }

    const changes: ChangedLine[] = [];
    const setting = { name, value: lines.join("\n") };
    const { matches, changed, diff, sections } = await setVariable(file, setting, {
      syntax,
      section,
      add,
      append,
      verbatim,
      backup,
      dryRun,
      warn,
      onLine: (line) => changes.push(line),
    });
    const place = section === undefined ? quote(file) : `[${section}] of ${quote(file)}`;
    if (matches === 0) throw new ToolError(`${quote(name)} is not set in ${place}`, { hint: "To add it, use --add" });
    if (diff && !isSecret) await writeStyled(styledDiff(diff));
    if (!dryRun && !isSecret) info(...changeLines(name, changes));
    info(...changeNotes(changes, { add, isSecret }));

    const headings = section === undefined ? sections?.map((found) => `[${found}]`) : undefined;
    const under = headings ? `, under ${headings.join(", ")}` : "";
    const assignments = `${formatCount(matches, "assignment")} of ${name} in ${place}${under}`;
    if (!changed) info(`Already right: ${assignments}`);
    else if (dryRun) info(`Would set ${assignments}`);
    else info(`Set ${assignments}`);
  },
});
