import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { benchDir, compare, dataset, evictFromCache, goal, isInstalled, mustAgree, shell } from "./harness.ts";
import { millionFiles, tree } from "./trees.ts";

const list = `${benchDir}/list.tsv`;
const ours = (flags) => ["toolshed", `toolshed md5list ${flags}`];
const found = "find . -type f -print0 | xargs -0";
const parallelMd5sum = (perProcess) => ["md5sum", `${found} -P2 -n ${perProcess} md5sum`];
const checkout = fileURLToPath(new URL("../..", import.meta.url));

function manyFiles(title, cwd, perProcess) {
  mustAgree("toolshed md5list -r . --format gnu", "find . -type f -print0 | sort -z | xargs -0 md5sum", cwd);
  shell(`toolshed md5list -r . > ${list}`, cwd);
  const times = compare(
    title,
    {
      md5list: ours("-r ."),
      "find | md5list": ["toolshed", "find . -type f | toolshed md5list"],
      "md5list with bars": ["script", "script -qec 'toolshed md5list -r . /dev/null' /dev/null"],
      "md5list --check": ours(`--check ${list}`),
      md5sum: ["md5sum", `${found} md5sum`],
      "xargs -P2 md5sum": parallelMd5sum(perProcess),
      rhash: ["rhash", "rhash --md5 -r ."],
      md5deep: ["md5deep", "md5deep -j2 -r ."],
    },
    { cwd },
  );
  const parallel = Math.min(times["xargs -P2 md5sum"].seconds, times.md5deep?.seconds ?? Infinity);
  goal("time of --check over listing", times["md5list --check"].seconds / times.md5list.seconds, { atMost: 1.1 });
  return {
    overMd5sum: times.md5sum.seconds / times.md5list.seconds,
    overParallel: parallel / times.md5list.seconds,
    overParallelWithBars: parallel / times["md5list with bars"]?.seconds,
  };
}

function notInCache(title, cwd, perProcess) {
  if (!isInstalled("python3")) {
    console.log(`\n${title}: left out, python3 is not installed`);
    return;
  }
  const times = compare(
    title,
    { md5list: ours("-r ."), "xargs -P2 md5sum": parallelMd5sum(perProcess) },
    { cwd, runs: 3, warmUp: false, before: () => evictFromCache(cwd) },
  );
  goal("speed over xargs -P2 md5sum", times["xargs -P2 md5sum"].seconds / times.md5list.seconds, { atLeast: 1 });
}

const large = await dataset("large", (at) => shell("head -c 2G /dev/urandom | split -b 8M -d -a 3", at));
const largeTimes = manyFiles("md5list: 256 files, 2 GiB", large, 16);
goal("speed over md5sum", largeTimes.overMd5sum, { atLeast: parseInt(process.versions.node) >= 24 ? 5 : 3 });
goal("speed over the best parallel peer", largeTimes.overParallel, { atLeast: 1.5 });

const fromSource = compare(
  "md5list: the same 2 GiB, from a checkout",
  {
    "npx tsx scripts/md5list.ts": ["npx", `cd '${checkout}' && npx tsx scripts/md5list.ts -C '${large}' -r .`],
    "npx tsx alone": ["npx", `cd '${checkout}' && npx tsx /dev/null`],
    "xargs -P2 md5sum": parallelMd5sum(16),
  },
  { cwd: large },
);
const sourceSpeed = fromSource["xargs -P2 md5sum"].seconds / fromSource["npx tsx scripts/md5list.ts"]?.seconds;
goal("speed over xargs -P2 md5sum", sourceSpeed, { atLeast: 1 });

notInCache("md5list: the same 2 GiB, not in the page cache", large, 16);

const small = await tree("small", { count: 100_000, largest: 16_000, perDirectory: 100 });
const smallTimes = manyFiles("md5list: 100,000 files of up to 16 kB", small, 2000);
goal("speed over md5sum", smallTimes.overMd5sum, { atLeast: 1.5 });
goal("speed over the best parallel peer", smallTimes.overParallel, { atLeast: 1.15 });
goal("the same with bars", smallTimes.overParallelWithBars, { atLeast: 1.15 });

const updateDir = `${benchDir}/update`;
const update = `-r . --update ${updateDir}/list.md5`;
shell(`rm -rf ${updateDir} && mkdir ${updateDir} && toolshed md5list ${update} > /dev/null`, small);
const unchanged = compare(
  "md5list: the same 100,000 files, with nothing changed",
  { "md5list --update": ours(update), "xargs -P2 md5sum": parallelMd5sum(2000) },
  { cwd: small },
);
const updateSpeed = unchanged["xargs -P2 md5sum"].seconds / unchanged["md5list --update"].seconds;
goal("speed over xargs -P2 md5sum", updateSpeed, { atLeast: 2 });
rmSync(updateDir, { recursive: true });

notInCache("md5list: the same 100,000 files, not in the page cache", small, 2000);

const single = await dataset("single", (at) =>
  shell("head -c 1G /dev/urandom > 1G; echo > tiny; cp 1G 5G; truncate -s 5G 5G", at),
);
const lone = compare(
  "md5list: one 1 GiB file",
  {
    md5list: ours("-r 1G"),
    md5sum: ["md5sum", "md5sum 1G"],
    rhash: ["rhash", "rhash --md5 1G"],
    md5deep: ["md5deep", "md5deep 1G"],
  },
  { cwd: single },
);
goal("time over md5sum", lone.md5list.seconds / lone.md5sum.seconds, { atMost: 1.2 });

const tiny = compare(
  "md5list: one tiny file",
  { md5list: ours("-r tiny"), node: ["node", "node -e 0"] },
  { cwd: single, runs: 31 },
);
goal("time over node -e 0", tiny.md5list.seconds / tiny.node.seconds, { atMost: 2.5 });

// With one worker and two files, the large one goes through a lane rather than node:crypto.
mustAgree(
  "toolshed md5list --format gnu -j 1 -r 5G -r tiny; toolshed md5list --format gnu -r 5G",
  "md5sum 5G tiny 5G",
  single,
);
const huge = compare(
  "md5list: one 5 GiB file",
  { md5list: ours("-r 5G"), md5sum: ["md5sum", "md5sum 5G"] },
  { cwd: single, runs: 1 },
);
goal("MB", huge.md5list.megabytes, { atMost: 400 });
goal("time over that for 1 GiB", huge.md5list.seconds / lone.md5list.seconds, { atMost: 5.5 });

const million = await millionFiles();
mustAgree(
  `toolshed md5list -r . --format gnu | tee ${list}`,
  "find . -type f -print0 | sort -z | xargs -0 md5sum",
  million,
);
const many = compare(
  "md5list: a million files of up to 100 bytes",
  {
    md5list: ours("-r ."),
    "md5list, a tenth of them": ours([...Array(10).keys()].map((group) => `-r group-${group}`).join(" ")),
    "find | md5list": ["toolshed", "find . -type f | toolshed md5list"],
    "md5list --check -r": ours(`--check ${list} -r .`),
    "md5list --resume, half done": [
      "toolshed",
      `head -n 500000 ${list} > ${list}.half; toolshed md5list -r . --resume ${list}.half`,
    ],
    md5sum: ["md5sum", `${found} md5sum`],
  },
  { cwd: million, runs: 1 },
);
goal("MB", Math.max(...Object.values(many).map(({ megabytes }) => megabytes)), { atMost: 400 });
goal("time over that for a tenth", many.md5list.seconds / many["md5list, a tenth of them"].seconds, { atMost: 11 });
for (const file of [list, `${list}.half`]) rmSync(file);
