import { expect, test } from "vitest";
import { shellQuote } from "../../lib/text/quote.ts";
import { holdTranscripts, withSamples } from "../helpers/docs.ts";
import { homeNetwork } from "../helpers/home-network.ts";
import { SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";

test("the page shows what ping-monitor prints", SYSTEM, async (context) => {
  const { box, home } = await homeNetwork(context);
  const inHome = `nsenter -t ${home.pid} --net --mount --wd=${shellQuote(box.dir)}`;
  await holdTranscripts("docs/ping-monitor.md", await withSamples(box), {
    setUp: `toolshed() { ${inHome} toolshed "$@"; }`,
    varying: /^\d{10}(?= )|time=[\d.]+ms/gm,
  });
});

test("the page on alerts shows what is printed", async () => {
  const paths = [];
  const ntfy = await localServer(({ url }, response) => {
    paths.push(url);
    response.end();
  });
  // The page's host stands for the local one.
  const setUp = `toolshed() {
    if [ "$PING_MONITOR_WEBHOOK" ]; then set -- "$@" --webhook ${new URL("/office", ntfy.url)} --webhook-format ntfy; fi
    PING_MONITOR_WEBHOOK= command toolshed "$@"
  }`;
  await holdTranscripts("docs/ping-alerts.md", await withSamples(), { setUp });
  expect(paths).toEqual(["/office"]);
});
