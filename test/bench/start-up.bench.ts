import { TOOLS } from "../helpers/tools.ts";
import { mkdirSync, writeFileSync } from "node:fs";
import { benchDir, compare, goal } from "./harness.ts";

const helps = Object.fromEntries(TOOLS.map((tool) => [tool, ["toolshed", `toolshed ${tool} --help`]]));
const { node, ...tools } = compare(
  "start-up: each tool's --help, and the shortest one-liner",
  { node: ["node", "node -e 0"], ...helps, "eval 1": ["toolshed", "toolshed eval 1"] },
  { runs: 11 },
);
goal("the slowest, over node -e 0", Math.max(...Object.values(tools).map(({ seconds }) => seconds)) / node.seconds, {
  atMost: 2.5,
});

const SCRIPTS = {
  "zx.mjs": "console.log(String(await $`date +%A`));",
  "top-level.ts": 'import { $, print } from "toolshed/script"; print(await $`date +%A`);',
  "library.ts": `import { findFiles } from "toolshed";
    import { flag, script } from "toolshed/script";
    script({
      summary: "Count the lines of the scripts.",
      operands: ["dir"],
      flags: { json: flag.json },
      async run({ dir }, { $, print }) {
        await print(await $\`wc -l \${await findFiles(dir, { name: "*.ts" })}\`);
      },
    });`,
};
const cwd = `${benchDir}/scripts`;
mkdirSync(cwd, { recursive: true });
for (const [name, source] of Object.entries(SCRIPTS)) writeFileSync(`${cwd}/${name}`, source);
const times = compare(
  "start-up: a script that runs one command",
  {
    node: ["node", "node -e 0"],
    zx: ["node", `node ${import.meta.dirname}/../../node_modules/zx/build/cli.js zx.mjs`],
    "top-level code": ["toolshed", "toolshed run top-level.ts"],
    "script() and the library": ["toolshed", "toolshed run library.ts ."],
  },
  { cwd, runs: 11 },
);
goal("script() and the library, over zx", times["script() and the library"].seconds / times.zx.seconds, { atMost: 1 });
