#!/usr/bin/env -S toolshed run
import { readdirSync } from "node:fs";
import { flag, script } from "toolshed/script";

script({
  summary: "Dump a MariaDB database, and keep only the newest dumps.",
  operands: ["database"],
  flags: {
    into: flag.text("Where the dumps go", { env: "BACKUP_DIR", required: true }),
    keep: flag.number("How many dumps to keep", { default: 7, min: 1, integer: true }),
    dryRun: flag.dryRun,
  },
  exclusive: true,
  async run({ database, into, keep, dryRun }, { $, tempDir }) {
    const name = `${database}.${await $`date -u +%FT%H%M%SZ`.line()}.sql.gz`;
    const unfinished = `${tempDir({ parent: into })}/${name}`;
    const change = $({ dryRun });
    await change`mariadb-dump --single-transaction --routines -- ${database} | gzip`.pipe(unfinished);
    await change`mv -- ${unfinished} ${into}/${name}`;

    const isEarlierDump = (file: string) => file !== name && /^(.*)\.[\dT-]+Z\.sql\.gz$/.exec(file)?.[1] === database;
    const newestFirst = readdirSync(into).filter(isEarlierDump).sort().reverse();
    for (const old of newestFirst.slice(keep - 1)) await change`rm -- ${into}/${old}`;
  },
});
