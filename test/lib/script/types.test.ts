import { expect, test } from "vitest";
import { ROOT, sandbox } from "../../helpers/sandbox.ts";

const SOURCE = `
import { command, flag, isCommandError, script } from "toolshed/script";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is = <Wanted,>() => <Given,>(_value: Given, ..._proof: Same<Wanted, Given> extends true ? [] : [never]) => {};

script({
  summary: "",
  operands: ["dir", "out?", "files..."],
  flags: {
    label: flag.text(""),
    to: flag.text("", { required: true }),
    age: flag.duration("", { default: "7d" }),
    size: flag.size("", { short: "s" }),
    level: flag.choice("", ["low", "high"], { default: "low" }),
    tags: flag.list(""),
    dryRun: flag.dryRun,
  },
  async run(args, { progress }) {
    is<string>()(args.dir);
    is<string | undefined>()(args.out);
    is<string[]>()(args.files);
    is<string | undefined>()(args.label);
    is<string>()(args.to);
    is<number>()(args.age);
    is<number | undefined>()(args.size);
    is<"low" | "high">()(args.level);
    is<string[]>()(args.tags);
    is<boolean>()(args.dryRun);
    for await (const file of progress(args.files)) is<string>()(file);
    // @ts-expect-error: there is no such flag.
    args.typo;
  },
});

script({
  summary: "",
  flags: { into: flag.text("", { env: "INTO", required: true }), jobs: flag.jobs },
  async run({ into, jobs }, { $, ask, defer, fail, progress }) {
    is<string>()(into);
    is<number>()(await ask(flag.number("")));
    is<string[]>()(await progress.map(["a"], (host) => $({ host })\`true\`.line(), { jobs, onError: fail }));
    is<string[]>()(await $({ input: await $\`ls\` })\`sort\`.pipe\`uniq\`.lines());
    await $\`false\`.catch((error) => is<number | null>()(error.exitCode));
    try {
      await $\`false\`.pipe("file");
    } catch (error) {
      if (isCommandError(error)) is<number | null>()(error.exitCode);
    }
    defer(($) => $\`true\`);
    defer(({ $ }) => $\`true\`);
    $.cwd = "/";
    // @ts-expect-error: it does not work.
    $({ sync: true });
  },
});

// @ts-expect-error: the default is not one of the choices.
flag.choice("", ["low"], { default: "mid" });

const apart = command({ summary: "", operands: ["id"], flags: { yes: flag.yes }, run: (args) => is<string>()(args.id) });

script({
  summary: "",
  flags: { json: flag.json },
  commands: {
    apart,
    add: {
      summary: "",
      operands: ["user"],
      flags: { uid: flag.number("") },
      run(args, { print }) {
        is<string>()(args.user);
        is<number | undefined>()(args.uid);
        is<boolean>()(args.json);
        // @ts-expect-error: that is the other command's.
        return print(args.id);
      },
    },
    list: { summary: "", run: (args) => is<boolean>()(args.json) },
    show: { summary: "", operands: ["user?"], run: (args) => is<string | undefined>()(args.user) },
  },
});
`;

test("run's arguments have the types that the operands and flags imply", async () => {
  const compilerOptions = { typeRoots: [`${ROOT}/node_modules/@types`] };
  const box = sandbox({
    "use.mts": SOURCE,
    "tsconfig.json": JSON.stringify({ extends: `${ROOT}/tsconfig.json`, compilerOptions, include: ["use.mts"] }),
  });
  expect(await box.shell(`${ROOT}/node_modules/.bin/tsc`)).toEqual({ code: 0, stdout: "", stderr: "" });
});
