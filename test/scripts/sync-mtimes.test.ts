import { expect, test } from "vitest";
import { needs } from "../helpers/needs.ts";
import { AWKWARD_NAMES, sandbox, until } from "../helpers/sandbox.ts";

const TIMES = `times() { (cd $1; find . -print0 | sort -z | xargs -0 stat -c '%N %.6Y'); }`;

test("files, directories and symlinks get their times to the microsecond, and a second run changes nothing", async () => {
  const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [`s/d/${name}`, "x"])));
  await box.shell(`ln -s gone s/link; cp -r s m; n=0; find s -print0 | while read -rd '' f; do touch -hd @17660000$((n += 3)).$((100001 + n * 7919))999 "$f"; done
    touch -d @-86400.000001 s/d/007; touch -d @1766000000.999999 s/d/-dash`);
  const before = await box.shell(`${TIMES}; times m`);
  expect((await box.run(["sync-mtimes", "s", "m", "--dry-run"])).stdout).toContain("m/link\n");
  expect(await box.shell(`${TIMES}; times m`)).toEqual(before);
  expect(await box.run(["sync-mtimes", "s", "m"])).toEqual({
    code: 0,
    stdout: "",
    stderr: "Set 20 times; 0 already right, 0 skipped, 0 not in the mirror\n",
  });
  expect(await box.shell(`${TIMES}; diff <(times s) <(times m)`)).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(JSON.parse((await box.run(["sync-mtimes", "s", "m", "--json"])).stdout)).toEqual({
    set: 0,
    already: 20,
    skipped: 0,
    missing: 0,
  });
});

test("it creates nothing, follows no link out, and skips what differs", async () => {
  const box = sandbox({
    "s/only": "",
    "s/d/e/f": "x",
    "s/size": "1",
    "s/content": "1",
    "m/size": "22",
    "m/content": "2",
    "outside/e/f": "x",
  });
  await box.shell("ln -s ../outside m/d; find s -exec touch -d @1000 {} +");
  const { code, stderr } = await box.run(["sync-mtimes", "s", "m", "--checksum"]);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /content differs\n.*another kind of file\n.*size differs\nSet 1 time; 0 already right, 3 skipped, 3 not in the mirror\n$/,
  );
  expect((await box.shell("find m outside ! -newermt @2000; ls m")).stdout).toBe("m\ncontent\nd\nsize\n");
});

test("swapped operands draw a warning, and on a terminal a question", async (context) => {
  needs(context, "script");
  const box = sandbox({ "original/a": "A", "copy/a": "A" });
  await box.shell("touch -d @1000 original/a");
  const session = box.terminal("toolshed sync-mtimes copy original");
  await until(() => session.soFar("stdout").includes("[y/N]"));
  session.child.stdin.write("n\n");
  expect((await session.done).code).toBe(1);
  expect(await box.shell("date -r original/a +%s; toolshed sync-mtimes -q copy original")).toEqual({
    code: 0,
    stdout: "1000\n",
    stderr: expect.stringContaining('nearly every time in "original" would move forward'),
  });
});
