import { expect, test } from "vitest";
import { withBody } from "../../helpers/kit.ts";
import { needs, needsNamespaces, SYSTEM } from "../../helpers/needs.ts";

test("a command may leave its input unread", async () => {
  const box = withBody(`
    await $({ input: "x".repeat(5e6) })\`true\`;
    print(await $\`seq 1000000\`.pipe($\`head -1\`));`);
  expect(await box.shell("./try.mjs")).toEqual({ code: 0, stdout: "1\n", stderr: "" });
});

test("a command that runs out of time is ended on a system without ps", SYSTEM, async (context) => {
  needsNamespaces(context);
  needs(context, "ps");
  const box = withBody("await $({ timeout: '100ms' })`sleep 30`");
  const { stderr } = await box.shell(`unshare --mount sh -c 'mount --bind /dev/null "$(command -v ps)"; ./try.mjs'`);
  expect(stderr).toBe("try: `sleep 30` timed out after 0.1 s\n");
});
