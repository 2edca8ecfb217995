import fc from "fast-check";
import { expect, test } from "vitest";
import { readTargetsFile } from "../../lib/tools/ping/monitor/targets-file.ts";
import { SAVED_AS } from "../helpers/data.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox } from "../helpers/sandbox.ts";

const LIST = '# The office\n127.0.0.2  Büro printer  # 100% toner\n\n127.0.0.3\t"50% NAS"\nhttp://127.0.0.1:1/#top\n';
const EXPECTED = [
  ["127.0.0.2", "Büro printer"],
  ["127.0.0.3", "50% NAS"],
  ["http://127.0.0.1:1/#top", undefined],
];

test.for(Object.keys(SAVED_AS))("a targets file saved as %s gives the same targets", async (form) => {
  const box = sandbox({ list: SAVED_AS[form](LIST) });
  expect([...(await readTargetsFile(box.path("list")))]).toEqual(EXPECTED);
});

test("any label of words comes back as it was written", async () => {
  const box = sandbox();
  const words = fc.array(fc.stringMatching(/^[a-zé日%=&][\w#%"]{0,8}$/), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(words, async (label) => {
    box.write("list", `  nas   ${label.join("  ")} # note\n`);
    expect((await readTargetsFile(box.path("list"))).get("nas")).toBe(label.join(" "));
  });
  await fc.assert(property);
});

test.for([
  ["a bad target", "127.0.0.1\nnas:22\n", /line 2 of "list": "nas:22" is not a target/],
  ["two targets on a line", "127.0.0.1 127.0.0.2\n", /line 1 of "list": a line takes one target/],
  ["only a comment", "# nothing\n", /"list" lists no targets/],
])("a file with %s is refused", async ([, list, message]) => {
  const { code, stderr } = await sandbox({ list }).run(["ping-monitor", "--targets", "list", "-c", "1"]);
  expect(code).toBe(2);
  expect(stderr).toMatch(message);
});

test("labels reach the report, and --target takes a target or a label", SYSTEM, async (context) => {
  needs(context, "ping");
  const box = sandbox({ list: LIST });
  await box.run(["ping-monitor", "127.0.0.4", "--targets", "list", "-c", "1", "--log", "log"]);
  const report = (...flags) => box.run(["ping-monitor", "report", "log", "--json", ...flags]);

  const { targets } = JSON.parse((await report("--target", "50% NAS", "--target", "127.0.0.4")).stdout);
  expect(targets).toMatchObject([{ target: "127.0.0.3", label: "50% NAS" }, { target: "127.0.0.4" }]);
  expect(await report("--target", "printer")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no probes of "printer"/),
  });
});

test("a cron line names the file, however many targets it has, and keeps every flag", async () => {
  const box = sandbox({ list: Array.from({ length: 250 }, (_, index) => `127.0.1.${index}\n`).join("") });
  const flags = "--engine ping --max-loss 5 --max-latency 0.2 --webhook-format ntfy -4 --locate --group-alerts";
  const { stdout } = await box.shell(`toolshed ping-monitor cron --targets list --log log ${flags} --max-loss 5%`);
  expect(stdout).toContain(` --duration 60s --log ${box.path("log")} --targets ${box.path("list")} ${flags}\n`);
});
