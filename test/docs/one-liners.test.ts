import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as toolshed from "../../lib/mod.ts";
import { noise } from "../helpers/data.ts";
import { commandsIn, holdTranscripts } from "../helpers/docs.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { ROOT, sandbox } from "../helpers/sandbox.ts";

const PAGE = readFileSync(`${ROOT}/docs/one-liners.md`, "utf8");

const request = (client, path, status, bytes) =>
  `192.0.2.${client} - - [17/Dec/2025:20:33:20 +0000] "GET ${path} HTTP/1.1" ${status} ${bytes}\n`;

const FILES = {
  "access.log": request(7, "/", 200, 512) + request(9, "/cart", 502, 157) + request(7, "/logo.png", 200, 4096),
  passwd: "root:x:0:0::/root:/bin/bash\ndeploy:x:1000:1000::/home/deploy:/bin/sh\n",
  "hosts.txt": "web2\nweb1\nweb2\n",
  "allow.txt": "192.0.2.1, 192.0.2.20\n192.0.2.256\n192.0.2.1, \n",
  "sizes.txt": "993 notes.txt\n510243 dump.sql\n",
  "df.txt":
    "Filesystem Size Used Avail Use% Mounted on\n/dev/sda1 20G 17G 3.0G 85% /\n/dev/sdb1 1.8T 160G 1.6T 9% /srv\n",
  "deploy.log": "idle\nSTART\npulled\nDONE\nidle\n",
  "package.json": '{ "version": "2.4.1" }',
  "files.txt": "hosts.txt\npasswd\n",
  "app.jsonl": [
    '{"level":"info","path":"/","ms":12}',
    '{"level":"warn","path":"/cart","ms":1840}',
    '{"level":"info","path":"/help","ms":31}\n',
  ].join("\n"),
  "servers.csv": '\ufeffhost;role;cores\r\nweb1;web;4\r\ndb1;"db; backup";16\r\n',
  "logs/old.log": "",
  "logs/new.log": "",
  "etc/agent.ini": Buffer.from("\ufeff[net]\r\ntimeout=5\r\n", "utf16le"),
  "etc/app.conf": "timeout=9\n",
  "photos/a.jpg": noise(2000),
  "photos/copy of a.jpg": noise(2000),
  "photos/b.jpg": noise(2000, 2),
};

test("every recipe prints what the page shows", SYSTEM, async (context) => {
  needs(context, "jq", "ping");
  const box = sandbox(FILES);
  await box.shell("ln -s gone etc/dangling; touch -d 2020-01-01 logs/old.log");
  await holdTranscripts("docs/one-liners.md", box);
});

test("our commands total at most one and a half times the characters of the originals", () => {
  const pairs = [...PAGE.matchAll(/^```console\n([^]*?)^```/gm)].map(([, block]) => commandsIn(block));
  const length = (side) => pairs.reduce((sum, pair) => sum + pair[side].length, 0);
  expect(pairs.map((pair) => pair.length)).toEqual(pairs.map(() => 2));
  expect(length(1) / length(0)).toBeLessThanOrEqual(1.5);
});

test("the page names every export", () => {
  expect(Object.keys(toolshed).filter((name) => !PAGE.includes(`\`${name}`))).toEqual([]);
});
