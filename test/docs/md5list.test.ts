import { test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { sandbox } from "../helpers/sandbox.ts";

test("the page shows what md5list prints", async () => {
  const box = sandbox({ "photos/cat.jpg": "cat\n", "photos/dog.jpg": "dog\n", "photos/sea.jpg": "sea\n" });
  await box.shell("echo a > amd64.iso; echo b > arm64.iso; sha256sum *.iso > SHA256SUMS; rm arm64.iso");
  await holdTranscripts("docs/md5list.md", box, {
    setUp: 'md5list() { toolshed md5list "$@"; }',
    varying: /\d{4}-\S+Z/g,
  });
});
