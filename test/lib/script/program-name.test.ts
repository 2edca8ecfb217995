import { chmodSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ROOT, sandbox, TOOLSHED } from "../../helpers/sandbox.ts";

const BACKUP = `#!/usr/bin/env -S toolshed run
import { script } from "toolshed/script";
script({ summary: "Back up.", examples: ["ls | TZ=UTC backup && cat backup"], run() {} });
`;

function setUp() {
  const box = sandbox({
    "backup.ts": BACKUP,
    "my dir/backup.ts": BACKUP,
    "own/backup": BACKUP,
    "links/": "",
  });
  for (const name of ["backup.ts", "own/backup"]) chmodSync(box.path(name), 0o755);
  for (const name of ["toolshed", "md5list"]) symlinkSync(TOOLSHED, box.path(`links/${name}`));
  symlinkSync(`${ROOT}/scripts`, box.path("scripts"));
  return box;
}

describe.concurrent("help and hints name the program as it was started", () => {
  test.for([
    { typed: "toolshed md5list" },
    { typed: "toolshed md5list", before: "PATH=$PWD/links:$PATH" },
    { typed: "links/toolshed md5list" },
    { typed: "md5list", before: "PATH=$PWD/links:$PATH" },
    { typed: "links/md5list" },
    { typed: "npx tsx scripts/md5list.ts", before: `npx() { shift; ${ROOT}/node_modules/.bin/tsx "$@"; }` },
  ])("%j", async ({ typed, before = ":" }) => {
    const box = setUp();
    const run = (words) => box.shell(`${before}; ${typed} ${words}`);
    const { stdout } = await run("--help");
    expect(stdout).toContain(`\nUsage: ${typed} PATH...\n`);
    expect(stdout).toContain(`\n  ${typed} -r photos --update photos.md5\n`);
    expect((await run("--oops")).stderr).toBe(
      `md5list: unknown flag --oops\nFor the flags and examples: ${typed} --help\n`,
    );
    expect((await run("--update list")).stderr).toContain(`Try: ${typed} -r DIR --update LIST\n`);
  });

  test.for([
    { typed: "toolshed run backup.ts" },
    { typed: "toolshed run 'my dir/backup.ts'" },
    { typed: "./backup.ts" },
    { typed: "backup", before: "PATH=$PWD/own:$PATH" },
    { typed: "./backup", before: "toolshed bundle backup.ts" },
  ])("$typed, a user's script", async ({ typed, before = ":" }) => {
    const { stdout } = await setUp().shell(`${before}; ${typed} --help`);
    expect(stdout).toContain(`\nUsage: ${typed}\n`);
    expect(stdout).toContain(`\n  ls | TZ=UTC ${typed} && cat backup\n`);
  });
});

test("a symlink that is named after a tool does its work", async () => {
  const { stdout } = await setUp().shell("printf a > a; links/md5list --format gnu -r a");
  expect(stdout).toBe("0cc175b9c0f1b6a831c399e269772661  a\n");
});
