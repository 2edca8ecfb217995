import { expect, test } from "vitest";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { sandbox, UNPRIVILEGED } from "../helpers/sandbox.ts";

async function withAttributes(context, files) {
  needs(context, "setfacl", "setfattr");
  const box = sandbox(files);
  const { code } = await box.shell("touch probe; setfacl -m u:1:r probe && setfattr -n user.a -v b probe && rm probe");
  context.skip(code !== 0, "the temporary directory has no ACLs or extended attributes");
  const attributes = async (name) =>
    (await box.shell(`getfacl -cn ${name}; getfattr -d -m - ${name} | tail -n +2`)).stdout;
  return { box, attributes };
}

const RESTRICT = "chmod 600 f.sh; setfacl -m u:12:rw f.sh; setfattr -n user.origin -v here f.sh";

test.for(["replace old new f.sh --backup .bak", "replace-var PW new f.sh --backup .bak"])(
  "%s keeps the ACL and extended attributes, on the backup too",
  SYSTEM,
  async (command, context) => {
    const { box, attributes } = await withAttributes(context, { "f.sh": "PW=old\n" });
    await box.shell(RESTRICT);
    const before = await attributes("f.sh");
    expect(before).toContain("group::---");
    await box.shell(`toolshed ${command}`);
    expect(box.read("f.sh")).toBe("PW=new\n");
    expect(await attributes("f.sh")).toBe(before);
    expect(await attributes("f.sh.bak")).toBe(before);
  },
);

test("so does every other writer of a whole file", SYSTEM, async (context) => {
  const { box, attributes } = await withAttributes(context, { "f.sh": "old" });
  await box.shell(RESTRICT);
  const before = await attributes("f.sh");
  await box.run(["eval", 'replaceFile("f.sh", "new")']);
  expect(box.read("f.sh")).toBe("new");
  expect(await attributes("f.sh")).toBe(before);
});

test("a directory's default ACL does not reach an edited file or its backup", SYSTEM, async (context) => {
  const { box, attributes } = await withAttributes(context, { "d/f": "old" });
  await box.shell("chmod 640 d/f; setfacl -d -m u:12:rw d");
  const before = await attributes("d/f");
  await box.run(["replace", "old", "new", "d/f", "--backup", ".bak"]);
  expect(await attributes("d/f")).toBe(before);
  expect(await attributes("d/f.bak")).toBe(before);
});

test.for([
  ["a plain name needs no cp", "f.sh", "mount --bind /bin/false /usr/bin/cp;"],
  ["a name that is not UTF-8 has its attributes copied by cp", "$'caf\\xe9'", ""],
])("%s, and the file is replaced whole", SYSTEM, async ([, name, prefix], context) => {
  needsNamespaces(context);
  const { box, attributes } = await withAttributes(context, { "f.sh": "old", "d/": "" });
  const inode = (await box.shell(`${RESTRICT}; mv f.sh d/${name}; ln -s d/${name} link; stat -Lc %i link`)).stdout;
  const before = await attributes("link");
  await box.shell(`unshare --mount sh -c '${prefix} toolshed replace old new link'`);
  expect(box.read("link")).toBe("new");
  expect(before).toContain("user.origin");
  expect(await attributes("link")).toBe(before);
  expect((await box.shell("stat -Lc %i link")).stdout).not.toBe(inode);
});

test(
  "when we may not set a security label, the file is rewritten in place and the backup is private",
  SYSTEM,
  async (context) => {
    const prefix = "setpriv --bounding-set=-sys_admin";
    needsNamespaces(context);
    const { box, attributes } = await withAttributes(context, { "f.sh": "old" });
    await box.shell(`${RESTRICT}; setfattr -n security.label -v secret f.sh`);
    const before = await attributes("f.sh");
    const { code } = await box.shell(`unshare --mount sh -c '${prefix} toolshed replace old new f.sh --backup .bak'`);
    expect(code).toBe(0);
    expect(box.read("f.sh")).toBe("new");
    expect(await attributes("f.sh")).toBe(before);
    expect((await box.shell("stat -c %a f.sh.bak")).stdout).toBe("600\n");
  },
);

test("a backup beside a symlink is private, since the file's own directory may be closed", async () => {
  const box = sandbox({ "closed/f": "old" });
  await box.shell(
    "chmod 700 closed; chmod 644 closed/f; ln -s closed/f link; toolshed replace old new link --backup .bak",
  );
  expect((await box.shell("stat -c %a link.bak")).stdout).toBe("600\n");
});

test("a file in a directory that is not ours is edited, and no copy of it stays", async (context) => {
  if (UNPRIVILEGED) needs(context, "setpriv");
  const box = sandbox({ "d/f": "old", "tmp/": "" });
  await box.shell(`chmod 555 d; TMPDIR=tmp ${UNPRIVILEGED}toolshed replace old newer d/f`);
  expect(box.read("d/f")).toBe("newer");
  expect((await box.shell("find d tmp -type f")).stdout).toBe("d/f\n");
});
