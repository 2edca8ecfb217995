import { test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { sandbox } from "../helpers/sandbox.ts";

test("the page shows what replace prints", async () => {
  const box = sandbox({
    "sites/shop.conf": "listen 80;\nserver_name old.example.org;\n",
    "sites/blog.conf": "listen 8080;\n",
    "from-windows.txt": "one\r\ntwo\r\n",
  });
  await holdTranscripts("docs/replace.md", box, { setUp: 'replace() { toolshed replace "$@"; }' });
});

test("the page shows what purge prints", async () => {
  const days = [1, 2, 3, 4];
  const box = sandbox({
    ...Object.fromEntries(days.map((day) => [`backups/db-0${day}.sql.gz`, "x".repeat(2048)])),
    "spool/2020/job": "job",
    "spool/hold/job": "job",
    "spool/incoming/": "",
  });
  await box.shell("for day in 1 2 3 4; do touch -d 2020-01-0$day backups/db-0$day* spool/{2020,hold}/job; done");
  await holdTranscripts("docs/purge.md", box, {
    setUp: 'purge() { toolshed purge "$@"; }',
    varying: /\d{4}-\d\d-\d\d \d\d:\d\d/g,
  });
});
