import { symlinkSync, rmSync, writeFileSync } from "node:fs";
import { startSshd } from "../helpers/sshd.ts";
import { benchDir, compare, goal, isInstalled, mustAgree } from "./harness.ts";

const HOSTS = Array.from({ length: 10 }, (_, index) => `host${index}`).join(" ");
const LOOP = `bash -c 'for host in ${HOSTS}; do for n in $(seq 10); do ssh -n $host echo $n; done; done'`;

writeFileSync(
  `${benchDir}/hosts.ts`,
  `import { flag, script } from "toolshed/script";
script({
  summary: "Run ten commands on each host.",
  operands: ["hosts..."],
  flags: { jobs: flag.jobs },
  async run({ hosts, jobs }, { $, progress, print }) {
    async function visit(host: string) {
      const lines = [];
      for (let n = 1; n <= 10; n++) lines.push(await $({ host })\`echo \${n}\`.line());
      return lines.join("\\n");
    }
    for (const lines of await progress.map(hosts, visit, { jobs })) print(lines);
  },
});
`,
);

if (isInstalled("sshd")) {
  const sshd = await startSshd();
  const ssh = `${benchDir}/install/node_modules/.bin/ssh`;
  symlinkSync(`${sshd.bin}/ssh`, ssh);
  try {
    mustAgree(`toolshed run hosts.ts ${HOSTS}`, LOOP);
    const { loop, pool } = compare(
      "ssh: ten commands on each of ten hosts",
      {
        loop: ["ssh", LOOP],
        pool: ["toolshed", `toolshed run hosts.ts ${HOSTS}`],
        "one host at a time": ["toolshed", `toolshed run hosts.ts --jobs 1 ${HOSTS}`],
      },
      { runs: 3, warmUp: false },
    );
    goal("times as fast as the bash loop", loop.seconds / pool.seconds, { atLeast: 4 });
  } finally {
    rmSync(ssh);
    await sshd.stop();
  }
} else {
  console.log("\nssh: left out, sshd is not installed");
}

const OUTPUT = 'head -c 400000000 /dev/zero | tr "\\\\0" x | fold -w 100';
const USES = {
  loop: `for await (const line of $\`${OUTPUT}\`);`,
  pipe: `await $\`${OUTPUT}\`.pipe\`cat\`.pipe("/dev/null");`,
};
for (const [name, body] of Object.entries(USES)) {
  const source = `import { script } from "toolshed/script"; script({ summary: "", async run(_, { $ }) { ${body} } });`;
  writeFileSync(`${benchDir}/${name}.ts`, source);
}
const streamed = compare(
  "$: 400 MB of output",
  { "for await": ["toolshed", "toolshed run loop.ts"], ".pipe": ["toolshed", "toolshed run pipe.ts"] },
  { runs: 3 },
);
goal("peak MB", Math.max(...Object.values(streamed).map(({ megabytes }) => megabytes)), { atMost: 120 });
