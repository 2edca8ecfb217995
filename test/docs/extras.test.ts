/** @module-tag system */
import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished, test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { needs } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";
import { EXTRAS } from "../helpers/tools.ts";

test("the page shows what the extras print", async (context) => {
  needs(context, "php");
  const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const api = `http://127.0.0.1:${server.address().port}`;
  const box = sandbox({
    "shop/a.php": "",
    "sync.mjs": `await fetch("${api}/orders?api_key=secret");
      for (let id = 1; id <= 25; id++)
        await fetch("${api}/orders/" + id);
      console.log("synced");`,
    "cron.php": `<?php\nfile_get_contents("${api}/stock");`,
  });
  // The page's /home/me stands for the sandbox.
  const atHome = 'toolshed "${@//\\/home\\/me/$PWD}" 2>&1 | sed "s|$PWD|/home/me|"';
  const commands = EXTRAS.map((name) => `${name}() { at_home ${name} "$@"; }`);
  await holdTranscripts("docs/extras.md", box, {
    setUp: [`at_home() { ${atHome}; }`, 'cat() { sed "s|$PWD|/home/me|g" "$@"; }', ...commands].join("\n"),
    varying: /127\.0\.0\.1:\d+|"time":"[^"]+","pid":\d+/g,
  });
});
