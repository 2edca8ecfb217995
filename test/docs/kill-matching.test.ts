/** @module-tag system */
import { test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { needsNamespaces } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

// Each command runs in a new PID namespace, where the only other processes are the three started here.
// They are copies of cat that wait on a FIFO, so they start no children.
const IN_NAMESPACE = `
PATH=$PWD/bin:$PATH
(trap '' HUP; exec queue-worker mail) &
(trap '' TERM; exec queue-worker images) &
report-builder weekly &
for pid in $(jobs -p); do
  until [[ $(< /proc/$pid/comm) != bash ]]; do sleep 0.01; done
done
disown -a
toolshed "$@"
exit
`;

test("the page shows what kill-matching prints", async (context) => {
  needsNamespaces(context);
  const box = sandbox({ "in-namespace.sh": IN_NAMESPACE, "bin/": "" });
  await box.shell("cp /bin/cat bin/queue-worker; cp /bin/cat bin/report-builder; mkfifo mail images weekly");
  const setUp = 'toolshed() { unshare --pid --kill-child --mount-proc bash in-namespace.sh "$@"; }';
  await holdTranscripts("docs/kill-matching.md", box, { setUp });
});
