/** @module-tag system */
import { test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { homeNetwork } from "../helpers/home-network.ts";
import { patternLog } from "../helpers/ping-log.ts";
import { shellQuote } from "../../lib/text/quote.ts";

const up = (seconds) => ".".repeat(seconds);
const down = (seconds) => "t".repeat(seconds);
const LOSSY = "t...".repeat(75);

test("the page shows what ping-monitor prints", async (context) => {
  const { box, home } = await homeNetwork(context);
  const beyondRouter = up(600) + down(95) + up(900) + LOSSY + up(900) + down(40) + up(765);
  const week = {
    "203.0.113.2": beyondRouter,
    "100.64.0.1 role=next-hop": beyondRouter,
    "192.168.1.1 role=gateway": up(3600),
  };
  box.write("home.log", patternLog(week));
  box.write("targets.txt", "# The office\n192.168.1.1  Router\n203.0.113.2  Mail server\n");
  const replies = [1, 2, 3, 9, 10].map(
    (n) => `[${1766000000 + n}.1] 64 bytes from 203.0.113.2: icmp_seq=${n} ttl=57 time=20.5 ms\n`,
  );
  box.write("old.log", `PING 203.0.113.2 (203.0.113.2) 56(84) bytes of data.\n${replies.join("")}`);

  const inHome = `nsenter -t ${home.pid} --net --mount --wd=${shellQuote(box.dir)}`;
  await holdTranscripts("docs/ping-monitor.md", box, {
    setUp: `export TZ=UTC; ping-monitor() { ${inHome} toolshed ping-monitor "$@"; }`,
    varying: /^\d{10}(?= )|time=[\d.]+ms/gm,
  });
});
