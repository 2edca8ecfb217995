import { benchDir, compare, goal, shell } from "./harness.ts";
import { tree } from "./trees.ts";

const archive = await tree("archive/top", { count: 500_000, largest: 100, perDirectory: 100 });
const update = "toolshed md5list -r archive --update archive.md5";

shell(`${update} > /dev/null 2>&1`);
try {
  const { edit, rename } = compare(
    "md5list --update: 500,000 files",
    {
      edit: ["toolshed", `echo >> ${archive}/group-0/folder-0/document-0.jpg; ${update}`],
      rename: ["toolshed", `mv archive/top archive/renamed; ${update}`],
    },
    { runs: 1, warmUp: false },
  );
  goal("MB for one edit", edit.megabytes, { atMost: 300 });
  goal("MB when the top folder is renamed", rename.megabytes, { atMost: 700 });
} finally {
  shell(`mv ${benchDir}/archive/renamed ${archive}; rm -f archive.md5 .archive.md5.*`);
}
