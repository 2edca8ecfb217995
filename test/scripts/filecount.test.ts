import { expect, test } from "vitest";
import { noise } from "../helpers/data.ts";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { AWKWARD_NAMES, ROOT, sandbox, UNPRIVILEGED } from "../helpers/sandbox.ts";

const FILES = {
  "t/top.txt": "1",
  "t/a/.hidden": "",
  "t/a/x.tar.gz": noise(9000),
  "t/a/deep.d/README": "22",
  "t/b c/.rc.txt": "333",
  "t/empty/sub/": "",
};

async function tree() {
  const box = sandbox(FILES);
  await box.shell("cd t; ln -s a link; mkfifo a/fifo");
  return box;
}

const outputOf = async (box, ...args) => (await box.run(["filecount", ...args])).stdout;

test.for([
  [["t"], "t\t5\nt/a\t3\nt/b c\t1\n"],
  [["t/", "--all"], "t/\t5\nt/a\t3\nt/b c\t1\nt/empty\t0\n"],
  [[], ".\t5\n./t\t5\n"],
  [["t", "--depth", "0"], "t\t5\n"],
  [["t", "--depth", "2", "--sort", "count"], "t\t5\nt/a\t3\nt/a/deep.d\t1\nt/b c\t1\n"],
  [["t", "--top", "2"], "t\t5\nt/a\t3\n"],
  [["t", "--exclude", "*.txt", "--exclude", "deep.d"], "t\t2\nt/a\t2\n"],
  [["t", "--by", "ext"], "(none)\t2\ntxt\t2\ngz\t1\n"],
  [["t", "--by", "ext", "--apparent", "--sort", "size"], "gz\t1\t9000\ntxt\t2\t4\n(none)\t2\t2\n"],
  [["t", "--apparent"], "t\t5\t9007\nt/a\t3\t9002\nt/b c\t1\t3\n"],
  [["t/empty"], ""],
])("%j", async ([args, stdout]) => {
  expect(await (await tree()).run(["filecount", ...args])).toEqual({ code: 0, stdout, stderr: "" });
});

test("--json keeps every name", async () => {
  const box = sandbox(Object.fromEntries(AWKWARD_NAMES.map((name) => [`${name}/${name}`, "x"])));
  const { total, rows, errors } = JSON.parse(await outputOf(box, "--json", "--apparent"));
  expect(total).toEqual({ files: 17, bytes: 17 });
  expect(errors).toEqual([]);
  expect(
    rows
      .slice(1)
      .map(({ name }) => name.slice(2))
      .sort(),
  ).toEqual(AWKWARD_NAMES.toSorted());
});

test.for([
  ["built", "toolshed filecount"],
  ["on one thread", "toolshed filecount -j 1"],
  ["on four, under tsx", `${ROOT}/node_modules/.bin/tsx ${ROOT}/scripts/filecount.ts -j 4`],
])("a large tree with hard links, a sparse file and a wide directory agrees with find and du: %s", async ([, tool]) => {
  const box = sandbox();
  await box.shell(`mkdir -p t/{0..9}/{0..29} t/wide; for d in t/?/*; do echo $d > $d/f; echo > $d/g; done
    (cd t/wide; seq -f 'a-name-that-fills-the-directory-%g' 20000 | xargs touch; mkdir é $'\\xe9'; echo > é/f; echo > $'\\xe9'/f)
    cp -al t/1 t/copy; ln t/2/0/f t/2/1/same; truncate -s 1G t/3/sparse; ln -s $(seq -s/ 99) t/4/long-link`);
  const expected = await box.shell(
    `for d in t t/*; do printf '%s\\t%s\\t%s\\n' $d $(find $d -type f | wc -l) $(du -sB1 $d | cut -f1); done`,
  );
  expect(await box.shell(`${tool} t --size`)).toEqual(expected);
});

test("a tree deeper than PATH_MAX is counted, sized and hashed", async () => {
  const box = sandbox();
  await box.shell(
    "mkdir t; cd t; for i in {1..60}; do mkdir -p $(printf 'é%.0s' {1..50})/x; cd é*/x; echo $i > f; done",
  );
  expect(await box.shell("toolshed filecount t --size --depth 0")).toEqual(
    await box.shell("printf 't\\t60\\t%s\\n' $(du -sB1 t | cut -f1)"),
  );
  expect(await box.shell("toolshed md5list -r t | wc -l")).toEqual({ code: 0, stdout: "60\n", stderr: "" });
});

test("an unreadable directory is named, and the exit code is 1", async (context) => {
  if (UNPRIVILEGED) needs(context, "setpriv");
  expect(await (await tree()).shell(`chmod 0 t/a; ${UNPRIVILEGED}toolshed filecount t`)).toEqual({
    code: 1,
    stdout: "t\t2\nt/b c\t1\n",
    stderr: 'filecount: cannot read "t/a": permission denied\n',
  });
});

test("-x stays on one file system, and a loop is named", SYSTEM, async (context) => {
  needsNamespaces(context);
  const { stdout, stderr } = await (
    await tree()
  ).shell(`unshare --mount sh -c 'mount -t tmpfs none t/empty; touch t/empty/f
    toolshed filecount t -d 0; toolshed filecount t -d 0 -x; mount --bind t t/a/deep.d; toolshed filecount t -d 0'`);
  expect(stdout).toBe("t\t6\nt\t5\nt\t5\n");
  expect(stderr).toBe('filecount: cannot read "t/a/deep.d": it is a file system loop back to "t"\n');
});

test("a wide directory on a file system that gives no entry types is counted whole", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "mke2fs");
  const { stdout, stderr } = await sandbox({ "mnt/": "" })
    .shell(`mke2fs -q -t ext2 -N 4000 -O ^filetype image 8M >/dev/null
    unshare --mount bash -c 'mount -o loop image mnt; cd mnt; seq -f %0200g 2500 | xargs touch; mkdir é; touch é/f $(printf "\\351"); toolshed filecount'`);
  expect({ stdout, stderr }).toEqual({ stdout: ".\t2502\n./é\t1\n", stderr: "" });
});

test("there, a Latin-1 name does not take its type from its UTF-8 twin", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "mke2fs");
  const { stdout, stderr } = await sandbox({ "mnt/": "" })
    .shell(`mke2fs -q -t ext2 -N 4000 -O ^filetype,^dir_index image 8M >/dev/null
    unshare --mount bash -c 'mount -o loop image mnt; cd mnt; touch $(printf "\\351"); seq -f %0200g 2500 | xargs touch; mkdir é; toolshed filecount'`);
  expect({ stdout, stderr }).toEqual({ stdout: ".\t2501\n", stderr: "" });
});

test("a terminal gets a table, largest first", async (context) => {
  needs(context, "script");
  const box = sandbox({ "a/1": "x", "z\x1b/1": noise(2048), "z\x1b/2": noise(1024) });
  const { stdout } = await box.terminal("toolshed filecount --apparent", { env: { NO_COLOR: "1" } }).done;
  expect(stdout.split("\r\n")).toEqual([
    "files     size   share                        directory",
    "    3  3.0 KiB  100.0%  ████████████████████  .",
    "    2  3.0 KiB  100.0%  ████████████████████  ./z\\x1b",
    "    1      1 B    0.0%  ░░░░░░░░░░░░░░░░░░░░  ./a",
    "",
  ]);
});

test.for([
  [["gone"], "no such file"],
  [["t", "t"], "only one"],
  [["--depth", "-1"], "whole number"],
])("%j is a usage error", async ([args, message]) => {
  expect(await sandbox(FILES).run(["filecount", ...args])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test.for([
  ["a file gets a row, as in du", "t/top.txt t/a --apparent -d 0", "t/a\t3\t9002\nt/top.txt\t1\t1\n(total)\t4\t9003\n"],
  ["a file inside a named directory counts once", "t/top.txt t -d 0", "t\t5\nt/top.txt\t1\n(total)\t5\n"],
  ["a file is among the largest", "t/a/x.tar.gz --by file --apparent", "t/a/x.tar.gz\t1\t9000\n"],
  ["--name takes matching files", "t --name *.txt --inodes", "t\t2\nt/b c\t1\n"],
  ["--name holds for a named file", "t/top.txt t/a --name *.gz", "t/a\t1\n(total)\t1\n"],
  ["the size limits hold together", "t --larger-than 1 --smaller-than 1K --by ext", "(none)\t1\ntxt\t1\n"],
])("%s", async ([, words, stdout]) => {
  expect(await (await tree()).run(["filecount", ...words.split(" ")])).toEqual({ code: 0, stdout, stderr: "" });
});
