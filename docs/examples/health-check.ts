#!/usr/bin/env -S toolshed run
import { flag, script, usageError } from "toolshed/script";

script({
  summary: "Show each host's load and root disk. Fail if a host is down or its disk is nearly full.",
  operands: ["hosts..."],
  flags: {
    limit: flag.number("The percent used that is too much", { default: 90, min: 0, max: 100 }),
    json: flag.json,
  },
  async run({ hosts, limit }, { $, progress, report, fail }) {
    if (hosts.length === 0) throw usageError("name at least one host");

    async function check(host: string) {
      const there = $({ host, timeout: "20s" });
      const load = Number(await there`cut -d' ' -f1 /proc/loadavg`.line());
      const percent = parseInt(await there`df --output=pcent / | tail -1`.line());
      if (percent >= limit) fail(`${host}: / is ${percent}% full`);
      return { host, load, percent };
    }

    await report(await progress.map(hosts, check, { jobs: 20, onError: fail }));
  },
});
