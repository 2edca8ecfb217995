import { test } from "vitest";
import { holdTranscripts, withSamples } from "../helpers/docs.ts";
import { site } from "../helpers/fiction-site.ts";

test("the page shows what fictionpress prints", async () => {
  const { url, box } = await site();
  // Downloads go to the local site, with no pause.
  const setUp = `toolshed() {
    if [ "$2" = download ]; then set -- "$@" --origin ${url} --delay 0; fi
    command toolshed "$@"
  }`;
  await holdTranscripts("docs/fictionpress.md", await withSamples(box), { setUp });
});
