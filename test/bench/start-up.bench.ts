import { TOOLS } from "../helpers/tools.ts";
import { writeFileSync } from "node:fs";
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

writeFileSync(
  `${benchDir}/ten-lines.ts`,
  `import { findFiles } from "toolshed";
import { flag, script } from "toolshed/script";
script({
  summary: "List the logs.",
  operands: ["dir"],
  flags: { json: flag.json },
  async run({ dir }, { report }) {
    await report(await findFiles(dir, { name: "*.log" }));
  },
});
`,
);
const { bare, script } = compare(
  "start-up: a ten-line script",
  { bare: ["node", "node -e 0"], script: ["toolshed", "toolshed run ten-lines.ts ten-lines.ts"] },
  { runs: 11 },
);
goal("toolshed run, over node -e 0", script.seconds / bare.seconds, { atMost: 5 });
