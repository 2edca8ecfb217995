import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { completionsFor } from "../../../lib/script/command-line/completion.ts";
import { helpText } from "../../../lib/script/command-line/help.ts";
import { parseCommandLine } from "../../../lib/script/command-line/parse.ts";
import { flag } from "../../../lib/script/mod.ts";

const run = () => {};
const SPEC = {
  summary: "Try every kind.",
  operands: ["dir", "out?"],
  flags: {
    verbose: flag.toggle("Say more", { short: "v", conflicts: ["dryRun"] }),
    color: flag.toggle("Leave out the colour", { default: true }),
    label: flag.text("A label", { short: "l" }),
    list: flag.input("A list to read"),
    tries: flag.number("Tries", { default: 3, integer: true, min: 1 }),
    offset: flag.number("An offset"),
    level: flag.choice("A level", ["low", "high"], { default: "low" }),
    olderThan: flag.duration("An age", { default: "7d" }),
    largerThan: flag.size("A size"),
    tag: flag.list("A tag", { default: ["all"] }),
    dryRun: flag.dryRun,
  },
  examples: [["try here", "Try it"], "try there"],
  run,
};

const argsOf = (line, spec = SPEC) => parseCommandLine(spec, line.split(" ").filter(Boolean)).args;

function refusalOf(line, spec = SPEC) {
  try {
    argsOf(line, spec);
  } catch ({ name, message, hint }) {
    return { name, message, hint };
  }
}

test("flags that are not given have their defaults", () => {
  expect(argsOf("here")).toMatchObject({
    dir: "here",
    out: undefined,
    verbose: false,
    color: true,
    label: undefined,
    tries: 3,
    level: "low",
    olderThan: 7 * 86400,
    tag: ["all"],
    quiet: false,
  });
});

test.for([
  ["--older-than 2h30m", { olderThan: 9000 }],
  ["--larger-than=5M", { largerThan: 5 * 2 ** 20 }],
  ["--level HIGH", { level: "high" }],
  ["--offset -1.5", { offset: -1.5 }],
  ["--tag a --tag b", { tag: ["a", "b"] }],
  ["-l=-n", { label: "-n", dryRun: false }],
  ["-l:", { label: ":" }],
  ["-qlnew", { quiet: true, label: "new", dryRun: false }],
  ["-l 007", { label: "007" }],
  ["-l a --label b", { label: "b" }],
  ["--list a --list a", { list: "a" }],
  ["--no-color", { color: false }],
  ["-qn", { quiet: true, dryRun: true }],
  ["-v false", { verbose: true, dir: "false", out: "here" }],
  ["-- -n", { dryRun: false, dir: "-n" }],
  ["- ", { dir: "-" }],
  ["help", { dir: "help" }],
])("%s here", ([line, expected]) => {
  expect(argsOf(`${line} here`)).toMatchObject(expected);
});

test.for([
  ["", "too few arguments: it takes DIR [OUT]"],
  ["a b c", "too many arguments: it takes DIR [OUT]"],
  ["a -z", "unknown flag -z"],
  ["--bogus a", "unknown flag --bogus"],
  ["a --dir b", "unknown flag --dir"],
  ["a --get-yargs-completions", "--get-yargs-completions must be the first word"],
  ["a --label --dry-run", "--label needs a value, but is followed by --dry-run"],
  ["a --tag -n", "--tag needs a value, but is followed by -n"],
  ["a --label", "--label needs a value"],
  ["a --label=", '--label takes a value, not ""'],
  ["a --dry-run=no", "--dry-run takes no value"],
  ["a -v -n", "--verbose contradicts --dry-run"],
  ["a --tries 0", '--tries takes a whole number from 1 up, not "0"'],
  ["a --offset 0x10", '--offset takes a number, not "0x10"'],
  ["a --level mid", '--level takes low or high, not "mid"'],
  ["a --list a --list b", "--list was given 2 times, but only one can be read"],
])("%j is refused", ([line, message]) => {
  expect(refusalOf(line)).toMatchObject({ name: "UsageError", message });
});

test.for(["--olderThan", "--older", "--oldre-than"])("%s gets a suggestion", (typed) => {
  expect(refusalOf(`a ${typed} 1d`).hint).toBe("Did you mean --older-than?");
});

test("a required flag is demanded, except by --help", () => {
  const spec = { summary: "", flags: { to: flag.text("Where", { required: true }) }, run };
  expect(refusalOf("", spec).message).toBe("--to is required");
  expect(parseCommandLine(spec, ["--help"]).action).toBe("help");
});

test("a script may use -h and --version for its own ends", () => {
  const spec = { summary: "", flags: { host: flag.text("Host", { short: "h" }), version: flag.text("Release") }, run };
  expect(argsOf("-h db --version 2", spec)).toMatchObject({ host: "db", version: "2" });
});

test("a required operand after the rest gets its word", () => {
  const spec = { summary: "", operands: ["files...", "target"], run };
  expect(argsOf("a b c", spec)).toMatchObject({ files: ["a", "b"], target: "c" });
});

test("any words after -- reach the script as they were typed", () => {
  const spec = { summary: "", operands: ["words..."], run };
  const word = fc.oneof(fc.string(), fc.constantFrom("007", "1e3", "--help", "-", "--", "'a'", "true", "__proto__"));
  fc.assert(
    fc.property(fc.array(word), (words) => {
      expect(parseCommandLine(spec, ["--", ...words]).args.words).toEqual(words);
    }),
  );
});

test("any value reaches the script as it was typed", () => {
  const value = fc.oneof(fc.string({ minLength: 1 }), fc.constantFrom("007", "-x", "'a'", '"a"', "false", "a=b"));
  fc.assert(
    fc.property(value, (label) => {
      expect(parseCommandLine(SPEC, ["dir", "--label", label]).args.label).toBe(label);
    }),
  );
});

describe("commands", () => {
  const commands = {
    add: { summary: "Add a user. Slowly.", operands: ["user"], flags: { admin: flag.toggle("As an admin") }, run },
    list: { summary: "List them.", run },
  };
  const tool = { summary: "Keep users.", flags: { json: flag.json }, commands };

  test("each has its own operands and flags, and shares the script's", () => {
    expect(parseCommandLine(tool, ["--json", "add", "--admin", "ann"])).toMatchObject({
      name: "add",
      args: { user: "ann", admin: true, json: true },
    });
    expect(refusalOf("list --admin", tool).message).toBe("unknown flag --admin");
    expect(refusalOf("add", tool).message).toBe("too few arguments: it takes USER");
  });

  test("one must be chosen", () => {
    expect(refusalOf("", tool).message).toBe("start with add or list");
    expect(refusalOf("lisy", tool)).toMatchObject({ message: "start with add or list", hint: "Did you mean list?" });
  });

  test("beside a run of the script's own, only the first word is a command", () => {
    const both = { ...tool, operands: ["hosts..."], run };
    expect(parseCommandLine(both, ["-q", "list"]).name).toBe("list");
    expect(argsOf("--json list", both).hosts).toEqual(["list"]);
  });

  test("the help lists them", async () => {
    expect(helpText(tool)).toMatch(/^Commands:\n {2}add {3}Add a user\n {2}list {2}List them\n/m);
  });

  test.for([
    [["a"], ["add"]],
    [["add", "--a"], ["--admin"]],
    [["add", ""], []],
  ])("%j completes to %j", async ([words, expected]) => {
    expect(await completionsFor(tool, ["users", ...words])).toEqual(expected);
  });
});

test("a choice is completed", async () => {
  expect(await completionsFor(SPEC, ["try", "--level", "h"])).toEqual(["high"]);
});

test("an advanced flag is named by --help, and described by --help-all", () => {
  const spec = { summary: "Try.", flags: { rare: flag.toggle("Seldom needed", { advanced: true }) }, run() {} };
  expect(helpText(spec)).toMatch(/\nMore flags \(see --help-all\): --rare --debug --version --help$/);
  expect(helpText(spec, { all: true })).toContain("Seldom needed");
  expect(parseCommandLine(spec, ["--help-all"]).action).toBe("help-all");
  expect(() => parseCommandLine(SPEC, ["dir", "--help-all"])).toThrow("unknown flag");
});

test("the help names each flag's value and default", () => {
  const help = helpText(SPEC);
  expect(help).toMatch(/^Try every kind\.\n\nUsage: .+ DIR \[OUT\]\n/);
  expect(help).toContain("      --older-than TIME   An age (default: 7d)\n");
  expect(help).toContain("  -l, --label TEXT        A label\n");
  expect(help).toContain("      --no-color          Leave out the colour\n");
  expect(help).toMatch(/Examples:\n {2}# Try it\n {2}try here\n {2}try there$/);
});

test("the help lists a group's flags under its heading", () => {
  const flags = { add: flag.toggle("Add one", { group: "To edit" }), v: flag.toggle("Say more") };
  expect(helpText({ summary: "Try.", flags, run() {} })).toMatch(
    /\nTo edit:\n {6}--add +Add one\n\nFlags:\n {2}-v +Say more\n/,
  );
});
